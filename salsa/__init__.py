"""salsa: a search strategy is a term, and any term runs on any problem."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from salsa.errors import InputError, InvalidSolution
from salsa.moved import forward_imports

if TYPE_CHECKING:
    from salsa import operators
    from salsa.api import check, generate, parse, read, read_solution, solve, write_solution
    from salsa.lab.benching.bench import bench as bench
    from salsa.lab.tuning.tune import tune as tune
    from salsa.lab.tuning.tuner import Tuner as Tuner
    from salsa.language import Term, percent
    from salsa.plugin import Instance
    from salsa.search.result import Incumbent, Result

__version__ = "0.7.0"

__all__ = [
    "Incumbent",
    "InputError",
    "Instance",
    "InvalidSolution",
    "Result",
    "Term",
    "check",
    "generate",
    "operators",
    "parse",
    "percent",
    "read",
    "read_solution",
    "solve",
    "write_solution",
]

# Not in `__all__`, so that `from salsa import *` needs no extra.
_LAB = {"bench": "salsa.lab.benching.bench", "tune": "salsa.lab.tuning.tune", "Tuner": "salsa.lab.tuning.tuner"}

# In a checkout, grammar/, problems/ and terms/ stand beside this package; an installation puts them inside.
_checkout = Path(__file__).parent.parent
if (_checkout / "grammar" / "salsa.lark").is_file():
    __path__.append(str(_checkout))

forward_imports()


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `salsa --help` does not wait for NumPy and Numba.
    if name in __all__ or name in _LAB:
        return getattr(import_module(_LAB.get(name, "salsa.api")), name)
    raise AttributeError(f"module 'salsa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
