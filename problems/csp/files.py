"""Instance files in either version of XCSP, and solutions as an XCSP3 instantiation."""

import re
from pathlib import Path
from xml.sax.saxutils import escape

from salsa.errors import quote
from salsa.plugin import read_opening, read_text

from . import notation, xcsp2, xcsp3
from .elements import parse_xml
from .network import Assignment, Network

MOST_MEGABYTES = 100
_REPEATED = re.compile(rf"({notation.NUMBER}|\*)(?:x([0-9]{{1,6}}))?")


def looks_like_xcsp(path: Path) -> bool:
    return path.is_file() and re.match(r"\s*<(\?xml|!|instance\b)", read_opening(path)) is not None


def read_network(path: Path) -> Network:
    root = parse_xml(read_text(path, MOST_MEGABYTES), str(path), "instance")
    is_older = any(section.tag in ("presentation", "domains") for section in root.children)
    network = xcsp2.read_network(root) if is_older else xcsp3.read_network(root)
    if not network.domains:
        raise root.error("the instance declares no variables")
    return network


def read_assignment(network: Network, path: Path) -> Assignment:
    """Also in the competition's form, where it stands in the lines that begin with v."""
    text = read_text(path, MOST_MEGABYTES)
    if re.search(r"^v\s+<", text, re.MULTILINE):
        text = "\n".join(line[1:] if line.startswith("v") else "" for line in text.split("\n"))
    root = parse_xml(text, str(path), "instantiation")
    parts = list(root.parts("list", "values"))
    if [part.tag for part in parts] != ["list", "values"]:
        raise root.error("an <instantiation> holds a <list>, and then <values>")
    listed, values = xcsp3.variables(network, parts[0].words(), parts[0]), []
    for word in parts[1].words():
        if not (match := _REPEATED.fullmatch(word)):
            raise parts[1].error(f"{quote(word)} is not a whole number")
        values += [match[1]] * int(match[2] or 1)
        if len(values) > len(listed):
            raise parts[1].error(f"there are more values than the {len(listed)} variables of the list")
    if len(values) < len(listed):
        raise parts[1].error(f"there are {len(values)} values for the {len(listed)} variables of the list")
    if len(set(listed)) < len(listed):
        raise parts[0].error("the list names a variable twice")
    names = list(network.numbers)
    return {names[variable]: int(value) for variable, value in zip(listed, values, strict=True) if value != "*"}


def write_assignment(network: Network, assignment: Assignment, path: Path) -> None:
    kind = ' type="solution"' if len(assignment) == len(network.domains) else ""
    names, values = escape(" ".join(assignment)), " ".join(map(str, assignment.values()))
    text = f"<instantiation{kind}>\n  <list> {names} </list>\n  <values> {values} </values>\n</instantiation>\n"
    path.write_text(text, encoding="utf-8")
