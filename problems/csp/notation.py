"""What the two versions of XCSP share: numbers, domains and tuples."""

import re
from collections.abc import Iterable

from salsa.errors import quote
from salsa.kernel import Ints
from salsa.plugin import integers

from .elements import MOST_WORDS, Element
from .integer.statement import Ranges, ranges_of
from .network import ANY

NUMBER = r"[+-]?[0-9]{1,18}"
INTERVAL = re.compile(rf"({NUMBER})(?:\.\.({NUMBER}))?")
_PUNCTUATION = str.maketrans("(),|", "    ")


def ranges(words: Iterable[str], element: Element) -> Ranges:
    ends = []
    for word in words:
        match = INTERVAL.fullmatch(word)
        if not match or int(match[1]) > int(match[2] or match[1]):
            raise element.error(f"{quote(word)} is neither a whole number nor a range such as 0..9")
        ends.append((int(match[1]), int(match[2] or match[1])))
    return ranges_of(ends)


def size_of(domain: Ranges) -> int:
    return sum(last - first + 1 for first, last in domain)


def values_in(domain: Ranges) -> list[int]:
    return [value for first, last in domain for value in range(first, last + 1)]


def tuples(element: Element, text: str, arity: int, within: str, between: str) -> Ints:
    """Rows of so many numbers or stars. `within` and `between` are patterns for what parts values, and rows."""
    value = rf"(?:{NUMBER}|\*)"
    row = rf"\s*{value}(?:{within}{value}){{{min(arity, MOST_WORDS) - 1}}}\s*"
    # Without the atomic group, early releases of Python 3.11 end the match inside the row that fails.
    good = re.match(rf"(?:(?>{row}(?:{between}|\Z)))*+", text)
    if good and good.end() < len(text):
        wrong = re.split(between, text[good.end() :], maxsplit=1)[0]
        raise element.error(f"{quote(wrong.strip())} is not a tuple of {arity} whole numbers")
    return integers(text.translate(_PUNCTUATION).replace("*", str(ANY))).reshape(-1, arity)
