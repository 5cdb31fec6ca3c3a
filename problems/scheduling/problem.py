"""The scheduling problem as a plugin."""

from collections.abc import Collection, Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

import attrs

from salsa.plugin import Baseline, Fragmenter, Model
from salsa.plugin.tables import TableProblem, key, table_names

from . import check, fragments, generate, obstacles, plans, plot, replanning, standard, writing
from .complete import branching
from .complete.space import ConflictSpace
from .data import SchedulingData
from .instance import Plan
from .moves import lists, orders
from .options import AUTO, Options
from .overrides import overridden
from .tables import reading
from .tables.layouts import FOREIGN_TABLES, LAYOUTS, WORKBOOKS
from .timetable import DRAFT_SCORE


class SchedulingProblem(TableProblem[SchedulingData, Plan]):
    """Give tasks their machines, resources and start times (shop and project scheduling)."""

    name = "scheduling"
    maximise = False
    models = (
        Model(ConflictSpace, branching.VARIABLES, branching.VALUES),
        Model(orders.space_for, orders.VARIABLES, orders.VALUES, exhaustive=False),
        Model(lists.ListSpace, lists.VARIABLES, lists.VALUES, exhaustive=False),
    )
    fragments = fragments.HEURISTICS
    layouts = LAYOUTS
    options = Options
    solution_layout = plans.PLAN
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    has_open_rows = False
    terms = resources("salsa.terms") / "scheduling"

    def recognises(self, path: Path) -> bool:
        if not super().recognises(path):
            return standard.recognises(path)
        return not _is_book(path) or FOREIGN_TABLES.isdisjoint(map(key, table_names(path)))

    def read(self, path: Path, options: Options) -> SchedulingData:
        is_table = path.suffix.lower() == ".csv" and options.format == AUTO and not standard.recognises(path)
        if is_table or _is_book(path):
            return SchedulingData(reading.read(path, options), options)
        return SchedulingData(overridden(standard.read(path, options), options), options)

    def read_solution(self, data: SchedulingData, path: Path) -> Plan:
        return plans.read_plan(data.workload, path, data.options)

    def write_solution(self, data: SchedulingData, plan: Plan, path: Path) -> None:
        plans.write_plan(data.workload, plan, path)

    def check(self, data: SchedulingData, plan: Plan) -> float:
        return check.cost(data.workload, plan)

    def objective(self, data: SchedulingData, score: float) -> float:
        return check.without_noise(-score)

    def score(self, data: SchedulingData, plan: Plan) -> float:
        return -check.cost(data.workload, plan) - data.weight(plan)

    def least_legal_score(self, data: SchedulingData) -> float:
        return DRAFT_SCORE

    def score_unit(self, data: SchedulingData) -> float:
        return data.usual_cost

    def encode(self, data: SchedulingData, plan: Plan) -> Sequence[int]:
        return data.encode(plan)

    def decode(self, data: SchedulingData, values: list[int]) -> Plan:
        return data.decode(values)

    def differences(self, data: SchedulingData, first: list[int], second: list[int]) -> Sequence[int]:
        return data.differences(first, second)

    def fragmenter(self, data: SchedulingData) -> Fragmenter:
        return fragments.Fragments(data.shop, data.tariff)

    def items(self, data: SchedulingData) -> Collection[str]:
        return data.workload.numbers.keys()

    def assignments(self, data: SchedulingData, plan: Plan) -> Sequence[tuple[str, str]]:
        return replanning.rows(data.workload, plan)

    def replanned(self, data: SchedulingData, baseline: Baseline) -> SchedulingData:
        return attrs.evolve(data, baseline=baseline)

    def size(self, data: SchedulingData) -> int:
        return len(data.workload.tasks)

    def remarks(self, data: SchedulingData) -> Sequence[str]:
        return data.workload.remarks

    def notes(self, data: SchedulingData, plan: Plan) -> Sequence[str]:
        return obstacles.notes(data.workload, plan)

    def explain(self, data: SchedulingData) -> str:
        return obstacles.explanation(data.workload)

    def generate(self, options: Any, seed: int, path: Path) -> None:
        writing.write_generated(options, seed, path)

    def plot(self, data: SchedulingData, plan: Plan, axes: Any) -> None:
        plot.plot(data.workload, plan, axes)


def _is_book(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() in WORKBOOKS
