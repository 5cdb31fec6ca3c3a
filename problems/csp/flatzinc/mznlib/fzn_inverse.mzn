include "salsa_natives.mzn";

predicate salsa_inverse(array[int] of var int: f, array[int] of var int: invf, int: f_first, int: invf_first);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
    forall(each in f)(each in index_set(invf)) /\ forall(each in invf)(each in index_set(f)) /\
    salsa_inverse(f, invf, salsa_first(index_set(f)), salsa_first(index_set(invf)));
