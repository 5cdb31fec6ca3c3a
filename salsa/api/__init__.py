"""The Python API. It prints nothing, and raises `InputError` for whatever the user can mend."""

import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from pathlib import Path
from typing import Any

import attrs

from salsa import operators
from salsa.api import generic, slips
from salsa.api.arguments import INSTANCE_OR_PATH, PATH_OR_TABLES, PROBLEM, type_checked
from salsa.api.replanning import UNUSED_CHANGE_COST, OldPlan, Replan, replan_hint
from salsa.api.solutions import FileName, as_solution, check, checked, read_solution, write_solution
from salsa.errors import InputError, InvalidSolution, quote, suggest
from salsa.io.formats import conform
from salsa.io.options import parse_options
from salsa.io.output import is_stream, replacing
from salsa.io.remarks import overhearing
from salsa.io.text import read_text
from salsa.language import Sort, Term, Vocabulary, percent, read_term
from salsa.plugin import Instance, Problem
from salsa.plugin.discovery import AnyProblem, bundled_terms, known_problem, load_plugin
from salsa.plugin.discovery import load_problem as load_problem
from salsa.plugin.recognition import recognise, recognise_tables
from salsa.plugin.stated import ModelFunction, Stated, instance_of
from salsa.search.result import Incumbent, Result
from salsa.search.run import Run, Settings

__all__ = [
    "FileName",
    "Incumbent",
    "Instance",
    "Result",
    "Term",
    "check",
    "generate",
    "operators",
    "parse",
    "percent",
    "read",
    "read_solution",
    "solve",
    "write_solution",
]

# A name, a Python file, the plugin itself, or a function from a path to a model.
ProblemGiven = FileName | AnyProblem | Callable[..., Stated | Instance]
# Each table, under its name, is a data frame, a list of dicts or a dict of columns.
Tables = Mapping[str, Any]


@type_checked()
def parse(text: str) -> Term:
    """The term that the text of a term file stands for. Heuristics are checked when it meets a problem."""
    return read_term(text.removeprefix("\ufeff"))


@type_checked(path=PATH_OR_TABLES)
def read(
    path: FileName | Tables, problem: ProblemGiven | None = None, options: Mapping[str, object] | None = None
) -> Instance:
    """Read an instance from a file, a folder or a dict of tables. Its problem is recognised unless it is given."""
    given = None if problem is None else as_plugin(problem)
    if isinstance(path, Mapping):
        if isinstance(given, ModelFunction):
            raise InputError(f"the function {given.name} makes a model from a path, not from a dict of tables")
        return _read_tables(path, given, options or {})
    file = Path(path)
    try:
        if not os.path.exists(file):  # noqa: PTH110 (unlike Path.exists, it never raises)
            raise InputError(f"{file}: no such file")
        if isinstance(given, ModelFunction):
            return given.read(file, options or {})
        plugin = recognise(file) if given is None else given
        return Instance(plugin, plugin.read(file, parse_options(plugin.options, options or {})), file.name)
    except Exception as error:  # A plugin's reader may fail in any way on what is not its format.
        if not slips.is_term(os.fspath(path), _problem_if_known(given)):
            raise
        cause = f"{error}\n  " if isinstance(error, InputError) else ""
        raise InputError(f"{cause}{quote(os.fspath(path))} is a term, not an instance; are the two swapped?") from None


def _read_tables(tables: Tables, problem: AnyProblem | None, options: Mapping[str, object]) -> Instance:
    from salsa.io.tables.given import as_folder

    with as_folder(tables) as given:
        plugin, path = recognise_tables(given, problem)
        return Instance(plugin, plugin.read(path, parse_options(plugin.options, options)), plugin.name)


@type_checked(instance=INSTANCE_OR_PATH)
def solve(
    term: Term | FileName,
    instance: Instance | Stated | FileName | Tables,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    workers: int | None = None,
    start: Any = None,
    replan: Any = None,
    generator: str = "random",
    clock: str = "wall",
    on_best: Callable[[Incumbent], object] | None = None,
) -> Result:
    """Run a term: a `Term`, its text, its file, or the name of one that the problem bundles.

    The result is never worse than `start`: a solution, a result, a table or a file. `replan` is an old plan in any
    of these forms, which need not be valid any more; the result changes it as little as it can.

    `on_best` is called with each new best, in the thread that found it, and stops the run by returning True. Ctrl-C
    stops it too, and the result is returned.
    """
    if start is not None and replan is not None:
        raise InputError("give start or replan, not both: a re-plan starts from the old plan")
    settings = Settings(seed=seed, time_limit=time_limit, workers=workers, generator=generator, clock=clock)
    notes: list[str] = []
    with noticing_swap(term, instance, None, lambda first, second: f"solve({first!r}, {second!r})"):
        instance = instance_of(instance) if isinstance(instance, Instance | Stated) else read(instance)
        with overhearing(notes.append):
            is_file = isinstance(start, str | os.PathLike)
            start = read_solution(start, instance) if is_file else as_solution(start, instance)
        if start is not None:
            try:
                checked(instance, start, "start")
            except InvalidSolution as error:
                raise InvalidSolution(f"{error}{replan_hint(instance, 'replan=')}") from None
        with overhearing(notes.append):
            old = None if replan is None else OldPlan.of(replan, instance)
        notes += [UNUSED_CHANGE_COST] * (old is None and instance.problem.change_cost(instance.data) is not None)
        run = prepare(term, instance, settings, start, on_best, old)
    run.compile()
    result = run.search()
    return attrs.evolve(result, notes=(*result.notes, *notes), instance=instance)


@type_checked(problem=PROBLEM)
def generate(
    problem: ProblemGiven,
    path: FileName,
    options: Mapping[str, object] | None = None,
    seed: int = 0,
    *,
    force: bool = False,
) -> Path | None:
    """Write a random instance. A file that was there is kept under the name that is returned, unless `force`."""
    plugin, file, backups = as_problem(problem), Path(path), list[Path]()
    parsed = parse_options(plugin.generator_options, options or {})
    with replacing(file, as_folder=True, on_backup=None if force else backups.append) as scratch:
        try:
            plugin.generate(parsed, int(seed) if isinstance(seed, Integral) else seed, scratch)
        except (TypeError, ValueError) as error:  # Some generators take other seeds too.
            if isinstance(seed, Integral) or isinstance(error, InputError):
                raise
            raise InputError(f"generate's seed must be a whole number, not {seed!r:.60}") from None
        if not is_stream(scratch):
            conform(scratch, file)
    return backups[0] if backups else None


@contextmanager
def noticing_swap(
    term: object, instance: object, problem: ProblemGiven | None, spell: Callable[[str, str], str]
) -> Iterator[None]:
    """If the block fails and each of the two is what the other should be, say so. `spell` writes the right call."""
    try:
        yield
    except InputError:
        if isinstance(term, str | os.PathLike) and isinstance(instance, str | os.PathLike):
            first, second = os.fspath(term), os.fspath(instance)
            plugin = slips.problem_of(first, None if problem is None else _problem_if_known(as_plugin(problem)))
            if plugin and slips.is_term(second, plugin):
                raise InputError(f"the term and the instance are swapped: write {spell(second, first)}") from None
        raise


def prepare(
    term: Term | FileName,
    instance: Instance,
    settings: Settings,
    start: Any = None,
    on_best: Callable[[Incumbent], object] | None = None,
    old: OldPlan | None = None,
) -> Run:
    if old is not None:
        if _is_auto(term) and (own := bundled_terms(instance.problem).get("replan")):
            term = own.read_text(encoding="utf-8")
        return Replan(load_term(term, instance.problem, Sort.BUILDER, instance), instance, settings, old, on_best)
    loaded = load_term(term, instance.problem, Sort.BUILDER if start is None else Sort.IMPROVER, instance)
    return Run(loaded, instance, settings, start, on_best)


def load_term(
    given: Term | FileName, problem: AnyProblem | None, sort: Sort | None = None, instance: Instance | None = None
) -> Term:
    """A checked term from a `Term`, a file, a bundled name or the term's own text, in that order."""
    try:
        return _load_term(meant_on(instance, given) if instance else given, problem, sort, instance)
    except InputError as error:
        if owner := slips.problem_of(str(given), None):
            slip = f"{given} looks like an instance of the {owner.name} problem, not a term; are the two swapped?"
            raise InputError(f"{error}\n  {slip}") from None
        raise


def meant_on(instance: Instance, given: Term | FileName) -> Term | FileName:
    """The same term, unless it is `auto` and that stands for another bundled term on this instance."""
    name = instance.problem.auto_for(instance.data) if _is_auto(given) else "auto"
    # Its text, since a file of the user's may have its name.
    return given if name == "auto" else bundled_terms(instance.problem)[name].read_text(encoding="utf-8")


def _is_auto(given: Term | FileName) -> bool:
    return is_bundled_name(given, ["auto"])


def is_bundled_name(given: Term | FileName, names: Collection[str]) -> bool:
    """Whether it is one of these names, and no file hides it."""
    return isinstance(given, str) and given.lower().removesuffix(".txt") in names and not _is_file(given)


def _load_term(
    given: Term | FileName, problem: AnyProblem | None, sort: Sort | None, instance: Instance | None
) -> Term:
    known = _vocabulary(problem) if problem else None
    text = str(given)
    if isinstance(given, os.PathLike) or (isinstance(given, str) and _is_file(text)):
        return read_term(read_text(Path(text), most_megabytes=1), text, known, sort)
    bundled = bundled_terms(problem) if problem else {}
    if file := bundled.get(text.lower().removesuffix(".txt")):
        return read_term(file.read_text(encoding="utf-8"), file.name, known, sort)
    if problem and is_generic(text, problem):
        return read_term(generic.generic_term(problem, instance), "<generic>", known, sort)
    if re.fullmatch(r"[^(=#\n]+", text):
        hint = suggest(text, [*bundled, *generic.NAMES]) if problem else "; a bundled term needs --problem"
        raise InputError(f"{quote(text)} is neither a file nor a bundled term{hint}")
    return read_term(text.removeprefix("\ufeff"), "<term>", known, sort)


def is_generic(name: str, problem: AnyProblem) -> bool:
    """Whether the name stands for the term that is made from the problem's declarations."""
    return name.lower() in set(generic.NAMES).difference(bundled_terms(problem)) and not _is_file(name)


def _vocabulary(problem: AnyProblem) -> Vocabulary:
    variables = {
        variable.name: [value.name for value in model.values]
        for model in problem.all_models()
        for variable in model.variables
    }
    return Vocabulary(variables, [fragment.name for fragment in problem.fragments])


def _is_file(text: str) -> bool:
    # Pipes count. Unlike those of Path, these functions take a text that is too long to be a name.
    return os.path.exists(text) and not os.path.isdir(text)  # noqa: PTH110, PTH112


def as_problem(problem: ProblemGiven) -> AnyProblem:
    return known_problem(as_plugin(problem))


def _problem_if_known(plugin: AnyProblem | ModelFunction | None) -> AnyProblem | None:
    return None if isinstance(plugin, ModelFunction) else plugin


def as_plugin(problem: ProblemGiven) -> AnyProblem | ModelFunction:
    if isinstance(problem, type):
        raise InputError(f"the problem must be a name or an object: write {problem.__name__}()")
    if isinstance(problem, str | os.PathLike):
        return load_plugin(os.fspath(problem))
    return ModelFunction(problem) if callable(problem) and not isinstance(problem, Problem) else problem
