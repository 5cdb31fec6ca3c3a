"""Telling the formats by their first lines."""

import re
from collections.abc import Sequence

from .rows import is_numbers

# OR-Library has a name and a description before the numbers.
MOST_TITLES = 2
# A line with so many values may be cut short by the end of a file's opening.
LONG_LINE = 200

TAILLARD_TITLE = re.compile(r"nb\.? of jobs\b", re.IGNORECASE)
_PSPLIB = re.compile(r"file with basedata\s*:|jobs\s*\(incl\. supersource", re.IGNORECASE)


def likely_formats(texts: Sequence[str]) -> list[str]:
    """From the first few lines that are no comments."""
    if any(map(_PSPLIB.match, texts)):
        return ["psplib"]
    if any(map(TAILLARD_TITLE.match, texts[: MOST_TITLES + 1])):
        return ["taillard"]
    titles = next((position for position, text in enumerate(texts) if is_numbers(text)), len(texts))
    if titles > MOST_TITLES or len(texts) < titles + 2:
        return []
    header, first, second = (text.split() for text in [*texts[titles:], ""][:3])
    values = [int(word) for word in [*header[:2], *first] if word.removeprefix("-").isdecimal() and len(word) < 12]
    # A third value is the mean number of machines of an operation. In DIMACS, a 0 stands there.
    if len(values) != 2 + len(first) or len(header) not in (2, 3, 6) or (header[2:] == ["0"]):
        return []
    width, row, is_pair = values[1], values[2:], len(header) == 2
    fits = {
        "jobshop": is_pair and (len(row) % 2 == 0 or len(row) > LONG_LINE) and max(row[::2]) <= width,
        "taillard": len(header) != 3 and (len(row) == width == len(second) or width >= len(row) > LONG_LINE),
        "fjsplib": len(header) <= 3 and _is_flexible_job(row, width),
        "patterson": is_pair and not titles and (width == 0 or (len(row) == width and len(second) > width + 1)),
    }
    return [name for name, does in fits.items() if does]


def begins_with_pairs(texts: Sequence[str]) -> bool:
    """As OR-Library's files for crew scheduling do, and only the tiniest shops."""
    widths = [len(text.split()) for text in texts[:3]]
    return widths[:2] == [2, 2] and max(widths) <= 3


def _is_flexible_job(row: Sequence[int], machines: int) -> bool:
    end = 1
    for _ in range(row[0]):
        if end >= len(row):
            return len(row) > LONG_LINE
        first, end = end + 1, end + 1 + 2 * row[end]
        if end <= first or max(row[first:end:2], default=0) > machines:
            return False
    return row[0] > 0 and (end == len(row) or end > len(row) > LONG_LINE)
