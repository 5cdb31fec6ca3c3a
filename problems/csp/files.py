"""Instance files in either version of XCSP, and solutions as an XCSP3 instantiation."""

import re
from pathlib import Path

from salsa.plugin import read_opening, read_text

from . import xcsp2, xcsp3
from .elements import parse_xml
from .garbage import without_collections
from .integer.statement import Statement
from .network import Assignment, Network
from .xcsp3 import XcspStatement, solutions
from .xcsp3.reader import only_network
from .xcsp3.transcript import XcspTranscript

MOST_MEGABYTES = 100


def looks_like_xcsp(path: Path) -> bool:
    return path.is_file() and re.match(r"\s*<(\?xml|!|instance\b)", read_opening(path)) is not None


@without_collections()
def read_model(path: Path, narrow: bool = True) -> Network | XcspStatement:
    """Tables and allDifferent alone, on small domains, give a network. Without `narrow` they too give a statement."""
    root = parse_xml(read_text(path, MOST_MEGABYTES), str(path), "instance")
    is_older = any(section.tag in ("presentation", "domains") for section in root.children)
    return xcsp2.read_model(root, narrow) if is_older else xcsp3.read_model(root, narrow)


def read_network(path: Path) -> Network:
    return only_network(read_model(path))


def read_assignment(model: Network | Statement, path: Path, partial: bool = False) -> Assignment:
    """Also in the competition's form, where it stands in the lines that begin with v.

    A `*` gives a variable in no constraint its smallest value. It gives none to others, or in a partial assignment.
    """
    return solutions.parse_instantiation(model, read_text(path, MOST_MEGABYTES), str(path), partial)


def write_assignment(model: Network | Statement, assignment: Assignment, path: Path, cost: int | None = None) -> None:
    lines = solutions.instantiation(model, assignment, cost, is_optimal=False)
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


def transcript(model: Network | Statement) -> XcspTranscript:
    return XcspTranscript(model)
