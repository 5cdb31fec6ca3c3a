"""Best-known values: reading them from a table or a dict, and finding each instance's."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from salsa import api
from salsa.errors import InputError, listed, quote
from salsa.io.formats import COMPRESSED
from salsa.lab.benching.records import levels
from salsa.lab.runs.instances import NOTES, NamedInstance
from salsa.plugin import Objective
from salsa.plugin.tables import Layout, Row, TableOptions, read_table

BestKnown = api.FileName | Mapping[str, float | Sequence[float] | None]

LAYOUT = Layout(
    "best_known",
    ("instance", "best_known"),
    synonyms={
        "instance": "file, name, file name, instance name, instance file, path",
        "best_known": "best, bks, bkv, optimum, opt, optimal, optimal value, value, objective, cost, reference,"
        " best value, best objective, best cost, best known value, best known solution, best known cost",
    },
)
LARGEST = 1e100
# The table reader advises `--set`, but in a bench that option belongs to the problem.
_ADVICE = {
    "columns": "give the two columns the titles instance and best_known",
    "decimal": "to leave no doubt, write 1234 for thousands and 1.2340 for decimals",
    "encoding": "to leave no doubt, save the file as UTF-8",
}
_ADVICE_TO_SET = re.compile(rf"[;,] [^;\n]*--set ({'|'.join(_ADVICE)})\b.*")
_SUFFIX = re.compile(r"(?<=.)\.[a-z][a-z0-9]*$")


class Entry(NamedTuple):
    name: str
    parts: list[float]
    place: str


def best_known_values(given: BestKnown, instances: Sequence[NamedInstance]) -> dict[str, Objective]:
    """By the instances' names. One without a value is left out, with a note."""
    entries = list(_from_dict(given)) if isinstance(given, Mapping) else read_entries(Path(given))
    values: dict[str, Objective] = {}
    for instance, entry in zip(instances, _match(entries, instances), strict=True):
        if entry is None or not entry.parts:
            NOTES.info("%s: there is no best-known value, so its gaps are to the best run", instance.name)
        elif _fits(entry, instance):
            values[instance.name] = entry.parts if len(entry.parts) > 1 else entry.parts[0]
    return values


def read_entries(path: Path) -> list[Entry]:
    try:
        with read_table(path, LAYOUT, TableOptions()) as table:
            entries = [
                Entry(row.text("instance", needed=True), _parts(row), f"{table.grid.place}, row {row.number}")
                for row in table
            ]
    except InputError as error:
        raise InputError(_reworded(str(error))) from None
    if not entries:
        raise InputError(f"{table.header_place}: there is no row below the header")
    for remark in table.remarks:
        NOTES.info("%s", _reworded(remark))
    return entries


def _reworded(message: str) -> str:
    return _ADVICE_TO_SET.sub(lambda match: f"; {_ADVICE[match[1]]}", message)


def _parts(row: Row) -> list[float]:
    if row.says_nothing("best_known"):
        return []
    # Each part of a list is read as if it were the whole cell, with the table's decimal mark.
    column, texts = row.table.columns["best_known"], row.text("best_known").split("|")
    rows = [Row(row.table, row.number, [*row.cells[:column], text.strip()]) for text in texts] if texts[1:] else [row]
    return [_plain(each.real("best_known", None, -LARGEST, LARGEST)) for each in rows]


def _from_dict(given: Mapping[Any, Any]) -> Iterator[Entry]:
    for name, value in given.items():
        place = f"best_known[{quote(str(name))}]"
        parts = [] if value is None else list(value) if isinstance(value, list | tuple) else [value]
        if not all(isinstance(part, Real) and not isinstance(part, bool) and math.isfinite(part) for part in parts):
            raise InputError(f"{place}: {value!r:.60} is not a finite number, or a list of them")
        yield Entry(str(name), [_plain(float(part)) for part in parts], place)


def _plain(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _fits(entry: Entry, instance: NamedInstance) -> bool:
    """What a problem makes of any score shows how many parts its objective has."""
    try:
        width = len(levels(instance.problem.objective(instance.instance.data, 0.0)))
    except (ArithmeticError, ValueError):  # 0 need not be a possible score.
        return True
    if width == 0:
        NOTES.info("%s: there is no objective, so the best-known value was ignored", instance.name)
    elif len(entry.parts) > width:
        raise InputError(
            f"{entry.place}: the value has {len(entry.parts)} parts, but the objective of {instance.name} has {width}"
        )
    elif len(entry.parts) < width:
        advice = "give them all, as in 12|4.5"
        NOTES.info("%s: gaps ignore the parts of the objective that the value lacks; %s", entry.place, advice)
    return width > 0


def _match(entries: Sequence[Entry], instances: Sequence[NamedInstance]) -> Iterator[Entry | None]:
    """An entry goes to the instance that it names best. Any doubt is refused, as a wrong value would go unnoticed."""
    by_stem = defaultdict(list)
    for entry in entries:
        by_stem[_steps(entry.name)[0].partition(".")[0]].append(entry)
    likenesses = [
        [
            (likeness, entry)
            for entry in by_stem[_steps(instance.name)[0].partition(".")[0]]
            if (likeness := _likeness(entry.name, instance))
        ]
        for instance in instances
    ]
    closest: dict[str, tuple[int, ...]] = {}
    for likeness, entry in (pair for pairs in likenesses for pair in pairs):
        closest[entry.name] = max(likeness, closest.get(entry.name, likeness))
    owners: dict[str, NamedInstance] = {}
    for instance, pairs in zip(instances, likenesses, strict=True):
        own = [(likeness, entry) for likeness, entry in pairs if likeness == closest[entry.name]]
        top = max((likeness for likeness, _ in own), default=None)
        best = [entry for likeness, entry in own if likeness == top and entry.parts]
        for entry in best:
            if entry.parts != best[0].parts:
                raise InputError(f"{entry.place}: {instance.name} already has another value, from {best[0].place}")
            if (owner := owners.setdefault(entry.name, instance)).digest != instance.digest:
                both = listed([owner.name, instance.name])
                raise InputError(f"{entry.place}: {quote(entry.name)} fits both {both}; add the folder or the suffix")
        yield best[0] if best else None


def _likeness(name: str, instance: NamedInstance) -> tuple[int, ...] | None:
    """Higher for more folders in common, and then for a closer spelling. None for another instance's name."""
    (file, *folders), (own_file, *own_folders) = _steps(name), _steps(instance.name)
    # Only one side may lose its suffix: logistics.a is not logistics.d.
    if file != own_file and file != _SUFFIX.sub("", own_file) and own_file != _SUFFIX.sub("", file):
        return None
    for path in (path for source in instance.files[:1] for path in (source.absolute(), source.absolute().parent)):
        if _steps(str(path))[0] == own_file:
            own_folders = _steps(str(path))[1:]
            break
    common = sum(takewhile(bool, map(str.__eq__, folders, own_folders)))
    return common, file == own_file, name == instance.name


def _steps(name: str) -> list[str]:
    """The file's name without any suffix of compression, and then its folders from the inside out."""
    file, *folders = [step for step in re.split(r"[/\\]", name.casefold()) if step not in ("", ".")][::-1] or [""]
    stem, dot, suffix = file.rpartition(".")
    return [stem if stem and dot + suffix in COMPRESSED else file, *folders]
