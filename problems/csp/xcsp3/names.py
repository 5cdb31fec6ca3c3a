"""The cells of arrays, and compact lists of them such as x[][2..4]."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from salsa.errors import quote, suggest

from ..elements import MOST_WORDS, Element
from ..network import Network
from .builder import XcspStatement

Shapes = Mapping[str, tuple[int, ...]]
_INDEX = re.compile(r"\[(?:([0-9]{1,9})(?:\.\.([0-9]{1,9}))?)?\]")


def is_compact(word: str) -> bool:
    return "[]" in word or ".." in word


def spans(arrays: Shapes, word: str, element: Element) -> list[range]:
    """The indices that a compact list takes in each dimension."""
    array, indices = word.partition("[")[0], _INDEX.findall(word)
    shape = arrays.get(array, ())
    if not shape or len(indices) != len(shape) or _INDEX.sub("", word) != array:
        raise element.error(f"{quote(word)} names no cells of a declared array")
    found = [
        range(int(first), int(last or first) + 1) if first else range(size)
        for (first, last), size in zip(indices, shape, strict=True)
    ]
    if any(not span or span.stop > size for span, size in zip(found, shape, strict=True)):
        raise element.error(f"{quote(word)} is not within the array's size, {''.join(f'[{n}]' for n in shape)}")
    return found


def cells(arrays: Shapes, word: str, element: Element) -> list[str]:
    return cell_names(word.partition("[")[0], spans(arrays, word, element))


def cell_names(array: str, indices: Sequence[range]) -> list[str]:
    return list(map("".join, product([array], *([f"[{index}]" for index in span] for span in indices))))


def row_length(arrays: Shapes, word: str, element: Element) -> int:
    """Of a compact list that stands for a matrix."""
    written = zip(spans(arrays, word, element), _INDEX.findall(word), strict=True)
    lengths = [len(span) for span, (first, last) in written if last or not first]
    if len(lengths) != 2:
        raise element.error(f"{quote(word)} is not a matrix, which has two dimensions")
    return lengths[1]


def variables(model: Network | XcspStatement, words: Sequence[str], element: Element) -> list[int]:
    """In a compact list, the cells without a domain are passed over."""
    return [number for number in with_holes(model, words, element) if number is not None]


def with_holes(model: Network | XcspStatement, words: Sequence[str], element: Element) -> Iterator[int | None]:
    """Like `variables`, but with None for each cell without a domain."""
    length = 0
    for word in words:
        if word not in model.numbers and not is_compact(word):
            raise element.error(f"there is no variable {quote(word)}{suggest(word, list(model.numbers)[:1000])}")
        names = [word] if word in model.numbers else cells(model.arrays, word, element)
        if (length := length + len(names)) > 2 * MOST_WORDS:
            raise element.error(f"the list has more than {2 * MOST_WORDS:,} variables")
        yield from map(model.numbers.get, names)
