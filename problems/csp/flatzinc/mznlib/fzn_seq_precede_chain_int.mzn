include "salsa_natives.mzn";

% No entry can be larger than its place in the array.
predicate fzn_seq_precede_chain_int(array[int] of var int: X) =
    let { array[int] of var int: x = array1d(X) } in
    forall(i in index_set(x))(x[i] <= i) /\
    if length(x) = 0 then true else salsa_precedence(x, [value | value in 1..min(length(x), ub_array(x))]) endif;
