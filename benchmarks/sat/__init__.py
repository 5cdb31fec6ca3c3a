"""Satisfiability."""

from benchmarks.sat import files

FIGURES = {"sat-answers": files.answers, "sat-gomes": files.table_1}
