"""Finding a table's header, and telling which of its titles is which column."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from enum import IntEnum

from salsa.errors import InputError, listed, quote
from salsa.io.tables.durations import split_unit
from salsa.io.tables.grid import MOST_TITLE_ROWS, UNCALCULATED, Grid, key
from salsa.io.tables.layout import Layout, Renaming

_REMARK = re.compile(r"[(\[](min|mins|minutes|optional|[$€£]|eur|usd|gbp)\.?[)\]]$", re.IGNORECASE)


class Match(IntEnum):
    """How a title names a column, the surest way first."""

    OPTION = 0
    EXACT = 1
    WITH_REMARK = 2
    WITH_UNIT = 3
    SYNONYM = 4


class Header:
    """A row of titles. `candidates` has, for each column, how its best titles match and their positions."""

    def __init__(self, layout: Layout, titles: list[str], renamings: Sequence[Renaming]) -> None:
        self.layout, self.titles = layout, titles
        self._names = {key(name): name for name in layout.required + layout.optional}
        self._synonyms = {key(title): name for name, others in layout.synonyms.items() for title in others.split(",")}
        self._renamed = {
            _spelling(entry.title): name for entry in renamings if (name := entry.column_in(layout)) is not None
        }
        self.candidates: dict[str, tuple[Match, list[int]]] = {}
        for index, title in enumerate(titles):
            match, name = self._match(title)
            if name and (name not in self.candidates or match < self.candidates[name][0]):
                self.candidates[name] = match, []
            if name and match == self.candidates[name][0]:
                self.candidates[name][1].append(index)
        self.missing = [name for name in layout.required if name not in self.candidates]
        self.columns = {name: indices[0] for name, (_, indices) in self.candidates.items() if len(indices) == 1}

    def _match(self, title: str) -> tuple[Match, str | None]:
        if _spelling(title) in self._renamed:
            return Match.OPTION, self._renamed[_spelling(title)]
        forms = [key(title), key(_REMARK.sub("", title))]
        # "Staff hours" is not the column staff, but "Staff (hours)" is.
        bare = key(split_unit(title)[0])
        if title.endswith((")", "]")) or self._names.get(bare, self._synonyms.get(bare)) in self.layout.durations:
            forms.append(bare)
        for match, form in zip((Match.EXACT, Match.WITH_REMARK, Match.WITH_UNIT), forms, strict=False):
            if form in self._names:
                return match, self._names[form]
        return Match.SYNONYM, next((self._synonyms[form] for form in forms if form in self._synonyms), None)

    @property
    def hidden(self) -> set[int]:
        """The positions of the titles that the option `columns` says to ignore."""
        return {index for index, title in enumerate(self.titles) if self._renamed.get(_spelling(title)) == ""}

    def assume(self, column: str, index: int, title: str) -> None:
        """For a reader that tells a column by its own means. Errors then name it by its title."""
        self.candidates[column], self.columns[column] = (Match.SYNONYM, [index]), index
        self.titles[index : index + 1] = [title]

    def has(self, entry: Renaming) -> bool:
        return entry.column_in(self.layout) is not None and _spelling(entry.title) in map(_spelling, self.titles)

    def name_for_errors(self, column: str) -> str:
        """The file's own title, where the user would not know the column by its name."""
        if column in self.columns and self.candidates[column][0] in (Match.OPTION, Match.SYNONYM):
            return self.titles[self.columns[column]]
        return column

    def way_out(self, column: str) -> str:
        """For an error in an optional column that was only guessed from its title, which may mean something else."""
        if column not in self.layout.optional or column not in self.columns:
            return ""
        title, is_guess = self.titles[self.columns[column]], self.candidates[column][0] == Match.SYNONYM
        return f'; if this is not the column {column}, ignore it with --set columns="{title}="' if is_guess else ""

    def faults(self, table: str) -> Iterator[str]:
        """`table` is what goes before a column's name in the option `columns`."""
        if UNCALCULATED in self.titles:
            position = self.titles.index(UNCALCULATED) + 1
            yield f"the title of column {position} is a formula without a result; recalculate, and save again"
        elif self.missing:
            found = ", ".join(quote(title) for title in self.titles[:12] if title)
            example = ",".join(f"HEADER={table}{name}" for name in self.missing)
            yield (
                f"the header lacks {', '.join(self.missing)}; it has {found};"
                f' name another header with --set columns="{example}"'
            )
        for name, (match, indices) in self.candidates.items():
            if len(indices) > 1 and match < Match.WITH_UNIT:
                yield f"there are two columns {name}"
            elif len(indices) > 1 and name in self.layout.required:
                rivals = [self.titles[index] for index in indices]
                choice = f'--set columns="{rivals[0]}={table}{name}"'
                yield f"{listed(list(map(quote, rivals)))} could each be the column {name}; say which, as in {choice}"

    def guesses(self) -> Iterator[str]:
        for name, index in self.columns.items():
            if self.candidates[name][0] >= Match.WITH_UNIT:
                yield f"the column {quote(self.titles[index])} was read as {name}"

    def ignored(self) -> dict[int, str]:
        """A note for each column that has a title and is not read."""
        read = set(self.columns.values())
        titles = {index: title for index, title in enumerate(self.titles) if title and index not in read}
        notes = {index: f"the column {quote(title)} was ignored" for index, title in titles.items()}
        for name in self.layout.optional:
            if name in self.candidates and name not in self.columns:
                for index in self.candidates[name][1]:
                    notes[index] += (
                        f', as another could be {name} too; use it with --set columns="{titles[index]}={name}"'
                    )
            elif name not in self.columns and (title := resembling(name, list(titles.values()))):
                notes[self.titles.index(title)] += f"; did you mean {name}?"
        return notes


def find_header(layout: Layout, grid: Grid, renamings: Sequence[Renaming]) -> tuple[int, Header]:
    """The early row that names most of the required columns, with its position among the grid's rows."""
    if not grid.rows:
        expected = f"; expected the columns {', '.join(layout.required)}" if layout.required else ""
        raise InputError(f"{grid.place}, row 1: it is empty{expected}")
    headers = [Header(layout, titles, renamings) for _, titles in grid.rows[: MOST_TITLE_ROWS + 1]]

    def unlikeliness(position: int) -> tuple[int, bool, int]:
        header = headers[position]
        matches = [header.candidates[name][0] for name in layout.required if name in header.candidates]
        # Without required columns, the optional ones count. A title above the table has one cell.
        lacking = len(header.missing) if layout.required else -len(header.candidates) - len(header.hidden)
        return lacking, not any(header.titles[1:]), sum(match >= Match.WITH_UNIT for match in matches)

    position = min(range(len(headers)), key=unlikeliness)
    return position, headers[position]


def resembling(name: str, others: Sequence[str]) -> str | None:
    spelt = {key(other[:100]): other for other in others}
    return next((spelt[close] for close in get_close_matches(key(name), spelt, n=1, cutoff=0.8)), None)


def _spelling(title: str) -> str:
    """A title such as `#` has no letters to go by."""
    return key(title) or title
