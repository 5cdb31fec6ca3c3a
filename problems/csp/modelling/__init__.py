"""Integer models stated in Python. Users import these names from `salsa.problems.csp`."""

from .arrays import Array
from .constraints import (
    AllDifferent,
    AllEqual,
    BinPacking,
    Circuit,
    Cumulative,
    GlobalCardinalityCount,
    Inverse,
    LexLess,
    LexLessEq,
    NegativeTable,
    NoOverlap,
    NoOverlap2D,
    Precedence,
    Predicate,
    Regular,
    SubCircuit,
    Table,
)
from .expressions import Expression
from .functions import AllOf, Among, AnyOf, Count, Element, IfThenElse, InDomain, Maximum, Minimum, NValue
from .model import Model

__all__ = [
    "AllDifferent",
    "AllEqual",
    "AllOf",
    "Among",
    "AnyOf",
    "Array",
    "BinPacking",
    "Circuit",
    "Count",
    "Cumulative",
    "Element",
    "Expression",
    "GlobalCardinalityCount",
    "IfThenElse",
    "InDomain",
    "Inverse",
    "LexLess",
    "LexLessEq",
    "Maximum",
    "Minimum",
    "Model",
    "NValue",
    "NegativeTable",
    "NoOverlap",
    "NoOverlap2D",
    "Precedence",
    "Predicate",
    "Regular",
    "SubCircuit",
    "Table",
]
