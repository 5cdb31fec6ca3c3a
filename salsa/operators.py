"""Every operator as a class, to build terms in Python: `DO(LDS(1, 2, 7, 80), ...)`."""

import salsa.search.operators  # noqa: F401 (declares them)
from salsa.language import OPERATORS

__all__ = sorted(OPERATORS)
globals().update(OPERATORS)
