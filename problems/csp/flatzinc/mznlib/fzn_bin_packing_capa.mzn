include "salsa_natives.mzn";

predicate fzn_bin_packing_capa(array[int] of int: c, array[int] of var int: bin, array[int] of int: w) =
    forall(each in bin)(each in index_set(c)) /\
    salsa_bin_packing(
        bin, w, [let { var 0..each: load :: is_defined_var } in load | each in c], salsa_first(index_set(c)));
