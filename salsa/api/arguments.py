"""The types of the API's arguments. An argument of one name takes the same in every function."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from numbers import Number, Real
from typing import Any, NamedTuple, ParamSpec, TypeVar

from salsa.errors import InputError
from salsa.io.tables.frames import are_tables
from salsa.language import Term
from salsa.plugin import Instance
from salsa.plugin.stated import is_stated
from salsa.search.result import Incumbent, Result

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


class Kind(NamedTuple):
    description: str
    admits: Callable[[Any], bool]

    def or_none(self) -> "Kind":
        return Kind(self.description, lambda value: value is None or self.admits(value))

    def or_many(self) -> "Kind":
        def admits(value: Any) -> bool:
            if are_tables(value):
                return self.admits(value)
            if isinstance(value, Mapping | list | tuple | set):
                return all(map(self.admits, value.values() if isinstance(value, Mapping) else value))
            # Looking into an iterator would use it up.
            return self.admits(value) or (isinstance(value, Iterable) and not isinstance(value, bytes))

        return Kind(f"{self.description}, or a list of them", admits)


def _is_path(value: object) -> bool:
    name = os.fspath(value) if isinstance(value, os.PathLike) else value
    return isinstance(name, str) and "\0" not in name


def _is_term(value: object) -> bool:
    """Anything that prints as a term will do, such as the result of a tuning."""
    if isinstance(value, Term | str):
        return True
    if value is None or isinstance(value, Number | bytes | list | tuple | set | dict | Instance | Result):
        return False
    if is_stated(value):
        return False
    return _is_path(value) if isinstance(value, os.PathLike) else not str(value).startswith("<")


def _is_instance(value: object) -> bool:
    return isinstance(value, Instance) or is_stated(value) or (hasattr(value, "problem") and hasattr(value, "data"))


def _are_options(value: Any) -> bool:
    if hasattr(value, "items"):
        return all(isinstance(key, str) for key, _ in value.items())
    return value is None or (isinstance(value, str | list | tuple | int) and not value)


def _may_be_solution(value: object) -> bool:
    """Only its problem knows what a solution is."""
    return not (isinstance(value, Incumbent | Instance | Term | os.PathLike) or is_stated(value))


PATH = Kind("a file's name or a Path", _is_path)
TERM = Kind("a term, its text, its file or a bundled name", _is_term)
PATH_OR_TABLES = Kind(
    "a file's name, a Path or a dict of tables", lambda value: _is_path(value) or isinstance(value, Mapping)
)
INSTANCE_OR_PATH = Kind(
    "an Instance, its file or a dict of tables", lambda value: _is_instance(value) or PATH_OR_TABLES.admits(value)
)
PROBLEM = Kind(
    "a problem's name, its .py file or a Problem",
    lambda value: (
        _is_path(value) or hasattr(value, "read_solution") or (callable(value) and not isinstance(value, type))
    ),
)
_TEXT = Kind("text", lambda value: isinstance(value, str))
_FLAG = Kind("True or False", lambda value: value is None or isinstance(value, Real) or hasattr(value, "dtype"))

# Seeds, times and counts are checked with their ranges, where they are used.
_SOLUTION_OR_FILE = Kind(
    "a solution, a result, a table or a file", lambda value: _is_path(value) or _may_be_solution(value)
)
_KINDS = {
    **dict.fromkeys(("text", "generator", "clock"), _TEXT),
    **dict.fromkeys(("term", "template"), TERM),
    **dict.fromkeys(("out", "database"), PATH.or_none()),
    **dict.fromkeys(("instances", "test"), INSTANCE_OR_PATH.or_many()),
    "terms": TERM.or_many(),
    "path": PATH,
    "problem": PROBLEM.or_none(),
    "options": Kind("a dict from options' names to values", _are_options),
    "instance": Kind("an Instance, as salsa.read gives", _is_instance),
    "solution": Kind("a solution, a result or a table", _may_be_solution),
    "start": _SOLUTION_OR_FILE,
    "replan": _SOLUTION_OR_FILE,
    "on_best": Kind("a function", lambda value: callable(value) or value is None or value is False),
    "on_progress": Kind("a function", callable),
    "scheduler": _TEXT.or_none(),
    "force": _FLAG,
}


def type_checked(**own_kinds: Kind) -> Callable[[Callable[Arguments, Returned]], Callable[Arguments, Returned]]:
    """Make a function raise `InputError` for an argument of the wrong type."""
    kinds = _KINDS | own_kinds

    def decorate(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
        signature = inspect.signature(function)

        @wraps(function)
        def checked(*positional: Arguments.args, **named: Arguments.kwargs) -> Returned:
            in_order = dict(zip(signature.parameters, positional, strict=False))
            for name, value in (in_order | named).items():
                if name in kinds and not kinds[name].admits(value):
                    message = f"{function.__name__}'s {name} must be {kinds[name].description}, not {_shown(value)}"
                    raise InputError(message + _swap(function.__name__, name, in_order, kinds))
            return function(*positional, **named)

        return checked

    return decorate


def _shown(value: object) -> str:
    is_plain = value is None or isinstance(value, str | bytes | Number | list | tuple | dict | type)
    return f"{value!r:.60}" if is_plain else f"an object of type {type(value).__name__}"


def _swap(function: str, name: str, given: Mapping[str, Any], kinds: Mapping[str, Kind]) -> str:
    # Nearly anything might be a solution, so it is evidence of a swap only when it is at fault too.
    others = [other for other in given if other in kinds and name in given]
    for other in sorted(others, key=lambda other: kinds[other].admits(given[other])):
        is_suspect = other != "solution" or not _may_be_solution(given[other])
        if is_suspect and kinds[name].admits(given[other]) and kinds[other].admits(given[name]):
            return f"; {name} and {other} are swapped: write {function}({', '.join(given)})"
    return ""
