"""A user's own rule: a short function that gives a cost."""

import inspect
import keyword
import math
import pickle
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from importlib.util import find_spec
from types import FunctionType
from typing import Any, ClassVar

import attrs
import numpy as np

from salsa.errors import InputError, listed, suggest
from salsa.kernel.checked import number_or_nan, read_only
from salsa.plugin.places import described, name_of, place_of, raising_line, returning_line

LARGEST_COST = 1e12

_DTYPES = {"b": np.bool_, "i": np.int64, "u": np.int64, "f": np.float64}


@attrs.frozen(init=False, eq=False)
class Rule:
    """`function(subject, **arrays)` gives an extra cost, or `math.inf` to forbid the subject.

    Each of the `arrays` is a number or an array of numbers. The rule keeps a copy that cannot be written to.

    A subclass serves another kind of function. It sets the `noun` for messages and its own `fault`. Its `extras` name
    the fields of the source that the function gets after the subject.
    """

    noun: ClassVar[str] = "rule"
    extras: ClassVar[tuple[str, ...]] = ()

    function: Callable[..., Any]
    arrays: Mapping[str, Any] = attrs.field(repr=False)

    def __init__(self, function: Callable[..., Any], arrays: Mapping[str, Any] | None = None) -> None:
        function = getattr(function, "py_func", function)  # Under `@njit`, it would check no index.
        if not callable(function) or isinstance(function, type):
            raise InputError(f"a {self.noun} must be a function, not {function!r:.60}")
        title, arrays = f"the {self.noun} {name_of(function)}", {} if arrays is None else arrays
        if not isinstance(arrays, Mapping):
            raise InputError(f"{title} takes its arrays by name, in a dict, not as {type(arrays).__name__}")
        _check_signature(function, list(arrays), title, self.extras)
        object.__setattr__(self, "function", function)
        object.__setattr__(self, "arrays", {key: _copied(value, f"{key} of {title}") for key, value in arrays.items()})

    @property
    def name(self) -> str:
        return name_of(self.function)

    def __call__(self, subject: Any, most: float = LARGEST_COST) -> float:
        """The cost, computed by Python. Raises `InputError` if the function fails, or gives what is not a cost."""
        return self._answer((read_only(subject),), number_or_nan, most)

    def ask(self, source: Any, most: float = LARGEST_COST) -> float:
        """The same for the present view of a source, which `Rules` describes."""
        given = read_only(source.view()), *(getattr(source, name) for name in self.extras)
        return self._answer(given, getattr(source, "read", number_or_nan), most)

    def fault(self, value: Any, most: float) -> str:
        """What the function returned, and why that will not do."""
        return _fault(value, most)

    def _answer(self, given: tuple[Any, ...], read: Callable[[Any], float], most: float) -> float:
        call = partial(self.function, *given, **self.arrays)
        with np.errstate(all="ignore"):  # A NaN that matters is reported below.
            try:
                value = call()
            except (Exception, SystemExit) as error:
                place = place_of(self.function, raising_line(self.function, error))
                raise InputError(f"{place}the {self.noun} {self.name} raised {described(error)}") from None
            with suppress(TypeError, ValueError):
                cost = read(value)
                if abs(cost) <= most or cost == math.inf:
                    return cost
            place = place_of(self.function, returning_line(self.function, call))
        raise InputError(f"{place}the {self.noun} {self.name} returned {self.fault(value, most)}")

    def __reduce__(self) -> tuple[Any, ...]:
        travels = isinstance(self.function, FunctionType) and find_spec("cloudpickle")
        return type(self), (_by_value(self.function) if travels else self.function, self.arrays)


@attrs.frozen
class _ByValue:
    """The function travels as its code, with the globals that it reads: another process may not find it by name."""

    function: Any

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        own = self.function
        copy = FunctionType(own.__code__, own.__globals__, own.__name__, own.__defaults__, own.__closure__)
        copy.__kwdefaults__ = own.__kwdefaults__
        vars(copy).update(vars(own))
        return pickle.loads, (cloudpickle.dumps(copy),)


# Rules that share a function still share it after a pickle, and so it is compiled once.
_by_value = lru_cache(_ByValue)


def _check_signature(function: Callable[..., Any], names: list[Any], title: str, extras: tuple[str, ...]) -> None:
    for name in names:
        if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
            raise InputError(f"{title} cannot have an array named {name!r:.60}: a parameter must have that name")
    if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
        raise InputError(f"{title} must be a plain function that returns its answer, without `yield` or `async`")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except ValueError:  # Some built-in functions do not tell.
        return
    parameters = list(signature.parameters.values())
    if not parameters or parameters[0].name in names or parameters[0].kind >= inspect.Parameter.KEYWORD_ONLY:
        raise InputError(f"{title} needs a first parameter for what it judges, before those for its arrays")
    known = [parameter.name for parameter in parameters[1:]]
    if extras and len(set(known) - set(names)) < len(extras):
        raise InputError(f"{title} needs parameters for {listed(['the values', *extras])}, before those for its arrays")
    for name in () if parameters[-1].kind is inspect.Parameter.VAR_KEYWORD else names:
        if name not in known:
            raise InputError(f"{title} is given {name}, but has no such parameter{suggest(name, known)}")
    try:
        signature.bind(None, *extras, **dict.fromkeys(names))
    except TypeError as error:
        raise InputError(f"{title} does not fit its arrays: {error}") from None


def _copied(value: Any, title: str) -> Any:
    if isinstance(value, np.ndarray) and np.any(getattr(value, "mask", False)):
        raise InputError(f"{title} has masked values; fill them first")
    try:
        array = np.asarray(value)
        array = np.array(array.tolist()) if array.dtype == object else array
    except (ValueError, TypeError):
        raise InputError(f"{title} must be a number or an array of numbers, with rows of one length") from None
    if array.dtype.kind in "US":
        raise InputError(f"{title} holds text; give a number for each text, or True and False")
    if array.dtype.kind not in _DTYPES or (array.dtype.kind == "u" and array.max(initial=0) >= 2**63):
        found = f"{value!r:.60}" if array.ndim == 0 else "one with missing, huge or other values"
        raise InputError(f"{title} must be a number or an array of numbers, not {found}")
    array = np.array(array, _DTYPES[array.dtype.kind], order="C")
    array.setflags(write=False)
    return array if array.ndim else array.item()


def _fault(value: Any, most: float) -> str:
    if isinstance(value, bool | np.bool_):
        return f"{value}, which is not a cost; return math.inf to forbid and 0 to allow, or float(...) to count it as 1"
    if value is None:
        return "None; return a cost on every path, 0 if there is none"
    if not isinstance(value, int | float | np.integer | np.floating):
        return f"{'an array' if isinstance(value, np.ndarray) else f'{value!r:.60}'}, which is not a number"
    if value != value:
        return "NaN, which is not a cost"
    shown = "a huge number" if math.isnan(number_or_nan(value)) else f"{value:g}"
    return f"{shown}, but a cost must be from {-most:g} to {most:g}, or math.inf to forbid"
