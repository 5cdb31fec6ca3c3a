include "salsa_natives.mzn";

predicate fzn_value_precede_int(int: s, int: t, array[int] of var int: x) =
    if s = t then forall(each in x)(each != t) else salsa_precedence(x, [s, t]) endif;
