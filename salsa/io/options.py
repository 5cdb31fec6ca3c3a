"""A plugin's options: a frozen attrs class whose fields are made with `option`."""

import math
from collections.abc import Mapping
from typing import Any

import attrs

from salsa.errors import InputError, quote, suggest

_TRUTH = {"true": True, "on": True, "yes": True, "1": True, "false": False, "off": False, "no": False, "0": False}


def option(
    default: Any, meaning: str, low: float = 0, high: float = 1e9, words: tuple[str, ...] = (), kw_only: bool = False
) -> Any:
    """The default's type is the option's: a bool, an int or a float within limits, or one of the words."""
    return attrs.field(
        default=default, kw_only=kw_only, metadata={"meaning": meaning, "range": (low, high), "words": words}
    )


def expectation(field: "attrs.Attribute[Any]") -> str:
    if isinstance(field.default, bool):
        return "true or false"
    if isinstance(field.default, str):
        return " or ".join(field.metadata["words"]) or "text"
    low, high = field.metadata["range"]
    kind = "a whole number" if isinstance(field.default, int) else "a number"
    return kind if (low, high) == (-math.inf, math.inf) else f"{kind} from {low:g} to {high:g}"


def field_name(key: str) -> str:
    return key.strip().lower().replace("-", "_")


def parse_options(declared: type, given: Mapping[str, object]) -> Any:
    fields = attrs.fields_dict(declared)
    values = {}
    for key, value in given.items():
        field = fields.get(field_name(key))
        if field is None:
            raise InputError(f"unknown option {quote(key)}{suggest(key, fields)}")
        try:
            values[field.name] = _convert(field, str(value).strip())
        except (KeyError, ValueError):
            raise InputError(f"option {field.name} must be {expectation(field)}, not {quote(str(value))}") from None
    return declared(**values)


def _convert(field: "attrs.Attribute[Any]", text: str) -> object:
    if isinstance(field.default, bool):
        return _TRUTH[text.lower()]
    if isinstance(field.default, str):
        words = field.metadata["words"]
        return words[words.index(text.lower())] if words else text
    low, high = field.metadata["range"]
    value = int(text) if isinstance(field.default, int) else float(text)
    if not low <= value <= high:
        raise ValueError
    return value
