"""Finite domains for integer models of any size: a blueprint, a queue, and a module for each propagator."""

from salsa.kernel.integers.arithmetic import Product
from salsa.kernel.integers.blueprint import Blueprint
from salsa.kernel.integers.channel import Channel
from salsa.kernel.integers.circuit import Circuit
from salsa.kernel.integers.clause import Clause
from salsa.kernel.integers.distinct import Distinct, Matched
from salsa.kernel.integers.domains import BOUNDS, CHANGE, FIX, IntegerDomains
from salsa.kernel.integers.element import Element
from salsa.kernel.integers.equality import Equality
from salsa.kernel.integers.family import Family
from salsa.kernel.integers.fixpoint import Fixpoint
from salsa.kernel.integers.flow import Flow
from salsa.kernel.integers.indicators import Indicators
from salsa.kernel.integers.lex import Lex
from salsa.kernel.integers.linear import Linear
from salsa.kernel.integers.loads import Loads
from salsa.kernel.integers.maximum import Maximum
from salsa.kernel.integers.nvalues import NValues
from salsa.kernel.integers.packing import PackedModel
from salsa.kernel.integers.regular import Regular
from salsa.kernel.integers.store import Store
from salsa.kernel.integers.table import Table
from salsa.kernel.integers.tasks import Machine, Resource
from salsa.kernel.integers.within import Within

PROPAGATORS: tuple[type[Family], ...] = (
    *(Linear, Clause, Indicators, Within, Equality, Element, Maximum, Product, Table, Regular),
    *(Distinct, Matched, Loads, Flow, NValues, Lex, Channel, Circuit, Machine, Resource),
)

__all__ = [
    "BOUNDS",
    "CHANGE",
    "FIX",
    "PROPAGATORS",
    "Blueprint",
    "Channel",
    "Circuit",
    "Clause",
    "Distinct",
    "Element",
    "Equality",
    "Family",
    "Fixpoint",
    "Flow",
    "Indicators",
    "IntegerDomains",
    "Lex",
    "Linear",
    "Loads",
    "Machine",
    "Matched",
    "Maximum",
    "NValues",
    "PackedModel",
    "Product",
    "Regular",
    "Resource",
    "Store",
    "Table",
    "Within",
]
