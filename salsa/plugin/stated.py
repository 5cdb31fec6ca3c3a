"""Models that users state with a component's builder, and a user's function that makes one from a file."""

import inspect
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol, TypeGuard, runtime_checkable

import attrs

from salsa.errors import InputError
from salsa.io.options import field_name, option, parse_options
from salsa.plugin.places import described, name_of, only_returning_line, place_of, raising_line
from salsa.plugin.problem import Instance


@runtime_checkable
class Stated(Protocol):
    """A model that is stated in Python. It goes wherever an instance does."""

    def as_instance(self) -> Instance:
        """The model as it is now. Raise `InputError` for what is wrong with it."""


def is_stated(value: object) -> TypeGuard[Stated]:
    return isinstance(value, Stated) and not isinstance(value, type)


def instance_of(given: Instance | Stated) -> Instance:
    if not isinstance(given, Stated):
        return given
    instance = given.as_instance()
    if not isinstance(instance, Instance):
        raise InputError(f"{type(given).__name__}.as_instance must return an Instance, not {type(instance).__name__}")
    return instance


def takes_a_path(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind(Path())
    except (TypeError, ValueError):
        return False
    return True


class ModelFunction:
    """A function from a path to a model. Its other parameters are its `options`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.name = function, name_of(function)
        if not takes_a_path(function):
            cause = f"{self.name} must take the instance's path, and have a default for each other parameter"
            raise InputError(place_of(function) + cause)
        self.parameters = {
            parameter.name.lower(): parameter
            for parameter in list(inspect.signature(function).parameters.values())[1:]
            if _is_option(parameter)
        }
        fields = {
            name: option(_shown_default(parameter), f"a parameter of {self.name}", -math.inf, math.inf)
            for name, parameter in self.parameters.items()
        }
        self.options: type = attrs.make_class("Options", fields, frozen=True)

    def sources(self, path: Path) -> list[Path]:
        """The files that no output may replace, as far as they are known."""
        return [path]

    def read(self, path: Path, options: Mapping[str, object]) -> Instance:
        parsed, function = parse_options(self.options, options), self.function
        given = {name: self.parameters[name] for name in map(field_name, options)}
        named = {parameter.name: _argument(parameter, getattr(parsed, name)) for name, parameter in given.items()}
        try:
            model = function(path, **named)
            instance = instance_of(model) if is_stated(model) else model
        except (Exception, SystemExit) as error:
            place = place_of(function, raising_line(function, error) or only_returning_line(function))
            cause = str(error).removeprefix(place) if isinstance(error, InputError) else described(error)
            raise InputError(f"{place}{cause} (while {self.name} read {path})") from None
        if not isinstance(instance, Instance):
            found = "None" if model is None else f"an object of type {type(model).__name__}"
            place = place_of(function, only_returning_line(function))
            raise InputError(f"{place}{self.name} must return a model, not {found}")
        return attrs.evolve(instance, name=path.name)


def _is_option(parameter: inspect.Parameter) -> bool:
    is_named = parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY)
    return is_named and parameter.name[0] != "_" and isinstance(parameter.default, int | float | str | Path | None)


def _shown_default(parameter: inspect.Parameter) -> int | float | str:
    """Its type is the option's. `speed: float = 50` takes decimals."""
    default = parameter.default
    if type(default) is int and "float" in str(parameter.annotation):
        return float(default)
    return default if isinstance(default, int | float) else str(default)


def _argument(parameter: inspect.Parameter, value: Any) -> Any:
    """Where the default is None, the text tells the type, unless the annotation asks for text or a path."""
    annotation = str(parameter.annotation)
    if parameter.default is None and value.lower() == "none":
        return None
    if isinstance(parameter.default, Path) or (parameter.default is None and "Path" in annotation):
        return Path(value)
    if parameter.default is None and "str" not in annotation:
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value)
        return {"true": True, "false": False}.get(value.lower(), value)
    return value
