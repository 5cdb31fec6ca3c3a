"""Finding installed problems, the problem of an instance, and a problem's bundled terms."""

from importlib.metadata import EntryPoint, entry_points
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any

from salsa.errors import InputError, quote, suggest
from salsa.files import read_opening
from salsa.plugin.problem import Problem


def installed() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in sorted(entry_points(group="salsa.problems"))}


def load_problem(name: str) -> Problem[Any, Any]:
    entries = installed()
    if name.lower() not in entries:
        raise InputError(f"unknown problem {quote(name)}{suggest(name, entries)}")
    problem: Problem[Any, Any] = entries[name.lower()].load()()
    return problem


def recognise(path: Path) -> Problem[Any, Any]:
    candidates = [problem for problem in map(load_problem, installed()) if problem.recognises(path)]
    if len(candidates) == 1:
        return candidates[0]
    if path.is_file() and not read_opening(path).strip():
        raise InputError(f"{path}:1: the file is empty")
    names = " or ".join([problem.name for problem in candidates] or installed())
    doubt = "could be an instance of several problems" if candidates else "does not begin like any known instance"
    if path.is_dir() and not candidates:
        raise InputError(
            f"{path}: the folder holds the tables of no known problem; --problem {names} tells what is missing"
        )
    if not path.is_file() and not candidates:
        raise InputError(f"{path}: not a regular file; if it is an instance, name its problem with --problem {names}")
    raise InputError(f"{path}:1: the file {doubt}; name its problem with --problem {names}")


def bundled_terms(problem: Problem[Any, Any]) -> dict[str, Traversable]:
    files = sorted(problem.terms.iterdir(), key=lambda file: file.name) if problem.terms else []
    return {file.name.removesuffix(".txt"): file for file in files if file.name.endswith(".txt")}
