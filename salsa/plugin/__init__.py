"""What a problem plugin implements, and what it may use for that."""

from salsa.files import read_opening, read_text
from salsa.plugin.choice import NOTHING, Choice
from salsa.plugin.finite import FiniteSpace
from salsa.plugin.options import option
from salsa.plugin.problem import Heuristic, Instance, Model, Objective, Problem
from salsa.plugin.space import BUSY, DEAD_END, SOLVED, Fragment, Fragmenter, Solution, Space

__all__ = [
    "BUSY",
    "DEAD_END",
    "NOTHING",
    "SOLVED",
    "Choice",
    "FiniteSpace",
    "Fragment",
    "Fragmenter",
    "Heuristic",
    "Instance",
    "Model",
    "Objective",
    "Problem",
    "Solution",
    "Space",
    "option",
    "read_opening",
    "read_text",
]
