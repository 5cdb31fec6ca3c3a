"""Finite domains: variables, a propagation queue, and a module for each propagator."""

from salsa.kernel.finite.alldifferent import AllDifferent
from salsa.kernel.finite.domains import NO_VALUE, Domains, packed
from salsa.kernel.finite.inverse import Inverse
from salsa.kernel.finite.propagator import Propagator

__all__ = ["NO_VALUE", "AllDifferent", "Domains", "Inverse", "Propagator", "packed"]
