"""Finite domains: variables, a propagation queue, and a module for each propagator."""

from salsa.kernel.finite.alldifferent import AllDifferent
from salsa.kernel.finite.binary import Arcs, BinaryConstraints
from salsa.kernel.finite.cardinality import Cardinality
from salsa.kernel.finite.domains import NO_VALUE, Domains, packed
from salsa.kernel.finite.inverse import Inverse
from salsa.kernel.finite.propagator import Propagator
from salsa.kernel.finite.tuples import Listing, TupleConstraints, TupleSets

__all__ = [
    "NO_VALUE",
    "AllDifferent",
    "Arcs",
    "BinaryConstraints",
    "Cardinality",
    "Domains",
    "Inverse",
    "Listing",
    "Propagator",
    "TupleConstraints",
    "TupleSets",
    "packed",
]
