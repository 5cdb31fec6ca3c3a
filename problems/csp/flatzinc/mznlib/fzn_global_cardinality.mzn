include "salsa_natives.mzn";

% A value that the cover repeats has the same count each time.
predicate fzn_global_cardinality(array[int] of var int: x, array[int] of int: cover, array[int] of var int: counts) =
    if card(array2set(cover)) = length(cover) then salsa_cardinality(x, cover, counts)
    else forall(i in index_set(cover))(count(x, cover[i], counts[i])) endif;
