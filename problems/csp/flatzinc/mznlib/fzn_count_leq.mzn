include "fzn_count_eq.mzn";

% The compiler would turn a comparison with count(x, y) back into this predicate.
predicate fzn_count_leq(array[int] of var int: x, var int: y, var int: c) =
    let { var 0..length(x): n :: is_defined_var } in fzn_count_eq(x, y, n) :: defines_var(n) /\ c <= n;
