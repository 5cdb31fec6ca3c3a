"""The parts of one constraint or objective, as values."""

import re
from collections.abc import Callable, Hashable, Sized
from typing import Any, TypeVar

import attrs

from salsa.errors import InputError, quote

from .. import notation
from ..elements import Element
from ..integer.statement import Expression, Ranges, Variable, ranges_of
from .operators import COMPARISONS, MEMBERSHIPS, Condition, Members
from .terms import PARAMETER, Arguments, Parser, fill, is_open

T = TypeVar("T")
Terms = tuple[Expression, ...]
# These are long, and hold no parameters.
TABLES = ("supports", "conflicts", "transitions")
_CONDITION = re.compile(r"\(\s*(\w+)\s*,([^,].*)\)", re.DOTALL)


@attrs.frozen
class Layout:
    """`parts` has each part's tag and attributes. The first is also the one that the element's own text stands for."""

    parts: dict[str, tuple[str, ...]]
    attributes: tuple[str, ...] = ()
    repeated: tuple[str, ...] = ()


@attrs.define
class Shared:
    """What all forms of a file have in common: the parts with an id, and the tables and automata that were built."""

    parser: Parser
    named: dict[str, Element] = attrs.Factory(dict)
    built: dict[Hashable, Any] = attrs.Factory(dict)


class Form:
    """A group has one form, and sets its `arguments` for each row. A part is given as its tag or as its element."""

    def __init__(self, element: Element, layout: Layout, shared: Shared) -> None:
        self.element, self.shared, self.builder = element, shared, shared.parser.builder
        self.arguments: Arguments | None = None
        self.parts: dict[str, list[Element]] = {}
        self.parsed: dict[Element, tuple[tuple[Any, ...], bool]] = {}
        if element.children:
            element.allow(*layout.attributes)
            for part in element.parts(*layout.parts):
                if part.tag in self.parts and part.tag not in layout.repeated:
                    raise part.error(f"<{element.tag}> holds more than one <{part.tag}>")
                self.parts.setdefault(part.tag, []).append(self.original(part.allow("as", *layout.parts[part.tag])))
        else:
            tag, attributes = next(iter(layout.parts.items()))
            self.parts[tag] = [self.original(element.allow("as", *layout.attributes, *attributes))]

    def original(self, part: Element) -> Element:
        """A part with `as` has the content of the earlier one with that id."""
        named = self.shared.named
        if "as" in part.attributes:
            if part["as"] not in named or named[part["as"]].tag != part.tag or part.text().strip():
                raise part.error(f"as={quote(part['as'])} must stand in an empty <{part.tag}>, and name an earlier one")
            like = named[part["as"]]
            part = like if part.tag in TABLES else attrs.evolve(part, pieces=like.pieces)
        elif "id" in part.attributes:
            named[part["id"]] = part
        return part

    def parameters(self) -> tuple[int, bool]:
        """How many are numbered, and whether there is %... too."""
        texts = (part.text() for tag, parts in self.parts.items() if tag not in TABLES for part in parts)
        found = {name for text in texts for name in PARAMETER.findall(text)}
        return max((int(name) + 1 for name in found - {"..."}), default=0), "..." in found

    def error(self, cause: str) -> InputError:
        return (self.arguments.place if self.arguments else self.element).error(cause)

    def __contains__(self, tag: str) -> bool:
        return tag in self.parts

    def part(self, part: str | Element) -> Element:
        if isinstance(part, Element):
            return part
        if part not in self.parts:
            raise self.element.error(f"<{self.element.tag}> lacks its <{part}>")
        return self.parts[part][0]

    def text(self, part: str | Element) -> str:
        element = self.part(part)
        return self.once((element, "text"), lambda: element.text().strip())

    def one_of(self, *tags: str) -> str:
        if len(present := [tag for tag in tags if tag in self.parts]) != 1:
            raise self.element.error(f"<{self.element.tag}> must hold just one of {', '.join(f'<{t}>' for t in tags)}")
        return present[0]

    def once(self, key: Hashable, build: Callable[[], T]) -> T:
        if key not in self.shared.built:
            self.shared.built[key] = build()
        built: T = self.shared.built[key]
        return built

    def filled(self, items: tuple[Any, ...], has_parameters: bool) -> tuple[Any, ...]:
        if not has_parameters:
            return items
        if self.arguments is None:
            raise self.error("a parameter such as %0 may only stand in the constraint of a <group> or a <slide>")
        return tuple(fill(items, self.arguments, self.builder))

    def items(self, part: str | Element, text: str | None = None) -> tuple[Any, ...]:
        """Expressions and sets."""
        if (element := self.part(part)) not in self.parsed:
            items = self.shared.parser.items(element.text() if text is None else text, element)
            self.parsed[element] = items, is_open(items)
        return self.filled(*self.parsed[element])

    def terms(self, part: str | Element, like: Sized | None = None) -> Terms:
        """A range stands for its values. `like` is a list that must have as many."""
        items = self.items(part)
        if Members in map(type, items):
            items = tuple(term for item in items for term in (self.spread(item) if type(item) is Members else [item]))
        if like is not None and len(items) != len(like):
            raise self.error(f"<{self.part(part).tag}> lists {len(items)} items, but must list {len(like)}")
        return items

    def spread(self, members: Members) -> Terms:
        self.builder.spend(10 * notation.size_of(members.ranges), self.element)
        return (*notation.values_in(members.ranges), *members.others)

    def some(self, part: str | Element) -> Terms:
        if not (terms := self.terms(part)):
            raise self.error(f"the <{self.part(part).tag}> of <{self.element.tag}> is empty")
        return terms

    def term(self, part: str) -> Expression:
        return self.terms(part, like=[part])[0]

    def constants(self, part: str, like: Sized | None = None) -> tuple[int, ...]:
        terms = self.terms(part, like)
        if len(constants := tuple(term for term in terms if isinstance(term, int))) < len(terms):
            raise self.error(f"the <{part}> of <{self.element.tag}> must list whole numbers")
        return constants

    def excepted(self) -> tuple[int, ...]:
        return self.constants("except") if "except" in self else ()

    def matrix(self, part: str) -> tuple[Terms, ...]:
        element = self.part(part)
        rows, has_parameters = self.once((element, "rows"), lambda: self.parse_rows(element))
        if has_parameters:
            rows = tuple(self.filled(row, True) for row in rows)
        if len(set(map(len, rows))) != 1 or not rows[0] or any(Members in map(type, row) for row in rows):
            raise self.error(f"the <{part}> of <{self.element.tag}> must have rows of numbers, all of one length")
        return rows

    def parse_rows(self, element: Element) -> tuple[tuple[Terms, ...], bool]:
        rows = tuple(self.shared.parser.rows(element))
        return rows, any(map(is_open, rows))

    def lists(self) -> tuple[Terms, ...]:
        first = self.some("list")
        return (first, *(self.terms(part, like=first) for part in self.parts["list"][1:]))

    def condition(self, part: str | Element = "condition") -> Condition:
        text = self.text(element := self.part(part))
        match = self.once((element, "condition"), lambda: _CONDITION.fullmatch(text))
        if match and match[1] in (*COMPARISONS, *MEMBERSHIPS):
            operands = self.items(element, None if element in self.parsed else match[2])
            if len(operands) == 1 and (type(operands[0]) is Members) == (match[1] in MEMBERSHIPS):
                return Condition(match[1], operands[0])
        raise self.error(f"the condition {quote(text)} is not like (le,10), (eq,x) or (in,2..5)")

    def values_of(self, terms: Terms) -> Ranges:
        """All that any of them can have."""
        self.builder.spend(sum(len(self.domain_of(term)) for term in terms), self.element)
        return ranges_of(pair for term in terms for pair in self.domain_of(term))

    def domain_of(self, term: Expression) -> Ranges:
        if not isinstance(term, Variable | int):
            raise self.error(f"expressions are not supported in the <list> of this <{self.element.tag}>")
        return term.domain if isinstance(term, Variable) else ((term, term),)


def choice(element: Element, attribute: str, *words: str) -> str:
    """The first word is the default."""
    if (word := element.attributes.get(attribute, words[0]).strip()) not in words:
        raise element.error(f"{attribute}={quote(word)} is not supported, only {', '.join(words)}")
    return word


def flag(element: Element, attribute: str, default: bool = False) -> bool:
    return choice(element, attribute, *(("true", "false") if default else ("false", "true"))) == "true"


def number(element: Element, attribute: str, default: int = 0) -> int:
    if not re.fullmatch("[+-]?[0-9]{1,9}", text := element.attributes.get(attribute, str(default)).strip()):
        raise element.error(f"{attribute}={quote(text)} is not a whole number of at most 9 digits")
    return int(text)
