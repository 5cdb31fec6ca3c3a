include "salsa_natives.mzn";

predicate fzn_lex_less_int(array[int] of var int: x, array[int] of var int: y) = salsa_lex(x, y, true);
