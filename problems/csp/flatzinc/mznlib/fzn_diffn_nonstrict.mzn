include "salsa_natives.mzn";

% MiniZinc allows sizes below 0 here, which the solver's constraint does not.
predicate fzn_diffn_nonstrict(array[int] of var int: x, array[int] of var int: y,
                              array[int] of var int: dx, array[int] of var int: dy) =
    if forall(size in array1d(dx) ++ array1d(dy))(has_bounds(size) /\ lb(size) >= 0) then
        salsa_diffn(x, y, dx, dy, false)
    else forall(i, j in index_set(x) where i < j)(
        exists(size in [dx[i], dy[i], dx[j], dy[j]])(size = 0) \/
        exists([x[i] + dx[i] <= x[j], x[j] + dx[j] <= x[i], y[i] + dy[i] <= y[j], y[j] + dy[j] <= y[i]]))
    endif;
