include "salsa_natives.mzn";

predicate fzn_subcircuit(array[int] of var int: x) =
    if length(x) = 0 then true
    else forall(each in x)(each in index_set(x)) /\ salsa_subcircuit(x, min(index_set(x))) endif;
