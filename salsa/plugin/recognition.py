"""Telling an instance's problem from its file."""

import sys
from contextlib import redirect_stdout
from importlib.metadata import EntryPoint
from itertools import groupby
from pathlib import Path

from salsa.errors import InputError, listed, quote
from salsa.io.tables.sources import GivenTables
from salsa.io.text import read_opening
from salsa.plugin.discovery import AnyProblem, BrokenPlugin, blaming, installed, is_bundled, load_entry, precedence


def recognise(path: Path) -> AnyProblem:
    candidates, faults = _candidates(path)
    if len(candidates) == 1:
        return next(iter(candidates.values()))
    raise InputError(_doubt(path, " or ".join(candidates or installed()), bool(candidates)) + faults)


def recognise_tables(given: GivenTables, problem: AnyProblem | None) -> tuple[AnyProblem, Path]:
    """With the path that the problem is to read: the folder, or the file of a table that is an instance by itself."""
    paths = [given.folder, *(given.grids if len(given.grids) == 1 else ())]
    if problem:
        return problem, given.folder if problem.recognises(given.folder) else paths[-1]
    for path in paths:
        candidates, faults = _candidates(path)
        if len(candidates) == 1:
            return next(iter(candidates.values())), path
        if candidates:
            break
    names = listed([quote(file.stem) for file in given.grids])
    doubt = "several problems have" if candidates else "no known problem has"
    choices = " or ".join(candidates or installed())
    raise InputError(f"{doubt} the tables {names}; name the problem, as in read(tables, NAME), with {choices}{faults}")


def _candidates(path: Path) -> tuple[dict[str, AnyProblem], str]:
    """With a line for each broken plugin.

    They are asked in the order of precedence, and later ones are not even imported once one knows the file. So
    none can spoil what worked without it.
    """
    candidates, faults = dict[str, AnyProblem](), []
    for _, peers in groupby(
        sorted(installed().items(), key=lambda item: precedence(item[1])), lambda item: precedence(item[1])
    ):
        for name, entry in () if candidates else peers:
            try:
                if problem := _if_it_recognises(entry, path):
                    candidates[name] = problem
            except BrokenPlugin as fault:
                if is_bundled(entry):
                    raise
                faults.append(f"\n  {fault}")
    return candidates, "".join(faults)


def _if_it_recognises(entry: EntryPoint, path: Path) -> AnyProblem | None:
    if is_bundled(entry):
        return problem if (problem := load_entry(entry)).recognises(path) else None
    with redirect_stdout(sys.stderr):  # What a bystander prints must not spoil --json.
        problem = load_entry(entry)
        with blaming(f"the {entry.name} plugin's `recognises`"):
            return problem if problem.recognises(path) else None


def _doubt(path: Path, names: str, is_ambiguous: bool) -> str:
    if is_ambiguous:
        return f"{path}:1: the file could be an instance of several problems; name its problem with --problem {names}"
    if path.is_dir():
        return f"{path}: the folder holds the tables of no known problem; --problem {names} tells what is missing"
    if not path.is_file():
        return f"{path}: not a regular file; if it is an instance, name its problem with --problem {names}"
    if not read_opening(path).strip():
        return f"{path}:1: the file is empty"
    return f"{path}:1: the file does not begin like any known instance; name its problem with --problem {names}"
