"""The term language: parse, check, print. It knows of operators only through their declarations."""

from salsa.language.parameters import Percent, Sort, choice, heuristic, number, percent, subterm, subterms, word
from salsa.language.printer import pretty
from salsa.language.reader import Vocabulary, read_term
from salsa.language.terms import OPERATORS, ArgumentError, Hole, Term, Variadic, operator

__all__ = [
    "OPERATORS",
    "ArgumentError",
    "Hole",
    "Percent",
    "Sort",
    "Term",
    "Variadic",
    "Vocabulary",
    "choice",
    "heuristic",
    "number",
    "operator",
    "percent",
    "pretty",
    "read_term",
    "subterm",
    "subterms",
    "word",
]
