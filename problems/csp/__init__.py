"""Integer models in XCSP, FlatZinc or Python; and the largest partial assignments (Guddeti and Choueiry 2004)."""

from typing import TYPE_CHECKING, Any

from .encoding import OPEN as OPEN
from .encoding import Options as Options
from .encoding import Puzzle as Puzzle
from .moves import NetworkMoves as NetworkMoves
from .network import Assignment as Assignment
from .problem import Csp as Csp

if TYPE_CHECKING:
    from .modelling import *  # noqa: F403


def __getattr__(name: str) -> Any:
    """The names for stating a model are loaded on use, since every run imports this package."""
    if name[0].isupper() or name == "__all__":
        from . import modelling

        if name == "__all__":
            return ["Csp", *modelling.__all__]
        if name in modelling.__all__:
            return getattr(modelling, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
