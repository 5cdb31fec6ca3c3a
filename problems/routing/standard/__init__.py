"""The field's own files, told by their content: VRPLIB and TSPLIB, Solomon's, and Li and Lim's."""

import re
from pathlib import Path

from salsa.errors import InputError
from salsa.plugin import Lines, read_opening

from ..instance import Day
from ..options import Options
from . import solomon, vrplib
from .sections import begins_like_vrplib

MOST_MEGABYTES = 200


def recognises(path: Path) -> bool:
    if not path.is_file():
        return False
    opening = _opening(path)
    return begins_like_vrplib(opening) or solomon.begins_like_solomon(opening) or solomon.begins_like_li_lim(opening)


def read(path: Path, options: Options) -> Day:
    if options.speed or options.detour != 1:
        raise InputError(f"{path}: the options speed and detour are for tables; this file defines its own travel")
    lines, opening = Lines(path, MOST_MEGABYTES, options.encoding), _opening(path)
    if solomon.begins_like_solomon(opening):
        return solomon.read_solomon(lines, options.rounding)
    if solomon.begins_like_li_lim(opening):
        return solomon.read_li_lim(lines, options.rounding)
    return vrplib.read(lines, options.rounding)


def _opening(path: Path) -> str:
    """With plain spaces for those of other kinds."""
    return re.sub(r"[^\S\n]", " ", read_opening(path))
