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
from salsa.plugin.stated import ModelFunction, takes_a_path

AnyProblem = Problem[Any, Any]
# A mark on an entry point, in the place of an extra.
GIVES_WAY = "gives_way"
# The names by which a file's function from a path to a model is found among others.
USUAL_NAMES = ("read", "model", "main")


class BrokenPlugin(InputError):
    """A plugin's own code failed while it was loaded, or asked about a file."""


def installed() -> dict[str, EntryPoint]:
    """A bundled problem keeps its name, whoever else claims it, unless it gives way."""
    entries: list[EntryPoint] = []
    for distribution in distributions():
        with suppress(TypeError, ValueError):  # Any package's list may be damaged.
            entries += distribution.entry_points.select(group="salsa.problems")
    named: dict[str, EntryPoint] = {}
    for entry in sorted(entries, key=precedence):
        named.setdefault(entry.name.lower(), entry)
    return dict(sorted(named.items()))


def is_bundled(entry: EntryPoint) -> bool:
    return entry.value.startswith("salsa.")


def precedence(entry: EntryPoint) -> int:
    """The least comes first. A problem that was bundled late gives way, as a plugin may have its name or files."""
    return 1 if not is_bundled(entry) else 2 * (GIVES_WAY in entry.extras)


def load_problem(name: str) -> AnyProblem:
    return known_problem(load_plugin(name))


def known_problem(plugin: AnyProblem | ModelFunction) -> AnyProblem:
    """For what needs the problem without an instance."""
    if isinstance(plugin, ModelFunction):
        raise InputError(
            f"the function {plugin.name} makes a model from a file, so its problem is not known without one;"
            " name its component instead"
        )
    return plugin


def load_plugin(name: str) -> AnyProblem | ModelFunction:
    """By its installed name, or from `file.py`, `file.py:Class` or `file.py:function`."""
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


def _from_file(file: Path, wanted: str) -> AnyProblem | ModelFunction:
    name = loose.module_name(file)
    with blaming(str(file)):
        members = vars(loose.load(name))
    loose.check_neighbours(file)
    classes = {key: cls for key, cls in members.items() if inspect.isclass(cls) and issubclass(cls, Problem)}
    own = [key for key, cls in classes.items() if cls.__module__ == name]
    functions = {key: value for key, value in members.items() if _is_function(value)}
    public = {key: value for key, value in functions.items() if value.__module__ == name and key[0] != "_"}
    if wanted in functions:
        return ModelFunction(functions[wanted])
    if wanted and wanted not in classes:
        raise InputError(
            f"{file} has no problem {quote(wanted)}{suggest(wanted, classes if own else classes | public)}"
        )
    complete = [key for key in own or classes if not inspect.isabstract(classes[key])]
    # A class may have several names.
    found = [wanted] if wanted else list({classes[key]: key for key in complete or own}.values())
    # A file may import its component's problem. Then only a telling name shows that it means a function.
    has_reader = any(key in public and takes_a_path(public[key]) for key in ("read", "model"))
    if not (wanted or own) and (has_reader or not found):
        return _model_function(file, public)
    if len(found) > 1:
        raise InputError(
            f"{file} defines several problems; name one, as in {' or '.join(f'{file}:{key}' for key in found)}"
        )
    with blaming(str(file)):
        return _complete(classes[found[0]]())


def _is_function(value: object) -> bool:
    return inspect.isfunction(value) or (inspect.isroutine(value) and hasattr(value, "__wrapped__"))


def _model_function(file: Path, functions: dict[str, Any]) -> ModelFunction:
    if not functions:
        raise InputError(f"{file} defines no subclass of salsa.plugin.Problem, and no function from a path to a model")
    fitting = {key: function for key, function in functions.items() if takes_a_path(function)}
    # A usual name is meant even if its parameters are wrong, but `main()` may be the file's use as a script.
    usual = [key for key in USUAL_NAMES if key in fitting or (key in functions and key != "main")]
    usual.sort(key=lambda key: key not in fitting)
    found = usual[:1] or list({function: key for key, function in (fitting or functions).items()}.values())
    if len(found) > 1:
        choices = " or ".join(f"{file}:{key}" for key in found)
        raise InputError(f"{file} defines several functions; name the one that makes the model, as in {choices}")
    return ModelFunction(functions[found[0]])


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
