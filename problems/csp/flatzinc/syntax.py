"""FlatZinc's items and expressions. A name gives way to its value as it is read."""

import re
from collections.abc import Iterator
from typing import Any

import attrs

from salsa.errors import quote

from ..integer.statement import MOST_NESTING, Ranges, Variable, ranges_of

LARGEST_CONSTANT = 2**62
CUT_SHORT = "the file ends within an item, before its ';'"
NO_FLOATS = "floats are not supported"

_STRING_OR_COMMENT = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|%.*')
_INTEGER = re.compile(r"[-+]?(?:[0-9]{1,30}|0x[0-9A-Fa-f]{1,30}|0o[0-7]{1,30})")
_FLOAT = re.compile(r"[-+]?[0-9]++(?:\.[0-9]++(?:[eE][-+]?[0-9]++)?|[eE][-+]?[0-9]++)")
_TOKEN = re.compile(rf'\s*+({_FLOAT.pattern}|[-+]?\w+|\.\.|::|""|.|$)')
_FLAT_LIST = re.compile(r"([^\[\]{}()]*+)[\]}]")
_NAME = re.compile(r"[^\W\d]\w*")


class Fault(Exception):
    """The cause of an error. Whoever reads the item adds its place."""


@attrs.frozen
class Set:
    """As it was written, if it was `first..last`: even an empty range tells where an array's indices begin."""

    ranges: Ranges
    bounds: tuple[int, int] | None = None


@attrs.frozen
class Annotation:
    """Also whatever only an annotation may hold: a string, a float, or a name that was not declared."""

    name: str
    arguments: tuple[Any, ...] = ()


class Names(dict[str, Any]):
    """The value of each name. It learns each number that it is asked for, so that a list takes one `map`."""

    def __init__(self) -> None:
        super().__init__(true=1, false=0)

    def __missing__(self, text: str) -> Any:
        word = text.strip()
        if word in self:
            return self[word]
        if not _INTEGER.fullmatch(word):
            raise KeyError(text)
        number = int(word, 0 if "x" in word or "o" in word else 10)
        if abs(number) > LARGEST_CONSTANT:
            raise Fault(f"{word} is beyond the limit of 2^62 either way")
        self[text] = number
        return number


def items(text: str) -> Iterator[tuple[int, str, bool]]:
    """Each with its line and whether a `;` ends it. Comments are gone, and strings are empty."""
    if '"' in text or "%" in text:
        text = _STRING_OR_COMMENT.sub(lambda found: '""' if found[0][0] == '"' else "", text)
    *ended, rest = text.split(";")
    line = 1
    for item in ended:
        line += item.count("\n")
        item = item.lstrip()
        yield line - item.count("\n"), item, True
    if last := rest.lstrip():
        yield line + rest.count("\n") - last.count("\n"), last, False


class Parser:
    """Of one item. `terms` has the numbers and the variables, and `values` the arrays and the sets too.

    An array of terms is a tuple, and any other a list.
    """

    def __init__(self, text: str, terms: Names, values: Names) -> None:
        self.text, self.terms, self.values = text, terms, values
        self.token, self.position = "", 0
        self.take()

    def take(self) -> str:
        taken, found = self.token, _TOKEN.match(self.text, self.position)
        assert found
        self.token, self.position = found[1], found.end()
        return taken

    def skip(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def expect(self, *tokens: str) -> None:
        """The empty token is the item's end."""
        for token in tokens:
            if self.token != token:
                raise self.unexpected(repr(token or ";"))
            self.take()

    def unexpected(self, wanted: str) -> Fault:
        return Fault(f"expected {wanted}, not {quote(self.token or ';')}")

    def name(self) -> str:
        if not _NAME.fullmatch(self.token):
            raise self.unexpected("a name")
        return self.take()

    def annotations(self) -> list[Annotation]:
        found = []
        while self.skip("::"):
            found.append(self.expression(in_annotation=True))
        return [each for each in found if isinstance(each, Annotation)]

    def expression(self, in_annotation: bool = False, depth: int = 0) -> Any:
        if depth > MOST_NESTING:
            raise Fault(f"the item is nested deeper than the limit of {MOST_NESTING}")
        token = self.token
        if token == "[":
            return self._array("]", in_annotation, depth)
        if token == "{":
            members = self._array("}", in_annotation, depth)
            if any(type(member) is not int for member in members):
                raise Fault("a set holds only whole numbers")
            return Set(ranges_of((member, member) for member in members))
        if _FLOAT.fullmatch(token) or token == '""':
            if not in_annotation:
                raise Fault("only an annotation may hold a string" if token == '""' else f"{NO_FLOATS}: {quote(token)}")
            self.take()
            return self.expression(True, depth + 1) if self.skip("..") else Annotation(token)
        value = self._named(in_annotation, depth) if _NAME.fullmatch(token) else self._number()
        if type(value) is int and self.skip(".."):
            last = self._number()
            return Set(ranges_of([(value, last)]), (value, last))
        return value

    def listed(self, closing: str, in_annotation: bool = False, depth: int = 0) -> list[Any]:
        """What follows an opening bracket."""
        found = []
        while not self.skip(closing):
            found.append(self.expression(in_annotation, depth + 1))
            if self.token != closing and not self.skip(","):
                raise self.unexpected(f"',' or {closing!r}")
        return found

    def _array(self, closing: str, in_annotation: bool, depth: int) -> tuple[Any, ...] | list[Any]:
        flat = _FLAT_LIST.match(self.text, self.position)
        if flat and flat[0][-1] == closing:
            try:
                terms = tuple(map(self.terms.__getitem__, flat[1].split(",")))
            except KeyError:
                pass
            else:
                self.position = flat.end()
                self.take()
                return terms
        self.take()
        entries = self.listed(closing, in_annotation, depth)
        return tuple(entries) if all(isinstance(entry, int | Variable) for entry in entries) else entries

    def _number(self) -> int:
        if self.token.lstrip("+-").isdecimal() and len(self.token) > 30:
            raise Fault(f"{quote(self.token)} is beyond the limit of 2^62 either way")
        if not _INTEGER.fullmatch(self.token):
            raise self.unexpected("a value")
        return int(self.terms[self.take()])

    def _named(self, in_annotation: bool, depth: int) -> Any:
        name = self.take()
        if in_annotation and self.skip("("):
            return Annotation(name, tuple(self.listed(")", True, depth)))
        if name not in self.values:
            if in_annotation:
                return Annotation(name)
            raise Fault(f"{quote(name)} is not declared")
        value = self.values[name]
        if not self.skip("["):
            return value
        index = self.expression(depth=depth + 1)
        self.expect("]")
        if not (isinstance(value, tuple | list) and type(index) is int and 1 <= index <= len(value)):
            raise Fault(f"{quote(name)} has no such entry")
        return value[index - 1]
