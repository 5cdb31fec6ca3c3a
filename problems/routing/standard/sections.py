"""The syntax of TSPLIB and VRPLIB: lines `KEY : value`, and sections of numbers."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from salsa.errors import InputError, quote, suggest
from salsa.kernel import Floats
from salsa.plugin import Lines

from ..instance import LARGEST_NUMBER

_ENTRY = re.compile(r"([A-Za-z]\w*+)\s*+(:?)\s*+(.*)")
_FIRST = re.compile(r"\s*+(#.*\n\s*+)*+[A-Za-z_]+[ \t]*:")
_TELLING = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*:[ \t]*\d|EDGE_WEIGHT_TYPE|NODE_COORD_SECTION|TYPE[ \t]*:[ \t]*\w*(TSP|VRP))",
    re.MULTILINE | re.IGNORECASE,
)
_PLAIN_NUMBERS = re.compile(r"[-+0-9.eE \t]*")


class Entry(NamedTuple):
    """A key with its value, or a section with its numbered lines."""

    line: int
    value: str
    rows: list[tuple[int, str]]


def begins_like_vrplib(opening: str) -> bool:
    return bool(_FIRST.match(opening) and _TELLING.search(opening))


class Sections:
    """A whole file. Taking something from it sets the line that errors name."""

    def __init__(self, lines: Lines, known: Collection[str]) -> None:
        self.lines, self.entries, self.has_end = lines, dict[str, Entry](), False
        rows: list[tuple[int, str]] | None = None
        for line in lines:
            entry = _ENTRY.match(line)
            key = entry[1].upper() if entry else ""
            if line.startswith("#"):
                continue
            if key == "EOF":
                self.has_end = True
                lines.finish()
            elif entry and (entry[2] or key in known or key.endswith("_SECTION")):
                rows = self._begin(key, entry[3], known)
            elif rows is None:
                raise lines.error(f"a line such as DIMENSION : 100, or a section, should stand here, not {quote(line)}")
            else:
                rows.append((lines.number, line))
        self.last_line = lines.number

    def _begin(self, key: str, value: str, known: Collection[str]) -> list[tuple[int, str]] | None:
        if key not in known:
            hint = suggest(key, known) if key.replace("_", "") in {name.replace("_", "") for name in known} else ""
            raise self.lines.error(f"{quote(key)} is not supported{hint}")
        if key in self.entries and key != "COMMENT":
            raise self.lines.error(f"{key} is there twice; first in line {self.entries[key].line}")
        is_section = key.endswith("_SECTION")
        self.entries[key] = Entry(self.lines.number, value, [(self.lines.number, value)] * bool(is_section and value))
        return self.entries[key].rows if is_section else None

    def __contains__(self, key: str) -> bool:
        return key in self.entries

    def error(self, key: str, message: str) -> InputError:
        return self.lines.error(message, self.entries[key].line if key in self else self.last_line)

    def need(self, key: str, why: str = "") -> Entry:
        if key not in self:
            raise self.error(key, f"the file {'has no' if self.has_end else 'ends without'} {key}{why}")
        self.lines.number = self.entries[key].line
        return self.entries[key]

    def word(self, key: str, among: Collection[str], default: str | None = None) -> str:
        if key not in self and default is not None:
            return default
        word = self.need(key).value.upper().partition(" ")[0]
        if word not in among:
            raise self.error(key, f"{key} {quote(word)} is not supported; salsa reads {', '.join(among)}")
        return word

    def real(self, key: str) -> float:
        return self.lines.real(self.need(key).value, key, low=0)

    def whole(self, key: str, high: int) -> int:
        return self.lines.whole(self.need(key).value, key, 1, high)

    def _lines_of(self, key: str) -> Iterator[str]:
        for number, line in self.need(key).rows:
            self.lines.number = number
            yield line

    def rows(self, key: str, count: int, kind: str, fields: str = "") -> Iterator[tuple[int, list[str]]]:
        """One for each of `count` nodes or vehicles: its number from 0, and its other words."""
        seen = set[int]()
        for line in self._lines_of(key):
            words = self.lines.split(line, f"a line of {key}", f"{kind}, {fields}") if fields else line.split()
            number = self.lines.whole(words[0], f"the number of a {kind}", 1, count)
            if number in seen:
                raise self.lines.error(f"{kind} {number} is in {key} twice")
            seen.add(number)
            yield number - 1, words[1:]
        if len(seen) < count:
            missing = next(number for number in range(1, count + 1) if number not in seen)
            raise self.lines.error(f"{key} ends after {len(seen):,} of {count:,} lines, without {kind} {missing}")

    def width(self, key: str) -> int:
        """How many values follow the number on the section's first line."""
        rows = self.need(key).rows
        return len(rows[0][1].split()) - 1 if rows else 0

    def numbers(self, key: str, count: int, shape: str) -> Floats:
        """The section's numbers, however they are broken into lines."""
        numbers, filled = np.empty(count), 0
        for line in self._lines_of(key):
            row = self._numbers_in(line)
            if filled + len(row) > count:
                raise self.lines.error(f"{key} has more than the {count:,} numbers of {shape}")
            numbers[filled : filled + len(row)] = row
            filled += len(row)
        if filled < count:
            raise self.lines.error(f"{key} ends after {filled:,} of the {count:,} numbers of {shape}")
        return numbers

    def _numbers_in(self, line: str) -> Floats:
        with suppress(ValueError):
            if _PLAIN_NUMBERS.fullmatch(line):
                row = np.array(line.split(), float)
                if row.min() >= 0 and row.max() <= LARGEST_NUMBER:
                    return row
        return np.array([self.lines.real(word, "a distance", low=0) for word in line.split()])

    def listed(self, key: str, kind: str, count: int) -> list[int]:
        """Numbers of nodes, which -1 may end. They are returned from 0."""
        numbers, has_ended = list[int](), False
        for line in self._lines_of(key):
            for word in line.split():
                if word == "-1":
                    has_ended = True
                elif has_ended:
                    raise self.lines.error(f"{key} goes on after its -1")
                else:
                    numbers.append(self.lines.whole(word, f"the number of a {kind}", 1, count) - 1)
        if not numbers:
            raise self.lines.error(f"{key} names no {kind}")
        return numbers
