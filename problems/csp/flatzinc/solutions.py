"""Solutions in FlatZinc's output format."""

import re
from collections.abc import Callable, Iterable
from hashlib import blake2b
from pathlib import Path
from typing import Any

from salsa.errors import InputError, InvalidSolution, quote
from salsa.plugin import read_text

from ..integer.statement import Variable
from ..network import Assignment
from .model import FlatModel, Output, Term
from .reader import MOST_MEGABYTES
from .syntax import CUT_SHORT, Fault, Names, Parser, items

SOLUTION_END, SEARCH_END = "----------\n", "==========\n"
_NO_SOLUTION = {"infeasible": "=====UNSATISFIABLE=====\n", "unknown": "=====UNKNOWN=====\n"}


class FlatTranscript:
    def __init__(self, model: FlatModel) -> None:
        self.model = model
        self.printed: set[bytes] = set()

    def improved(self, objective: Any, solution: Callable[[], Assignment]) -> str:
        """Without an objective, solutions that differ only in hidden variables are printed once."""
        lines = _lines(self.model.outputs, solution())
        if objective is None:
            if (digest := blake2b(lines.encode(), digest_size=16).digest()) in self.printed:
                return ""
            self.printed.add(digest)
        return lines + SOLUTION_END

    def ended(self, status: str, objective: Any, solution: Any, complete: bool) -> str:
        return _NO_SOLUTION.get(status, SEARCH_END if complete else "")


def write_assignment(model: FlatModel, assignment: Assignment, path: Path) -> None:
    """The model's output, and then the hidden variables, which the checker needs."""
    shown = {term for output in model.outputs for term in output.terms}
    hidden = (f"{each.name} = {assignment[each.name]};\n" for each in model.variables if each not in shown)
    text = _lines(model.outputs, assignment) + "".join(hidden) + SOLUTION_END
    path.write_text(text, encoding="utf-8", newline="\n")


def _lines(outputs: Iterable[Output], assignment: Assignment) -> str:
    lines = []
    for output in outputs:
        values = (assignment[term.name] if isinstance(term, Variable) else term for term in output.terms)
        text = ", ".join(("true" if value else "false" for value in values) if output.is_boolean else map(str, values))
        if output.dimensions:
            indices = "".join(f"{first}..{last}, " for first, last in output.dimensions)
            text = f"array{len(output.dimensions)}d({indices}[{text}])"
        lines.append(f"{output.name} = {text};\n")
    return "".join(lines)


def read_assignment(model: FlatModel, path: Path) -> Assignment:
    """The last of the file's solutions."""
    text, first_line = _last_solution(path)
    named: dict[str, tuple[Term, ...]] = {variable.name: (variable,) for variable in model.variables}
    named |= {output.name: output.terms for output in model.outputs}
    numbers, assignment = Names(), Assignment()
    for line, item, is_ended in items(text):
        try:
            if not is_ended:
                raise Fault(CUT_SHORT)
            name, values = _assigned(Parser(item, numbers, numbers))
            if name not in named:
                raise Fault(f"there is no variable {quote(name)}")
            if len(values) != len(named[name]):
                raise Fault(f"{name} needs {len(named[name]):,} values, not {len(values):,}")
        except Fault as fault:
            raise InputError(f"{path}:{first_line + line - 1}: {fault}") from None
        for term, value in zip(named[name], values, strict=True):
            known = assignment.setdefault(term.name, value) if isinstance(term, Variable) else term
            if known != value:
                raise InvalidSolution(f"{name} has {value} where it must have {known}")
    return assignment


def _last_solution(path: Path) -> tuple[str, int]:
    """With the line in which it begins."""
    text = re.sub(r"(?m)^[ \t]*={10}[ \t]*$", "", read_text(path, MOST_MEGABYTES))
    if status := re.search(r"(?m)^=====[A-Za-z]+=====", text):
        raise InputError(f"{path}: it holds no solution, but says {status[0]}")
    parts = re.split(r"(?m)^[ \t]*-{10}[ \t]*$", text)
    if len(parts) > 1 and not any(items(parts[-1])):
        parts.pop()
    return parts[-1], 1 + sum(part.count("\n") for part in parts[:-1])


def _assigned(parser: Parser) -> tuple[str, tuple[int, ...]]:
    name = parser.name()
    if parser.skip("["):
        name += f"[{parser.take()}]"
        parser.expect("]")
    parser.expect("=")
    if re.fullmatch(r"array\d+d", parser.token):
        parser.take()
        parser.expect("(")
        value = (parser.listed(")") or [None])[-1]
    else:
        value = parser.expression()
    parser.expect("")
    if not isinstance(value, int | tuple):
        raise Fault(f"the value of {name} must be an integer, a Boolean or an array of these")
    return name, value if isinstance(value, tuple) else (value,)
