"""XCSP3-core (Boussemart, Lecoutre, Audemard and Piette): satisfaction and optimisation on integer variables."""

from .builder import XcspStatement
from .constraints import KINDS
from .names import variables, with_holes
from .reader import read_model, read_network

__all__ = ["KINDS", "XcspStatement", "read_model", "read_network", "variables", "with_holes"]
