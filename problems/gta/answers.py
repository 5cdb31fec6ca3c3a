"""Preferences, from a table that may be a form's export: which column is which course, and what an answer means."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from salsa.errors import InputError, listed, quote, suggest
from salsa.plugin.tables import Row, Table, key

from .instance import HIGHEST_PREFERENCE

_NUMBER = r"(\d+(?:[.,]\d\d?)?)"
# The words have no digit, so 10-20 is refused. They stand apart from the number, so a rank such as 1st is too.
_WITH_WORDS = re.compile(
    rf"{_NUMBER}(?:[-\u2013\u2014:=.()\s]+|(?=h))[^\W\d_]\D*|[^\W\d_]\D*(?:\({_NUMBER}\)|[-\u2013:=] {_NUMBER})"
)
_LEVEL = re.compile(r"[0-5]([.,]\d*)?")
# A grid's title is its question and then its row, in the ways of Google Forms, Qualtrics and Microsoft Forms.
_GRID_TITLE = re.compile(r"(.*)\[(.+)\]|(.*) - (.+)|(.*[.?:])(.+)", re.DOTALL)
LONGEST_TEXT = 1000


def by_key(names: Collection[str]) -> dict[str, str]:
    """The names by their letters and digits, as far as those tell them apart."""
    likeness = Counter(map(key, names))
    return {key(name): name for name in names if likeness[key(name)] == 1}


def number_in(text: str) -> str | None:
    """That of an answer such as `5 - Love it`, `Love it (5)` or `20 hours`."""
    match = _WITH_WORDS.fullmatch(text[:LONGEST_TEXT])
    return match[match.lastindex or 0].replace(",", ".") if match else None


def holds_levels(cells: Iterable[str]) -> bool:
    found = [bool(_LEVEL.fullmatch(number_in(cell) or cell)) for cell in cells if cell]
    return any(found) and 2 * sum(found) >= len(found)


def cells_at(table: Table, index: int) -> list[str]:
    return [cells[index] for _, cells in table.body if index < len(cells) and cells[index]]


class CourseTitles:
    """Tells the course that a column's title names. In a form, the course may stand among other words."""

    def __init__(self, courses: Collection[str], is_form: bool) -> None:
        self.courses, self.is_form, self._loosely = courses, is_form, by_key(courses)

    def plain(self, title: str) -> str | None:
        return title if title in self.courses else self._loosely.get(key(title))

    def within(self, title: str) -> str | None:
        if course := self.plain(title):
            return course
        if not (self.is_form or title.endswith("]")):
            return None
        _, part = split_title(title)
        return (
            self.plain(part) or self._among_words(part) or (None if title.endswith("]") else self._among_words(title))
        )

    def _among_words(self, text: str) -> str | None:
        """The longest name at each place, so that CS 101 Lab is not also CS 101."""
        words, found, start = re.findall(r"[^\W_]+", text[-LONGEST_TEXT:].casefold()), set(), 0
        while start < len(words):
            ends = [end for end in range(start + 1, start + 9) if "".join(words[start:end]) in self._loosely]
            if ends:
                found.add(self._loosely["".join(words[start : ends[-1]])])
            start = ends[-1] if ends else start + 1
        return found.pop() if len(found) == 1 else None


def split_title(title: str) -> tuple[str, str]:
    """The question, which may be empty, and the part that would name a course."""
    match = _GRID_TITLE.fullmatch(title[-LONGEST_TEXT:])
    question, part = [group for group in match.groups() if group is not None] if match else ("", title)
    return question.strip(), part.strip()


def course_columns(table: Table, titles: CourseTitles) -> dict[int, str]:
    """Another column is left alone if it holds, say, addresses, and refused if it seems to rate an unknown course."""
    taken = {*table.columns.values(), *table.titles.hidden}
    free = {index: title for index, title in enumerate(table.header) if index not in taken}
    named: dict[str | None, list[int]] = defaultdict(list)
    for index, title in free.items():
        named[titles.within(title)].append(index)
    others, columns = named.pop(None, []), {}
    for course, indices in named.items():
        if len(indices) > 1:
            # A form may ask more about a course than how much one likes it.
            rated = [i for i in indices if titles.plain(free[i]) or holds_levels(cells_at(table, i))] or indices
            if len(rated) > 1:
                way_out = "" if free[rated[0]] == free[rated[-1]] else f"; {_way_to_ignore(free[rated[-1]])}"
                table.refuse(f"there are two columns for {course}{way_out}")
            indices[:] = rated
        columns[indices[0]] = course or ""
    questions = {split_title(free[index])[0] for index in columns}
    for index in others:
        question, part = split_title(title := free[index])
        is_like_them = not titles.is_form or (question in questions and bool(question or re.search(r"\d", part)))
        # A first column without a title holds row numbers. A course whose name was refused may be this one.
        if is_like_them and (title or index) and "" not in titles.courses and holds_levels(cells_at(table, index)):
            name, way_out = (part, f"; {_way_to_ignore(title)}") if titles.is_form else (title, "")
            table.refuse(f"{quote(name)} is not a known course{suggest(name, titles.courses)}{way_out}", index)
    _note_guesses(table, {index: course for index, course in columns.items() if not titles.plain(free[index])})
    return dict(sorted(columns.items()))


def _way_to_ignore(title: str) -> str:
    return f'to ignore a column, use --set columns="{title}="'


def _note_guesses(table: Table, columns: dict[int, str]) -> None:
    """One note does for all columns that have their course's very name after the question."""
    alike = [index for index, course in columns.items() if key(split_title(table.header[index])[1]) == key(course)]
    for index in sorted(columns.keys() - alike[1:]):
        more = f", and {len(alike) - 1} more likewise" if alike[1:] and index == alike[0] else ""
        table.remarks.append(
            f"{table.grid.place}: the column {quote(table.header[index])} was read as the preferences"
            f" for {columns[index]}{more}"
        )


def parse_scale(text: str) -> dict[str, float]:
    """The option `answers`, such as `Love it=5, Never=0`."""
    if text.lower() == "auto":
        return {}
    entry = r"\s*([^=]+)=\s*(0|[1-4](?:\.\d+)?|5)\s*(?:[,;]|$)"
    if not re.fullmatch(f"(?:{entry})+", text):
        raise InputError(f"option answers must be ANSWER=0 to 5, or several with commas between, not {quote(text)}")
    return {_plain(answer): float(level) for answer, level in re.findall(entry, text)}


def _plain(answer: str) -> str:
    return " ".join(answer.casefold().split())


def read_levels(
    rows: list[tuple[str, Row]], columns: dict[int, str], scale: dict[str, float]
) -> dict[str, dict[str, float]]:
    """Each GTA's preferences. Answers in words get one note, or one error, for the whole table."""
    numbered: dict[str, float] = {}
    unknown: dict[str, tuple[Row, int]] = {}

    def level(row: Row, column: int) -> float:
        text = row.text(column)
        if scale and _plain(text) in scale:
            return scale[_plain(text)]
        if not text or text == "0":
            return 0
        if not text.isdecimal() and (number := number_in(text)):
            found = numbered[text] = float(number)
        elif not any(map(str.isalpha, text)):
            found = row.real(column, low=0, high=HIGHEST_PREFERENCE)
        else:
            unknown.setdefault(text, (row, column))
            return 0
        if found and not 1 <= found <= HIGHEST_PREFERENCE:
            row.refuse(column, f"is neither from 1 to {HIGHEST_PREFERENCE}, nor 0 for never")
        return found

    levels = {
        name: {course: found for index, course in columns.items() if (found := level(row, index))} for name, row in rows
    }
    if unknown:
        (row, column), *_ = unknown.values()
        words = list(unknown)[:12]
        also = f", nor {'are' if words[2:] else 'is'} {listed(list(map(quote, words[1:])))}" if words[1:] else ""
        example = ",".join(f"{word[:60]}=N" for word in words)
        row.refuse(column, f'is not a number{also}; give N from 1 to 5, or 0 for never, in --set answers="{example}"')
    if numbered:
        table, ranked = rows[0][1].table, sorted(numbered, key=numbered.__getitem__)
        shown = [f"{quote(text)} as {numbered[text]:g}" for text in dict.fromkeys((ranked[-1], ranked[0]))]
        table.report.remarks.append(
            f"{table.grid.place}: answers were read by their numbers, {listed(shown)}, and {HIGHEST_PREFERENCE} is the"
            ' best; if that is wrong, use --set answers="ANSWER=N,..."'
        )
    return levels
