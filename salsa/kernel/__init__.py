"""Compiled building blocks for plugins."""

from salsa.kernel.jit import Flags, Floats, Ints, compiled
from salsa.kernel.lists import FloatList, IntList
from salsa.kernel.sets import IntSet
from salsa.kernel.streams import Stream
from salsa.kernel.sums import Sum, TrailedSum
from salsa.kernel.trail import Trail, TrailedFloats, TrailedInts

__all__ = [
    "Flags",
    "FloatList",
    "Floats",
    "IntList",
    "IntSet",
    "Ints",
    "Stream",
    "Sum",
    "Trail",
    "TrailedFloats",
    "TrailedInts",
    "TrailedSum",
    "compiled",
]
