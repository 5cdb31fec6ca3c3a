include "fzn_global_cardinality.mzn";

predicate fzn_global_cardinality_low_up(array[int] of var int: x, array[int] of int: cover,
                                        array[int] of int: lbound, array[int] of int: ubound) =
    if exists(i in index_set(cover))(max(lbound[i], 0) > min(ubound[i], length(x))) then false
    else fzn_global_cardinality(x, cover, [
        let { var max(lbound[i], 0)..min(ubound[i], length(x)): n :: is_defined_var } in n | i in index_set(cover)])
    endif;
