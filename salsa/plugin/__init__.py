"""What a problem plugin implements, and what it may use for that."""

from salsa.io.lines import Lines, integers
from salsa.io.options import option
from salsa.io.text import read_opening, read_text
from salsa.kernel.paths import PathConstraint
from salsa.plugin.arguments import about, as_number, as_text, is_several, shown
from salsa.plugin.baseline import Baseline
from salsa.plugin.builder import Builder
from salsa.plugin.choice import NOTHING, Choice
from salsa.plugin.extras import require
from salsa.plugin.finite import FiniteSpace
from salsa.plugin.gantt import Bar, draw_gantt
from salsa.plugin.master import Column, Master, Prices, common_step
from salsa.plugin.moves import Moves
from salsa.plugin.pricing import PathSpace
from salsa.plugin.problem import Heuristic, Instance, Model, Objective, Problem
from salsa.plugin.rule_calls import Rules
from salsa.plugin.rules import Rule
from salsa.plugin.space import BUSY, DEAD_END, GIVE_UP, SOLVED, WHOLE_PROBLEM, Fragment, Fragmenter, Solution, Space
from salsa.plugin.stated import Stated
from salsa.plugin.trailed import TrailedSpace
from salsa.plugin.transcript import Transcript

__all__ = [
    "BUSY",
    "DEAD_END",
    "GIVE_UP",
    "NOTHING",
    "SOLVED",
    "WHOLE_PROBLEM",
    "Bar",
    "Baseline",
    "Builder",
    "Choice",
    "Column",
    "FiniteSpace",
    "Fragment",
    "Fragmenter",
    "Heuristic",
    "Instance",
    "Lines",
    "Master",
    "Model",
    "Moves",
    "Objective",
    "PathConstraint",
    "PathSpace",
    "Prices",
    "Problem",
    "Rule",
    "Rules",
    "Solution",
    "Space",
    "Stated",
    "TrailedSpace",
    "Transcript",
    "about",
    "as_number",
    "as_text",
    "common_step",
    "draw_gantt",
    "integers",
    "is_several",
    "option",
    "read_opening",
    "read_text",
    "require",
    "shown",
]
