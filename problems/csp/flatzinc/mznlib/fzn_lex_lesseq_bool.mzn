include "salsa_natives.mzn";

predicate fzn_lex_lesseq_bool(array[int] of var bool: x, array[int] of var bool: y) =
    salsa_lex([bool2int(each) | each in x], [bool2int(each) | each in y], false);
