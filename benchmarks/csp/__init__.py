"""Constraint satisfaction."""

from benchmarks.csp import answers, gecode

FIGURES = {"csp-answers": answers.answers, "csp-gecode": gecode.race}
