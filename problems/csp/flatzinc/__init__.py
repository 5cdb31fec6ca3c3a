"""FlatZinc, and the MiniZinc library in mznlib/. Every run imports this file, so the others are loaded on use."""

import re
from pathlib import Path

from salsa.plugin import Transcript, read_opening

from ..network import Assignment
from .model import FlatModel

__all__ = ["FlatModel", "looks_like_flatzinc", "read_assignment", "read_model", "transcript", "write_assignment"]

_FIRST_ITEM = r"""(?x) (?: \s | %.*\n )*
    (?: (?: predicate | constraint ) \s+ \w+ \s* \( | array \s* \[ \s* 1 \s* \.\. | solve \s+ (?: satisfy | :: )
      | var \s+ (?: (?: bool | int | float ) \s* : | set \s+ of \s | -?[0-9][0-9.]* \s* \.\. | \{ )
      | (?: bool | int | float | set \s+ of \s+ int ) \s* : \s* \w+ \s* = )"""


def looks_like_flatzinc(path: Path) -> bool:
    if path.is_dir():
        return False
    return ".fzn" in map(str.lower, path.suffixes[-2:]) or bool(re.match(_FIRST_ITEM, read_opening(path)))


def read_model(path: Path) -> FlatModel:
    from . import reader

    return reader.read_model(path)


def read_assignment(model: FlatModel, path: Path) -> Assignment:
    from . import solutions

    return solutions.read_assignment(model, path)


def write_assignment(model: FlatModel, assignment: Assignment, path: Path) -> None:
    from . import solutions

    solutions.write_assignment(model, assignment, path)


def transcript(model: FlatModel) -> Transcript:
    from . import solutions

    return solutions.FlatTranscript(model)
