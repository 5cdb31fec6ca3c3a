% salsa's library for MiniZinc. problems/csp/flatzinc/natives.py reads the predicates that have no body here.

% A set variable becomes a Boolean for each possible member.
include "nosets.mzn";

% Without these two, nosets.mzn would also spell out a constant set, and warn of a member that is out of range.
predicate set_in_imp(var int: x, set of int: S, var bool: b) = set_in_reif(x, S, b);
predicate set_in_imp(int: x, var set of int: S, var bool: b) = if x in ub(S) then b -> set2bools(S)[x] else not b endif;
