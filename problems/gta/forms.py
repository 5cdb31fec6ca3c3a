"""A form's export, as Google Forms, Microsoft Forms and Qualtrics write it: its table, its columns and its rows."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from itertools import zip_longest
from pathlib import Path

import attrs
from dateutil import parser

from salsa.errors import InputError, listed, quote
from salsa.plugin.tables import Book, Layout, Row, Table, TableOptions, key, table_names

from .answers import CourseTitles, cells_at, holds_levels, split_title

# As keys, the most telling first.
TIMESTAMPS = ("lastmodifiedtime", "timestamp", "completiontime", "recordeddate", "enddate", "submittedat")
MOST_HEADER_ROWS = 4

_HOURS = r"\b(hours?|hrs|capacity|load|workload)\b"
_LEAST = r"\b(min|minimum|least|fewest)\b"
# What a question must contain, and what it must not, to be taken for a column.
_QUESTIONS = {
    "gta": (r"\bname\d?\b", r"\b(first|last|given|family|user|course|advis[eo]r|supervisor|professor|instructor)\b"),
    "min_load": (f"{_LEAST}.*{_HOURS}|{_HOURS}.*{_LEAST}", "$^"),
    "busy": (r"\b(busy|unavailable|not available|conflicts?)\b", "$^"),
    "enrolled": (r"\benrolled\b|\bcourses\b.*\btaking\b", r"\b(program|programme|degree|year)\b"),
    "qualifications": (r"\b(qualifications?|skills|certifications?)\b", "$^"),
    "capacity": (_HOURS, rf"{_LEAST}|\b(office|credit)\b"),
}
_NO_NAME = ("", "anonymous")


def find_form(path: Path, options: TableOptions) -> str | None:
    """The table that stands in for `preferences` or `gtas`, if one of them is missing."""
    names = {key(name): name for name in tables_in(path)}
    if "preferences" in names:
        return None if "gtas" in names else names["preferences"]
    others = [name for plain, name in names.items() if plain != "courses"]
    forms, unreadable = [], []
    for name in others:
        layout = Layout(name, ())
        try:
            book = Book(path, [layout], attrs.evolve(options, columns="auto", timezone="none"))
        except InputError:
            unreadable.append(name)
            continue
        book.remarks.clear()
        forms += [name] * _is_form(book[layout], needs_timestamp=key(name) == "gtas")
    if len(forms) > 1:
        raise InputError(
            f"{path}: {listed(list(map(quote, forms)))} could each hold the preferences;"
            " remove all but one, or call that one preferences"
        )
    # Reading the only table that could be the form says what is wrong with it.
    return next(iter(forms or (unreadable if len(others) == 1 else [])), None)


def tables_in(path: Path) -> list[str]:
    """None, if the path is no folder or workbook: `Book` then says what is wrong with it."""
    try:
        return table_names(path)
    except OSError:
        return []


def _is_form(table: Table, needs_timestamp: bool) -> bool:
    """A plan or a copy of the courses has a column `course`."""
    titles = set(map(key, table.header))
    if "course" in titles or not titles.isdisjoint(TIMESTAMPS):
        return "course" not in titles
    columns = zip_longest(*(cells for _, cells in table.body), fillvalue="")
    return not needs_timestamp and sum(map(holds_levels, columns)) >= 2


def settle_header(table: Table, titles: CourseTitles) -> None:
    """Qualtrics has a row of codes above the questions, and in CSV a row of JSON below them."""
    rows = [(table.header_row, table.header), *table.body]
    position = max(
        range(min(MOST_HEADER_ROWS, len(rows))), key=lambda at: len(set(map(titles.within, rows[at][1])) - {None})
    )
    # An answer that lists courses is no header.
    if position and not any(re.fullmatch(r"[\d.,]+", cell) and not titles.plain(cell) for cell in rows[position][1]):
        (table.header_row, table.header), table.body = rows[position], rows[position + 1 :]
    table.body = [(number, cells) for number, cells in table.body if not cells[0].startswith('{"ImportId"')]


def guess_columns(table: Table, titles: CourseTitles, layout: Layout, known: Collection[str] = ()) -> list[int]:
    """Find the columns of the layout among the questions. Returns those that make up a GTA's name.

    `known` has the GTAs' names, if another table lists them.
    """
    taken = {*table.columns.values(), *table.titles.hidden}
    courses = {index for index, title in enumerate(table.header) if titles.within(title)}
    grids = {split_title(table.header[index])[0] for index in courses} - {""}
    free = {
        index: title
        for index, title in enumerate(table.header)
        if index not in taken | courses and split_title(title)[0] not in grids
    }
    for column, (wanted, unwanted) in _QUESTIONS.items():
        if column in table.columns or column not in layout.required + layout.optional:
            continue
        usual = {key(title) for title in (column, *layout.synonyms.get(column, "").split(","))} - {""}
        exact = [index for index, title in free.items() if key(title) in usual]
        asked = [index for index, title in free.items() if _has(title, wanted) and not _has(title, unwanted)]
        found = _best_names(table, exact + asked, known) if column == "gta" else exact or asked
        if len(found) == 1:
            _assume(table, column, found[0])
            del free[found[0]]
        elif found and column in layout.required:
            rivals = listed([quote(free[index]) for index in found])
            choice = f'--set columns="{free[found[0]]}={column}"'
            table.refuse(f"{rivals} could each be the column {column}; say which, as in {choice}")
        elif column == "capacity":
            _refuse_lack(table, column, free)
    return [table.columns["gta"]] if "gta" in table.columns else _name_parts(table, free)


def _has(title: str, pattern: str) -> bool:
    return re.search(pattern, title[:1000].replace("_", " "), re.IGNORECASE | re.DOTALL) is not None


def _best_names(table: Table, indices: list[int], known: Collection[str]) -> list[int]:
    """Microsoft Forms has its own column Name, which is empty unless people had to sign in."""

    def merit(index: int) -> tuple[int, int]:
        names = [name for name in cells_at(table, index) if name.lower() not in _NO_NAME]
        return sum(name in known for name in names), len(names)

    return [max(indices, key=merit)] if indices and (any(merit(i)[1] for i in indices) or not table.body) else []


def _assume(table: Table, column: str, index: int) -> None:
    table.titles.assume(column, index, table.header[index])
    if key(table.header[index]) != key(column):
        table.remarks.append(f"{table.grid.place}: the column {quote(table.header[index])} was read as {column}")


def _name_parts(table: Table, free: Mapping[int, str]) -> list[int]:
    """A first and a last name, or else an address."""
    for patterns in ((r"\b(first|given) ?name", r"\b((last|family) ?|sur)name"), (r"\be-?mail\b",)):
        found = [_best_names(table, [i for i in free if _has(free[i], pattern)], ()) for pattern in patterns]
        if all(found):
            parts = listed([quote(free[index]) for (index,) in found])
            table.remarks.append(f"{table.grid.place}: the names of the GTAs were taken from {parts}")
            return [index for (index,) in found]
    _refuse_lack(table, "gta", free)
    return []


def _refuse_lack(table: Table, column: str, free: Mapping[int, str]) -> None:
    others = [quote(title) for index, title in free.items() if title and cells_at(table, index)][-12:]
    has = f"; it has {', '.join(others)}" if others else ""
    table_too = ", or add a table gtas" if column == "capacity" else ""
    table.refuse(f'the header lacks {column}{has}; name another header with --set columns="HEADER={column}"{table_too}')


def timestamp_columns(table: Table) -> list[int]:
    positions = {key(title): index for index, title in enumerate(table.header)}
    return [positions[title] for title in TIMESTAMPS if title in positions]


def latest_answers(table: Table, name_columns: Sequence[int], order: str) -> list[tuple[str, Row]]:
    """Each GTA's last finished answer. `order` is the option `dates`."""
    answers: dict[str, list[Row]] = defaultdict(list)
    for row in filter(_is_finished, table):
        name = " ".join(row.text(index, needed=True) for index in name_columns)
        # An answer without a name is still read, for its other errors.
        name = row.label(name_columns[0], "GTA", name) if name_columns and row.is_sound(*name_columns) else ""
        answers[name].append(row)
    latest = [("", row) for row in answers.pop("", [])]
    for name, rows in answers.items():
        last, how = _latest(table, rows, order) if rows[1:] else (rows[0], "")
        latest.append((name, last))
        if earlier := [str(row.number) for row in rows if row is not last]:
            table.remarks.append(
                f"{table.grid.place}, row {last.number}: this answer of {name} {how},"
                f" and replaces {'those in rows' if earlier[1:] else 'that in row'} {listed(earlier)}"
            )
    _note_addresses(table, answers)
    return latest


def _is_finished(row: Row) -> bool:
    cells = dict(zip(row.table.header, map(str.lower, row.cells), strict=False))
    is_trial = "preview" in (cells.get("Distribution Channel"), cells.get("DistributionChannel"))
    if is_trial or cells.get("Finished") in ("false", "0"):
        what = "a preview" if is_trial else "not finished"
        row.table.report.remarks.append(
            f"{row.table.grid.place}, row {row.number}: the answer is {what}, and was ignored"
        )
        return False
    return True


def _latest(table: Table, rows: list[Row], order: str) -> tuple[Row, str]:
    """By time, where the order of day and month is known or makes no difference. Otherwise by position."""
    columns = timestamp_columns(table)
    stamps = [next(filter(None, map(row.text, columns)), "") for row in rows]
    dates = [found for i in columns for cell in cells_at(table, i) if (found := re.match(r"(\d\d?)\D(\d\d?)\D", cell))]
    day_first = {"dmy": [True], "mdy": [False], "ymd": [False]}.get(order) or [
        first for first in (True, False) if all(int(date[2 if first else 1]) <= 12 for date in dates)
    ]
    try:
        times = [[_time(stamp, first, order == "ymd") for stamp in stamps] for first in day_first]
    except (ValueError, OverflowError):
        times = []
    last = {max(range(len(rows)), key=lambda at: (each[at], at)) for each in times}
    if len(last) == 1:
        return rows[last.pop()], "is the latest"
    return rows[-1], "stands last" + " (to go by its time, use --set dates=dmy or mdy)" * bool(last)


def _time(stamp: str, day_first: bool, year_first: bool) -> datetime:
    day_first = day_first and not re.match(r"\d{4}", stamp)
    return parser.parse(stamp[:100], dayfirst=day_first, yearfirst=year_first, ignoretz=True)


def _note_addresses(table: Table, answers: Mapping[str, list[Row]]) -> None:
    """Names decide who is who, so say where the addresses disagree."""
    columns = [index for index, title in enumerate(table.header) if _has(title, r"\be-?mail\b")]
    owners: dict[str, str] = {}
    for name, rows in answers.items():
        cells = (next((row.cells[i] for i in columns if "@" in "".join(row.cells[i : i + 1])), "") for row in rows)
        addresses, place = sorted({cell.lower() for cell in cells} - {""}), f"{table.grid.place}, row {rows[-1].number}"
        if addresses[1:]:
            table.remarks.append(f"{place}: {name} answered from {listed(addresses)}, and was taken for one GTA")
        for address in addresses:
            if owners.setdefault(address, name) != name:
                table.remarks.append(f"{place}: {name} and {owners[address]} share {address}, but count as two GTAs")


def note_ignored(table: Table, read: Collection[int]) -> None:
    """One note for all, since an export has many columns of its own."""
    for index in list(table.ignored):
        table.mark_read(index)
    unread = (index for index in range(len(table.header)) if index not in read and cells_at(table, index))
    if titles := [quote(table.header[index]) for index in unread]:
        were = f"columns {listed(titles)} were" if titles[1:] else f"column {titles[0]} was"
        table.remarks.append(f"{table.grid.place}: the {were} ignored")
