include "salsa_natives.mzn";

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
    forall(each in bin)(each in index_set(load)) /\ forall(each in load)(each in 0..sum(w)) /\
    salsa_bin_packing(bin, w, load, salsa_first(index_set(load)));
