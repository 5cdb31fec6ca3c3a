"""Variables and arrays."""

import math
import re

from salsa.errors import quote

from .. import notation
from ..elements import Element
from ..integer.statement import MOST_VARIABLES, Ranges, ranges_of
from . import names
from .builder import Builder

MOST_DIMENSIONS = 20
# With those that have no domain.
MOST_CELLS = 10_000_000
SYMBOL = re.compile(r"[^\W\d][\w-]*")


class Declarations:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.statement, self.cells = builder, builder.statement, 0
        self.originals: dict[str, Element] = {}
        self.domains: dict[Element, Ranges] = {}

    def read(self, entry: Element) -> None:
        name = entry.allow("type", "as", "size")["id"]
        if entry.attributes.get("type", "integer") not in ("integer", "symbolic"):
            raise entry.error(f"variables of type {quote(entry['type'])} are not supported, only integer and symbolic")
        if name in self.originals:
            raise entry.error(f"{quote(name)} is declared twice")
        if "as" in entry.attributes and entry["as"] not in self.originals:
            raise entry.error(f"as={quote(entry['as'])} names nothing that is declared before")
        like = self.originals[name] = self.originals[entry["as"]] if "as" in entry.attributes else entry
        is_symbolic, before = like.attributes.get("type") == "symbolic", len(self.statement.variables)
        if entry.tag == "var":
            self.builder.declare(name, self.domain(like, is_symbolic), entry)
        else:
            self.read_array(entry, like, is_symbolic)
        declared = tuple(self.statement.variables[before:])
        if entry.tag == "array" and declared:
            self.statement.rows.append(declared)
        if is_symbolic:
            self.builder.is_plain = False
            self.statement.symbolic.update(declared)

    def read_array(self, entry: Element, like: Element, is_symbolic: bool) -> None:
        name, size, arrays = entry["id"], "".join(entry["size"].split()), self.statement.arrays
        if not re.fullmatch(r"(\[[1-9][0-9]{0,17}\])+", size):
            raise entry.error(f"the size {quote(size)} is not like [4] or [9][9]")
        shape = arrays[name] = tuple(map(int, re.findall("[0-9]+", size)))
        if len(shape) > MOST_DIMENSIONS or math.prod(shape) > MOST_VARIABLES:
            raise entry.error(f"the array has more than {MOST_VARIABLES:,} variables, or {MOST_DIMENSIONS} dimensions")
        others, own = None if like.children else self.domain(like, is_symbolic), dict[str, Ranges]()
        for part in like.parts("domain") if like.children else ():
            domain = self.domain(part.allow("for"), is_symbolic)
            for word in part["for"].split():
                if word == "others":
                    others = domain
                else:
                    own |= dict.fromkeys(self.cells_of(name + word.removeprefix(like["id"]), part), domain)
        for cell in self.cells_of(name + "[]" * len(shape), entry):
            if (given := own.get(cell, others)) is not None:
                self.builder.declare(cell, given, entry)

    def cells_of(self, word: str, element: Element) -> list[str]:
        cells = names.cells(self.statement.arrays, word, element)
        self.cells += len(cells)
        if self.cells > MOST_CELLS:
            raise element.error(f"the declarations name more than the limit of {MOST_CELLS:,} cells")
        return cells

    def domain(self, element: Element, is_symbolic: bool) -> Ranges:
        if element not in self.domains:
            words = element.words()
            self.domains[element] = self.numbered(words, element) if is_symbolic else notation.ranges(words, element)
        return self.domains[element]

    def numbered(self, words: list[str], element: Element) -> Ranges:
        symbols = self.statement.symbols
        for word in words:
            if not SYMBOL.fullmatch(word):
                raise element.error(f"{quote(word)} is not a symbol, which begins with a letter")
            symbols.setdefault(word, len(symbols))
        return ranges_of((symbols[word], symbols[word]) for word in words)
