% The constraints that several files use.

predicate salsa_table(array[int] of var int: x, array[int] of int: rows);
predicate salsa_regular(array[int] of var int: x, int: states, set of int: symbols,
                        array[int] of int: targets, int: start, set of int: finals);
predicate salsa_regular_nfa(array[int] of var int: x, int: states, set of int: symbols,
                            array[int] of set of int: targets, int: start, set of int: finals);
predicate salsa_cardinality(array[int] of var int: x, array[int] of int: values, array[int] of var int: counts);
predicate salsa_lex(array[int] of var int: x, array[int] of var int: y, bool: strict);
predicate salsa_subcircuit(array[int] of var int: successors, int: first);
predicate salsa_bin_packing(array[int] of var int: bins, array[int] of int: sizes,
                            array[int] of var int: loads, int: first);
predicate salsa_diffn(array[int] of var int: x, array[int] of var int: y,
                      array[int] of var int: dx, array[int] of var int: dy, bool: strict);
predicate salsa_precedence(array[int] of var int: x, array[int] of int: values);

function int: salsa_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;
