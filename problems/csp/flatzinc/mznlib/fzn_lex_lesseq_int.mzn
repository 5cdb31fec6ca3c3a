include "salsa_natives.mzn";

predicate fzn_lex_lesseq_int(array[int] of var int: x, array[int] of var int: y) = salsa_lex(x, y, false);
