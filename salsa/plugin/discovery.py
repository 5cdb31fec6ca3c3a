"""Finding installed problems, the problem of an instance, and a problem's bundled terms."""

import importlib
import inspect
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from importlib.metadata import EntryPoint, distributions
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any, cast

from salsa.errors import InputError, quote, suggest
from salsa.files import read_opening
from salsa.plugin import loose
from salsa.plugin.guard import check_declarations
from salsa.plugin.problem import Problem

AnyProblem = Problem[Any, Any]


class BrokenPlugin(InputError):
    """A plugin's own code failed while it was loaded, or asked about a file."""


def installed() -> dict[str, EntryPoint]:
    """A bundled problem keeps its name, whoever else claims it."""
    entries: list[EntryPoint] = []
    for distribution in distributions():
        with suppress(TypeError, ValueError):  # Any package's list may be damaged.
            entries += distribution.entry_points.select(group="salsa.problems")
    named: dict[str, EntryPoint] = {}
    for entry in sorted(entries, key=lambda entry: not _is_bundled(entry)):
        named.setdefault(entry.name.lower(), entry)
    return dict(sorted(named.items()))


def _is_bundled(entry: EntryPoint) -> bool:
    return entry.value.startswith("salsa.")


def load_problem(name: str) -> AnyProblem:
    """By its installed name, or from `file.py` or `file.py:Class`."""
    file, _, wanted = name.rpartition(":") if ".py:" in name else (name, "", "")
    if file.endswith(".py"):
        return _from_file(Path(file), wanted)
    entries = installed()
    if name.lower() not in entries:
        hint = "; a plugin's file ends in .py" if Path(name).name != name else suggest(name, entries)
        raise InputError(f"unknown problem {quote(name)}{hint}")
    return _from_entry(entries[name.lower()])


def _from_entry(entry: EntryPoint) -> AnyProblem:
    with _blaming(f"the {entry.name} plugin of {entry.dist.name if entry.dist else entry.value}"):
        return _complete(entry.load()())


def _from_file(file: Path, wanted: str) -> AnyProblem:
    name = loose.module_name(file)
    with _blaming(str(file)):
        members = vars(loose.load(name))
    loose.check_neighbours(file)
    classes = {key: cls for key, cls in members.items() if inspect.isclass(cls) and issubclass(cls, Problem)}
    if wanted and wanted not in classes:
        raise InputError(f"{file} has no problem {quote(wanted)}{suggest(wanted, classes)}")
    own = [key for key, cls in classes.items() if cls.__module__ == name]
    complete = [key for key in own or classes if not inspect.isabstract(classes[key])]
    # A class may have several names.
    found = [wanted] if wanted else list({classes[key]: key for key in complete or own}.values())
    if not found:
        raise InputError(f"{file} defines no subclass of salsa.plugin.Problem")
    if len(found) > 1:
        raise InputError(
            f"{file} defines several problems; name one, as in {' or '.join(f'{file}:{key}' for key in found)}"
        )
    with _blaming(str(file)):
        return _complete(classes[found[0]]())


def _complete(problem: Any) -> AnyProblem:
    check_declarations(problem)
    return cast(AnyProblem, problem)


@contextmanager
def _blaming(plugin: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if _is_foreign(frame.filename)]
        place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
        raise BrokenPlugin(f"{plugin} is broken: {type(error).__name__}: {error}{place}") from error


def _is_foreign(file: str) -> bool:
    """Neither salsa's code nor that of Python's import machinery."""
    own = Path(__file__).parent.parent, Path(importlib.__file__).parent
    return not file.startswith("<frozen") and not any(map(Path(file).is_relative_to, own))


def recognise(path: Path) -> AnyProblem:
    """Other plugins are not even imported if a bundled one knows the file, so none can spoil what worked without it."""
    entries = installed()
    bundled = (_from_entry(entry) for entry in entries.values() if _is_bundled(entry))
    candidates = {problem.name: problem for problem in bundled if problem.recognises(path)}
    faults = []
    for name, entry in () if candidates else entries.items():
        try:
            if not _is_bundled(entry) and (problem := _if_it_recognises(entry, path)):
                candidates[name] = problem
        except BrokenPlugin as fault:
            faults.append(f"\n  {fault}")
    if len(candidates) == 1:
        return next(iter(candidates.values()))
    raise InputError(_doubt(path, " or ".join(candidates or entries), bool(candidates)) + "".join(faults))


def _if_it_recognises(entry: EntryPoint, path: Path) -> AnyProblem | None:
    with redirect_stdout(sys.stderr):  # What a bystander prints must not spoil --json.
        problem = _from_entry(entry)
        with _blaming(f"the {entry.name} plugin's `recognises`"):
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


def bundled_terms(problem: AnyProblem) -> dict[str, Traversable]:
    if problem.terms and (isinstance(problem.terms, str) or not problem.terms.is_dir()):
        raise InputError(f"{type(problem).__name__}.terms must be the Path of a folder, not {problem.terms!r}")
    files = sorted(problem.terms.iterdir(), key=lambda file: file.name) if problem.terms else []
    return {file.name.removesuffix(".txt"): file for file in files if file.name.endswith(".txt")}
