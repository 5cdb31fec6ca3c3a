% salsa's library for MiniZinc. problems/csp/flatzinc/natives.py reads the predicates that have no body here.

% A set variable becomes a Boolean for each possible member.
include "nosets.mzn";
