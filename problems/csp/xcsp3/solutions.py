"""A solution as an <instantiation>."""

import re

from salsa.errors import quote

from .. import notation
from ..elements import Element, parse_xml
from ..integer.statement import Statement
from ..network import Assignment, Network
from . import names
from .builder import XcspStatement

_REPEATED = re.compile(rf"({notation.NUMBER}|\*)(?:x([0-9]{{1,7}}))?")


def parse_instantiation(model: Network | Statement, text: str, source: str, partial: bool) -> Assignment:
    model = model if isinstance(model, Network) else _with_names(model)
    root = parse_xml(_last_solution(text), source, "instantiation")
    parts = list(root.parts("list", "values"))
    if [part.tag for part in parts] != ["list", "values"]:
        raise root.error("an <instantiation> holds a <list>, and then <values>")
    cells = list(names.with_holes(model, parts[0].words(), parts[0]))
    listed = [cell for cell in cells if cell is not None]
    values = _values(parts[1], len(cells), {} if isinstance(model, Network) else model.symbols)
    # A * may also stand for each cell of an array that has no domain.
    if len(values) == len(cells) and all(values[place] == "*" for place, cell in enumerate(cells) if cell is None):
        values = [value for cell, value in zip(cells, values, strict=True) if cell is not None]
    if len(values) > len(listed):
        raise parts[1].error(f"there are more values than the {len(listed)} variables of the list")
    if len(values) < len(listed):
        raise parts[1].error(f"there are {len(values)} values for the {len(listed)} variables of the list")
    if len(set(listed)) < len(listed):
        raise parts[0].error("the list names a variable twice")
    given = {variable: int(value) for variable, value in zip(listed, values, strict=True) if value != "*"}
    if not partial:
        given = _free_values(model, listed) | given
    assignment = {name: given[variable] for name, variable in model.numbers.items() if variable in given}
    return assignment if isinstance(model, Network) else model.settled(assignment)


def instantiation(model: Network | Statement, assignment: Assignment, cost: int | None, is_optimal: bool) -> list[str]:
    """Its lines."""
    from xml.sax.saxutils import escape  # It imports urllib, which every run would wait for.

    is_whole = len(assignment) == len(model.domains if isinstance(model, Network) else model.variables)
    if is_whole and isinstance(model, XcspStatement):
        listed, values = _compact(model, assignment)
    else:
        listed, values = list(assignment), list(map(str, assignment.values()))
    kind = f' type="{"optimum" if is_optimal else "solution"}"' if is_whole else ""
    return [
        f"<instantiation{kind}" + ("" if cost is None else f' cost="{cost}"') + ">",
        f"  <list> {escape(' '.join(listed))} </list>",
        f"  <values> {' '.join(values)} </values>",
        "</instantiation>",
    ]


def _with_names(statement: Statement) -> XcspStatement:
    if isinstance(statement, XcspStatement):
        return statement
    numbers = {variable.name: variable.number for variable in statement.variables}
    return XcspStatement(statement.source, statement.variables, numbers=numbers)


def _last_solution(text: str) -> str:
    """Of a competition's output, what stands in the lines that begin with v. The lines keep their numbers."""
    if not re.search(r"^v\s+<", text, re.MULTILINE):
        return text
    text = "\n".join(line[1:] if line.startswith("v") else "" for line in text.split("\n"))
    start = max(0, text.rfind("<instantiation"))
    return "\n" * text.count("\n", 0, start) + text[start:]


def _values(element: Element, most: int, symbols: dict[str, int]) -> list[str]:
    """With `4x3` written out, and a symbol as its number. It stops once there are too many."""
    values: list[str] = []
    for word in element.words():
        symbol, _, times = word.rpartition("x")
        if word in symbols:
            values.append(str(symbols[word]))
        elif match := _REPEATED.fullmatch(f"{symbols[symbol]}x{times}" if symbol in symbols else word):
            values += [match[1]] * int(match[2] or 1)
        else:
            raise element.error(f"{quote(word)} is not a whole number{' or a symbol' * bool(symbols)}")
        if len(values) > most:
            break
    return values


def _free_values(model: Network | XcspStatement, listed: list[int]) -> dict[int, int]:
    """The smallest value of each variable in no constraint. A network's must be listed, and a statement's need not."""
    if isinstance(model, Network):
        return {variable: int(model.domains[variable][0]) for variable in model.free_variables() & set(listed)}
    return {variable.number: variable.domain[0][0] for variable in model.unused}


def _compact(statement: XcspStatement, assignment: Assignment) -> tuple[list[str], list[str]]:
    """Each array as a whole. A * stands for a cell without a domain, and for an unused variable at its smallest."""
    symbols, shown = list(statement.symbols), dict[str, str]()
    for variable in statement.variables:
        value = assignment[variable.name]
        if variable in statement.unused and value == variable.domain[0][0]:
            shown[variable.name] = "*"
        else:
            shown[variable.name] = symbols[value] if variable in statement.symbolic else str(value)
    listed, values = [], []
    for name in list(shown):
        if name not in shown:
            continue
        array = name.partition("[")[0]
        shape = statement.arrays.get(array, ())
        cells = names.cell_names(array, list(map(range, shape))) if shape else []
        is_cell = name in cells
        listed.append(array + "[]" * len(shape) if is_cell else name)
        values += [shown.pop(cell, "*") for cell in (cells if is_cell else [name])]
    return listed, values
