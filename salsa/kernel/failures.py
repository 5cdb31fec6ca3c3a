"""Numba's account of a failed compilation, which is a hundred lines, cut down to the cause and its place."""

import re

_PLACE = re.compile(r'File "(.*)", line (\d+)')
_STRUCT_NAME = re.compile(r"(?<=\w)_[0-9a-f]{12}\b")
_UNKNOWN = re.compile(r"Unknown attribute '(\w+)' of type (\w+)_[0-9a-f]{12}\b")


def explain_failure(account: str) -> str:
    lines = (line.strip() for line in re.sub(r"\x1b\[\d*m", "", account).splitlines())
    cause = next((line for line in lines if line and not line.startswith("Failed in nopython")), "no cause is given")
    if unknown := _UNKNOWN.search(account):
        cause = f"{unknown[2]} has no method {unknown[1]}, and no annotated field of that name"
    place = _PLACE.search(account)
    return f"{f'{place[1]}:{place[2]}: ' if place else ''}cannot be compiled: {_STRUCT_NAME.sub('', cause)}"
