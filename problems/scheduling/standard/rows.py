"""The lines of a file without its comments, for readers that may each have a try at them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from salsa.errors import InputError
from salsa.plugin import Lines

from ..instance import LARGEST_NUMBER

# Also the rules that OR-Library and PSPLIB draw across the page.
_COMMENT = re.compile(r"#.*|^\+{3}.*|^[-*=]{3,}+(?=\s*+(#|$))")
_NUMBERS = re.compile(r"[0-9][-+0-9.,\s]*")

# A line's number, and its text.
Row = tuple[int, str]


def without_comments(lines: Iterable[Row]) -> list[Row]:
    """With single spaces between the words."""
    return [(number, text) for number, line in lines if (text := " ".join(_COMMENT.sub("", line.strip()).split()))]


def is_numbers(text: str) -> bool:
    return bool(_NUMBERS.fullmatch(text))


class Rows:
    """Each is given once. Errors name the line of the last given, and `lines` has their other helpers."""

    def __init__(self, lines: Lines, rows: Sequence[Row]) -> None:
        self.lines, self.remarks, self._rest = lines, list(lines.remarks), iter(rows)
        # For errors that show only when all is read.
        self.task_lines: list[int] = []
        self.number = lines.number = 1

    def __iter__(self) -> Iterator[str]:
        for number, text in self._rest:
            self.number = self.lines.number = number
            yield text

    def take(self, what: str) -> str:
        if (text := next(iter(self), None)) is None:
            raise self.error(f"the file ends before {what}")
        return text

    def words(self, what: str, count: int, fields: str) -> list[str]:
        if len(words := self.take(what).split()) != count:
            raise self.error(f"{what} needs {count:,} values ({fields}), but the line has {len(words):,}")
        return words

    def whole(self, word: str, name: str, low: int = 0, high: int = LARGEST_NUMBER) -> int:
        if len(word) < 10 and word.isdecimal() and low <= (value := int(word)) <= high:
            return value
        return self.lines.whole(word, name, low, high)

    def finish(self, last: str) -> None:
        if next(iter(self), None):
            raise self.error(f"the file should end with {last}, before this line; it may hold only one instance")

    def error(self, message: str, line: int = 0) -> InputError:
        return self.lines.error(message, line or self.number)

    def remark(self, message: str, line: int = 0) -> None:
        self.remarks.append(str(self.error(message, line)))
