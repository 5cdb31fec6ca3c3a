"""A term is pickled as its canonical form, because pickle would recurse too deeply. This reads that form back.

The reader is not used for it: this needs no grammar to be loaded, and its text has no errors to place.
"""

import re
from collections.abc import Mapping
from typing import Any

from salsa.language.parameters import Percent


def from_flat(text: str, operators: Mapping[str, Any]) -> Any:
    """The inverse of `flat`."""
    # Each open bracket has its label, its operator's name, and the labelled arguments so far.
    calls: list[tuple[str, str, list[tuple[str, Any]]]] = [("", "", [])]
    for label, word, bracket in re.findall(r"(?:(\w+)=)?([^(), ]+|\))(\(?)", text):
        if bracket:
            calls.append((label, word, []))
        elif word == ")":
            label, name, arguments = calls.pop()
            fields = {slot.name: slot.field for slot in operators[name].slots()}
            named = {fields[key]: value for key, value in arguments if key}
            calls[-1][2].append((label, operators[name](*(value for key, value in arguments if not key), **named)))
        else:
            # In the canonical form, only operators are in capitals.
            calls[-1][2].append((label, operators[word]() if word in operators else _atom(word)))
    return calls[0][2][0][1]


def _atom(word: str) -> object:
    if not re.match(r"-?[0-9]", word):
        return word
    return Percent(float(word[:-1])) if word.endswith("%") else float(word)
