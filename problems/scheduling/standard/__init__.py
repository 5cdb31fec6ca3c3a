"""The field's own files, told by their content: job shops, FJSPLIB, PSPLIB and Patterson's projects."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

import attrs

from salsa.errors import InputError, listed
from salsa.plugin import Lines, read_opening

from ..instance import Workload
from ..options import AUTO, FORMATS, Options
from ..validation import TaskError, completed
from . import projects, shops
from .rows import Row, Rows, is_numbers, without_comments
from .shapes import TAILLARD_TITLE, begins_with_pairs, likely_formats
from .writing import write

__all__ = ["read", "recognises", "write"]

MOST_MEGABYTES = 50
TELLING_LINES = 8

_READERS: dict[str, Callable[[Rows], Workload]] = {
    "jobshop": shops.read_jobshop,
    "taillard": shops.read_taillard,
    "fjsplib": shops.read_fjsplib,
    "psplib": projects.read_psplib,
    "patterson": projects.read_patterson,
}
_SUFFIXES = {
    ".jsp": "jobshop",
    ".jss": "jobshop",
    ".fjs": "fjsplib",
    ".sm": "psplib",
    ".mm": "psplib",
    ".rcp": "patterson",
}
_ORLIB_TITLE = re.compile(r"instance \S+$", re.IGNORECASE)


def recognises(path: Path) -> bool:
    if not path.is_file():
        return False
    texts = [text for _, text in without_comments(enumerate(read_opening(path).split("\n")))[:TELLING_LINES]]
    if likely_formats(texts) and not begins_with_pairs(texts):
        return True
    # Comments may fill the opening, and a damaged file is best refused by its reader.
    return bool(_by_suffix(path)) and (not texts or is_numbers(texts[0]))


def read(path: Path, options: Options) -> Workload:
    """Of the options, only `format` and `encoding` count here."""
    lines = Lines(path, MOST_MEGABYTES, options.encoding)
    content = without_comments((lines.number, line) for line in lines)
    if not content:
        raise lines.error("the file is empty, or has only comments")
    _check_single(lines, content)
    if options.format == AUTO:
        rows, draft = _read_any(lines, content)
    else:
        rows = Rows(lines, content)
        is_jobshop = options.format == "jobshop"
        draft = shops.read_jobshop(rows, is_named=True) if is_jobshop else _READERS[options.format](rows)
    try:
        return completed(attrs.evolve(draft, remarks=tuple(rows.remarks)))
    except TaskError as error:
        raise rows.error(str(error), rows.task_lines[error.task]) from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _by_suffix(path: Path) -> str | None:
    """Also before one such as .gz or .txt."""
    return next((_SUFFIXES[suffix] for suffix in map(str.lower, path.suffixes[:-3:-1]) if suffix in _SUFFIXES), None)


def _check_single(lines: Lines, content: Sequence[Row]) -> None:
    for title in (_ORLIB_TITLE, TAILLARD_TITLE):
        if len(starts := [number for number, text in content if title.match(text)]) > 1:
            cause = f"the second of {len(starts)} instances begins here; save the one to be solved in a file of its own"
            raise lines.error(cause, starts[1])


def _read_any(lines: Lines, content: Sequence[Row]) -> tuple[Rows, Workload]:
    """In the one format that fits the whole file. If none does, the error is that of the likeliest."""
    likely, hinted = likely_formats([text for _, text in content[:TELLING_LINES]]), _by_suffix(lines.path)
    readings, faults = {}, {}
    for name in FORMATS:
        rows = Rows(lines, content)
        try:
            readings[name] = rows, _READERS[name](rows)
        except InputError as error:
            faults[name] = rows.number, error
    if hinted in readings:
        return readings[hinted]
    if len(readings) > 1:
        choices = " or ".join(readings)
        raise lines.error(
            f"the file fits the formats {listed(list(readings))}; say which with --set format={choices}", 1
        )
    if readings:
        ((name, (rows, draft)),) = readings.items()
        if hinted in likely:
            rows.remark(
                f"the file was read in the format {name}, as it does not fit {hinted}, which its name suggests", 1
            )
        return rows, draft
    if likely or hinted:
        raise faults[max(FORMATS, key=lambda name: (name in likely, name == hinted, faults[name][0]))][1]
    cause = f"the file fits none of the formats {listed(FORMATS)}; name its format with --set format, to learn why"
    raise lines.error(cause, content[0][0])
