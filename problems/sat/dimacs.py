"""DIMACS CNF files, and solutions in the competition's form."""

import re
from array import array
from itertools import count
from pathlib import Path

import numpy as np

from salsa.errors import InputError, quote
from salsa.plugin import read_opening, read_text

from .formula import Formula, Literals

MOST_MEGABYTES = 100
# So many variables that occur in no clause are still written out.
MOST_UNUSED = 1_000_000
LITERALS_IN_A_LINE = 10
_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_LATE_COMMENT = re.compile(r"\sc(?:\s|$)")
_NUMBER = re.compile(r"[+-]?[0-9]{1,18}")
_NUMBERS = re.compile(rf"(?:{_NUMBER.pattern}(?:\s+|$))*+")


def looks_like_cnf(path: Path) -> bool:
    if not path.is_file():
        return False
    # Comments may fill the whole opening.
    start = re.match(r"(\s*c(\s.*)?\n)*+\s*p\s+cnf\b|(\s*c(\s.*)?\n){3}", read_opening(path), re.IGNORECASE)
    return start is not None or ".cnf" in map(str.lower, path.suffixes)


def _numbers(text: str, place: str) -> list[int]:
    if not _NUMBERS.fullmatch(text):
        wrong = next(word for word in text.split() if not _NUMBER.fullmatch(word))
        raise InputError(f"{place}: {quote(wrong)} is not a literal")
    return list(map(int, text.split()))


def read_formula(path: Path) -> Formula:
    header, number, literals, ends, lines = None, 1, array("q"), array("q", [0]), array("q")
    text = read_text(path, MOST_MEGABYTES)
    for number, line in zip(count(1), map(str.strip, text.rstrip().split("\n"))):
        if line.startswith("%") and header:  # SATLIB's files end so.
            break
        if not line or line[0] in "cC":
            continue
        if header is None:
            if not (header := _HEADER.fullmatch(line)):
                raise InputError(f"{path}:{number}: expected a header like `p cnf 20 91`, not {quote(line)}")
            variables, clauses = int(header[1]), int(header[2])
            continue
        for literal in _numbers(_LATE_COMMENT.split(line, 1)[0].rstrip() if "c" in line else line, f"{path}:{number}"):
            if abs(literal) > variables:
                raise InputError(f"{path}:{number}: the literal {literal} is beyond the header's {variables} variables")
            if literal:
                literals.append(literal)
            else:
                ends.append(len(literals))
                lines.append(number)
    if header is None:
        raise InputError(f"{path}:{number}: the header, a line like `p cnf 20 91`, is missing")
    if len(literals) > ends[-1]:  # The last 0 is often left out.
        if not text.endswith("\n"):
            raise InputError(f"{path}:{number}: the file seems cut off: its last clause has neither a 0 nor a line end")
        ends.append(len(literals))
        lines.append(number)
    if len(lines) != clauses:
        place = lines[clauses] if len(lines) > clauses else number
        raise InputError(f"{path}:{place}: the header declares {clauses} clauses, but the file has {len(lines)}")
    return Formula(variables, np.array(literals, np.int64), np.array(ends, np.int64), np.array(lines, np.int64))


def read_solution(path: Path) -> Literals:
    """Also as MiniSat writes it."""
    literals: list[int] = []
    for number, line in zip(count(1), map(str.strip, read_text(path, MOST_MEGABYTES).split("\n"))):
        status = re.fullmatch(r"(?:s\s+)?(SAT|UNSAT|UNKNOWN|INDET)[A-Z]*", line, re.IGNORECASE)
        if status and status[1].upper() != "SAT":
            raise InputError(f"{path}:{number}: {quote(line)} gives no solution to check")
        if not status and not line.startswith("c"):
            literals += _numbers(line.removeprefix("v").strip(), f"{path}:{number}")
    return tuple(literal for literal in literals if literal)


def write_solution(formula: Formula, true_literals: Literals, path: Path) -> None:
    chosen = {abs(literal): literal for literal in true_literals}
    is_whole = formula.declared_variables <= len(chosen) + MOST_UNUSED
    variables = range(1, formula.declared_variables + 1) if is_whole else sorted(chosen)
    words = [*(str(chosen.get(variable, -variable)) for variable in variables), "0"]
    rows = (" ".join(words[first : first + LITERALS_IN_A_LINE]) for first in range(0, len(words), LITERALS_IN_A_LINE))
    path.write_text("s SATISFIABLE\n" + "".join(f"v {row}\n" for row in rows), encoding="utf-8")
