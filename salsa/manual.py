"""The reference tables, derived from the declarations, for `salsa describe` and the docs."""

import inspect
from collections.abc import Sequence
from itertools import count, takewhile
from typing import Any, NamedTuple

import attrs

import salsa.search.operators  # noqa: F401 (declares them)
from salsa.io.options import expectation
from salsa.language import OPERATORS, Hole, Sort
from salsa.language.reader import signature
from salsa.language.terms import Slot, Term
from salsa.plugin import Problem
from salsa.plugin.discovery import BrokenPlugin, bundled_terms, installed, load_problem
from salsa.plugin.stated import ModelFunction

_SORTS = ("builder", "improver", "improver or builder", "heuristic", "criterion", "schedule", "number", "hole")


class Table(NamedTuple):
    title: str
    columns: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]


def language_tables() -> list[Table]:
    problems = [(name, _task(name)) for name in installed()]
    return [*operator_tables(), Table("Problems (see `salsa describe PROBLEM`)", ("problem", "task"), problems)]


def _task(problem: str) -> str:
    try:
        return _prose(load_problem(problem)).partition(". ")[0]
    except BrokenPlugin as fault:
        return str(fault)


def operator_tables() -> list[Table]:
    sorts = {name: _sort(operator) for name, operator in OPERATORS.items()}
    names = sorted(OPERATORS, key=lambda name: (_SORTS.index(sorts[name]), name))
    operators: list[tuple[str, ...]] = []
    arguments: list[tuple[str, ...]] = []
    for name in names:
        operator = OPERATORS[name]
        operators.append((signature(operator), sorts[name], _prose(operator)))
        for position, slot in enumerate(operator.slots()):
            arguments.append(("" if position else name, _names(slot), slot.parameter.meaning, _allowed(slot)))
    return [
        Table("Operators", ("operator", "sort", "meaning"), operators),
        Table("Arguments", ("operator", "argument", "meaning", "takes"), arguments),
    ]


def problem_tables(problem: Problem[Any, Any]) -> list[Table]:
    variables: list[tuple[str, ...]] = []
    values: list[tuple[str, ...]] = []
    for model in problem.all_models():
        numbers = count(1 if model is problem.pricing else 1 + len(variables))
        proves = "yes" if model.exhaustive else "no"
        variables += [(str(next(numbers)), h.name, h.meaning, proves) for h in model.variables]
        partners = ", ".join(heuristic.name for heuristic in model.variables)
        values += [(str(number), h.name, h.meaning, partners) for number, h in enumerate(model.values, start=1)]
    fragments = [(str(number), h.name, h.meaning) for number, h in enumerate(problem.fragments, start=1)]
    terms = [(name, _heading(file.read_text(encoding="utf-8"))) for name, file in bundled_terms(problem).items()]
    tables = [
        Table("Variable heuristics (LDS, FORALL, DFS)", ("number", "name", "picks", "can prove"), variables),
        Table("Value heuristics", ("number", "name", "picks", "goes with"), values),
        Table("Fragment heuristics (LNS)", ("number", "name", "frees"), fragments),
        _options("Options (--set)", problem.options),
        _options("Generator options (--set)", problem.generator_options),
        Table("Bundled terms", ("term", "strategy"), terms),
    ]
    return [table for table in tables if table.rows]


def function_tables(reader: ModelFunction) -> list[Table]:
    """Its component is known only once it has read a file."""
    title = "Model (for heuristics and terms, see `salsa describe` of its component)"
    row = reader.name, _prose(reader.function) or "makes a model from a file"
    tables = [Table(title, ("function", "task"), [row]), _options("Options (--set)", reader.options)]
    return [table for table in tables if table.rows]


def layout_tables(problem: Problem[Any, Any]) -> list[Table]:
    """The tables of an instance and of a solution, as far as the problem declares them."""
    layouts = [(layout, "required" if layout.needed else "optional") for layout in getattr(problem, "layouts", ())]
    if solution := getattr(problem, "solution_layout", None):
        layouts.append((solution, "the solution"))
    rows = [(layout.name, role, ", ".join(layout.required), ", ".join(layout.optional)) for layout, role in layouts]
    return [Table("Tables", ("table", "is", "required columns", "optional columns"), rows)] if rows else []


def _sort(operator: type[Term]) -> str:
    if issubclass(operator, Hole):
        return "hole"
    return operator.SORT.value if hasattr(operator, "SORT") else "improver or builder"


def _options(title: str, declared: type) -> Table:
    rows: list[tuple[str, ...]] = [
        (field.name, str(field.default).lower(), field.metadata["meaning"], expectation(field))
        for field in attrs.fields(declared)
    ]
    return Table(title, ("option", "default", "meaning", "takes"), rows)


def _names(slot: Slot) -> str:
    if slot.parameter.many:
        return f"{slot.parameter.symbol}, ..."
    names = " or ".join(dict.fromkeys((slot.parameter.symbol, slot.name)))
    return f"{names} (by name only)" if slot.named_only else names


def _allowed(slot: Slot) -> str:
    parameter = slot.parameter
    fixed = "; not RANDOM" if parameter.sort is Sort.NUMBER and not parameter.drawn else ""
    default = "; may be left out" if slot.default is None else f"; default {slot.default}"
    return parameter.expectation + fixed + ("" if slot.required else default)


def _prose(documented: object) -> str:
    return " ".join((inspect.getdoc(documented) or "").split())


def _heading(term_file: str) -> str:
    """The file's first paragraph of comment."""
    lines = takewhile(lambda line: line.startswith("# "), term_file.splitlines())
    return " ".join(line.removeprefix("# ") for line in lines)
