"""Loading a problem, installed or from its file, and finding its bundled terms."""

import importlib
import inspect
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import EntryPoint, distributions
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any, cast

from salsa.errors import InputError, quote, suggest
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
    for entry in sorted(entries, key=lambda entry: not is_bundled(entry)):
        named.setdefault(entry.name.lower(), entry)
    return dict(sorted(named.items()))


def is_bundled(entry: EntryPoint) -> bool:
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
    return load_entry(entries[name.lower()])


def load_entry(entry: EntryPoint) -> AnyProblem:
    with blaming(f"the {entry.name} plugin of {entry.dist.name if entry.dist else entry.value}"):
        return _complete(entry.load()())


def _from_file(file: Path, wanted: str) -> AnyProblem:
    name = loose.module_name(file)
    with blaming(str(file)):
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
    with blaming(str(file)):
        return _complete(classes[found[0]]())


def _complete(problem: Any) -> AnyProblem:
    check_declarations(problem)
    return cast(AnyProblem, problem)


@contextmanager
def blaming(plugin: str) -> Iterator[None]:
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


def bundled_terms(problem: AnyProblem) -> dict[str, Traversable]:
    if problem.terms and (isinstance(problem.terms, str) or not problem.terms.is_dir()):
        raise InputError(f"{type(problem).__name__}.terms must be the Path of a folder, not {problem.terms!r}")
    files = sorted(problem.terms.iterdir(), key=lambda file: file.name) if problem.terms else []
    return {file.name.removesuffix(".txt"): file for file in files if file.name.endswith(".txt")}
