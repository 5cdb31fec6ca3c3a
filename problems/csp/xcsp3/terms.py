"""The text of lists, expressions and matrices. It is parsed once, and each row of a group fills in its parameters."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from salsa.errors import quote, suggest

from .. import notation
from ..elements import MOST_WORDS, Element
from ..integer.statement import MOST_NESTING
from . import names
from .builder import Builder
from .operators import OPERATORS, Members, apply

PARAMETER = re.compile(r"%([0-9]{1,9}|\.\.\.)")
_TOKEN = re.compile(r"\{[^{}]*\}|[^\s(),{]+(?:\s*\()?|\S")
_REPEAT = re.compile(r"([+-]?[0-9][0-9.+-]*|%[0-9]+)x([0-9]{1,9})")


@attrs.frozen
class Parameter:
    """Without a number it is %..., which stands for the arguments after the numbered ones."""

    number: int | None


@attrs.frozen
class Pending:
    """An operator with a parameter somewhere among its operands."""

    name: str
    operands: tuple[Any, ...]


@attrs.frozen
class Arguments:
    """One row of a group, or one window of a slide."""

    given: Sequence[Any]
    numbered: int
    place: Element


def is_open(items: Sequence[Any]) -> bool:
    return not {Parameter, Pending}.isdisjoint(map(type, items))


def fill(items: Sequence[Any], arguments: Arguments, builder: Builder) -> list[Any]:
    builder.spend(len(items), arguments.place)
    filled: list[Any] = []
    for item in items:
        if type(item) is Pending:
            filled.append(apply(item.name, fill(item.operands, arguments, builder), arguments.place))
        elif type(item) is not Parameter:
            filled.append(item)
        elif item.number is not None:
            filled.append(arguments.given[item.number])
        else:
            builder.spend(len(arguments.given), arguments.place)
            filled += arguments.given[arguments.numbered :]
    return filled


class Parser:
    """An item is an expression, a set of `Members`, a `Parameter` or a `Pending` operator."""

    def __init__(self, builder: Builder) -> None:
        self.builder, self.statement = builder, builder.statement
        self.known: dict[str, tuple[Any, ...]] = {}

    def items(self, text: str, element: Element) -> tuple[Any, ...]:
        """They are parted by white space."""
        found: list[Any] = []
        if "(" in text or "{" in text:
            tokens = _tokens(text)
            for token in tokens:
                self.extend(found, self.item(token, tokens, 1, element), element)
        else:
            for word in text.split(maxsplit=MOST_WORDS):
                self.extend(found, self.known.get(word) or self.word(word, element), element)
        self.builder.spend(len(found), element)
        return tuple(found)

    def rows(self, element: Element) -> list[tuple[Any, ...]]:
        """Written as (a,b)(c,d), or as x[][]."""
        text = element.text().strip()
        if names.is_compact(text) and text.split() == [text] and "(" not in text:
            cells, length = self.items(text, element), names.row_length(self.statement.arrays, text, element)
            if len(cells) < len(names.cells(self.statement.arrays, text, element)):
                raise element.error(f"the matrix {quote(text)} has cells without a domain")
            return [cells[first : first + length] for first in range(0, len(cells), length)]
        rows, tokens = [], _tokens(text)
        for token in tokens:
            if token != "(":
                raise element.error(f"<{element.tag}> must be written like (a,b)(c,d) or x[][], not {quote(text)}")
            rows.append(self.operands(tokens, 1, element))
        return rows

    def item(self, token: str, tokens: Iterator[str], depth: int, element: Element) -> tuple[Any, ...]:
        if token in ("", "(", ")", ","):
            raise element.error(f"a value, a variable or an operator is missing before {_shown(token)}")
        if token[-1] != "(":
            return self.known.get(token) or self.word(token, element)
        if (name := token[:-1].rstrip()) not in OPERATORS:
            raise element.error(f"the operator {quote(name)} is not supported{suggest(name, OPERATORS)}")
        if depth > MOST_NESTING:
            raise element.error(f"the expression is nested deeper than the limit of {MOST_NESTING}")
        operands = self.operands(tokens, depth + 1, element)
        return (Pending(name, operands) if is_open(operands) else apply(name, operands, element),)

    def operands(self, tokens: Iterator[str], depth: int, element: Element) -> tuple[Any, ...]:
        """Up to the closing bracket."""
        found: list[Any] = []
        token = next(tokens, "")
        while token != ")" or found:
            self.extend(found, self.item(token, tokens, depth, element), element)
            if (token := next(tokens, "")) == ")":
                break
            if token != ",":
                raise element.error(f"a comma or a closing bracket is missing before {_shown(token)}")
            token = next(tokens, "")
        self.builder.spend(len(found), element)
        return tuple(found)

    def extend(self, found: list[Any], more: tuple[Any, ...], element: Element) -> None:
        found += more
        if len(found) > MOST_WORDS:
            raise element.error(f"<{element.tag}> lists more than the limit of {MOST_WORDS:,} items")

    def word(self, word: str, element: Element) -> tuple[Any, ...]:
        if word not in self.known:
            self.known[word] = self.meaning(word, element)
        return self.known[word]

    def meaning(self, word: str, element: Element) -> tuple[Any, ...]:
        statement, builder = self.statement, self.builder
        if word in statement.numbers:
            return (builder.variable(word, element),)
        if word in statement.symbols:
            return (statement.symbols[word],)
        if match := PARAMETER.fullmatch(word):
            return (Parameter(None if match[1] == "..." else int(match[1])),)
        if match := _REPEAT.fullmatch(word):
            return self.word(match[1], element) * min(int(match[2]), MOST_WORDS + 1)
        if word[0] in "+-0123456789":
            ranges = notation.ranges([word], element)
            return (Members(ranges) if ".." in word else ranges[0][0],)
        if word[0] == "{" and word[-1] == "}":
            return (Members(notation.ranges(word[1:-1].replace(",", " ").split(), element)),)
        if not names.is_compact(word):
            return (builder.variable(word, element),)
        cells = names.cells(statement.arrays, word, element)
        builder.spend(len(cells), element)
        return tuple(builder.variable(name, element) for name in cells if name in statement.numbers)


def _tokens(text: str) -> Iterator[str]:
    return (match[0] for match in _TOKEN.finditer(text))


def _shown(token: str) -> str:
    return quote(token) if token else "the end"
