"""The routing problem as a plugin."""

import math
from collections.abc import Collection, Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

import attrs

from salsa.plugin import Baseline, Fragmenter, Model
from salsa.plugin.tables import TableProblem

from . import check, extension, fragments, generate, obstacles, plans, plot, standard, writing
from .arrays import DRAFT_SCORE
from .data import RoutingData
from .insertion import orders, space
from .instance import Plan
from .options import Options
from .tables import reading
from .tables.layouts import LAYOUTS, WORKBOOKS


class RoutingProblem(TableProblem[RoutingData, Plan]):
    """Give a fleet the routes that serve its visits at the least cost (vehicle routing)."""

    name = "routing"
    maximise = False
    models = (
        Model(space.InsertionSpace, orders.VARIABLES, space.VALUES, exhaustive=False),
        Model(extension.ExtensionSpace, extension.VARIABLES, extension.VALUES),
    )
    fragments = fragments.HEURISTICS
    layouts = LAYOUTS
    options = Options
    solution_layout = plans.PLAN
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    has_open_rows = False
    terms = resources("salsa.terms") / "routing"

    def recognises(self, path: Path) -> bool:
        return super().recognises(path) or standard.recognises(path)

    def read(self, path: Path, options: Options) -> RoutingData:
        holds_tables = path.is_dir() or (path.suffix.lower() in (".csv", *WORKBOOKS) and not standard.recognises(path))
        return RoutingData((reading.read if holds_tables else standard.read)(path, options), options)

    def read_solution(self, data: RoutingData, path: Path) -> Plan:
        return plans.read_plan(data.day, path, data.options)

    def write_solution(self, data: RoutingData, plan: Plan, path: Path) -> None:
        plans.write_plan(data.day, plan, path)

    def check(self, data: RoutingData, plan: Plan) -> float:
        return self.objective(data, -check.cost(data.day, plan))

    def objective(self, data: RoutingData, score: float) -> float:
        return check.without_noise(-score)

    def score(self, data: RoutingData, plan: Plan) -> float:
        return -check.cost(data.day, plan) - data.weight(plan)

    def least_legal_score(self, data: RoutingData) -> float:
        return DRAFT_SCORE

    def score_unit(self, data: RoutingData) -> float:
        return data.usual_cost

    def encode(self, data: RoutingData, plan: Plan) -> Sequence[int]:
        return data.encode(plan)

    def decode(self, data: RoutingData, values: list[int]) -> Plan:
        return data.decode(values)

    def differences(self, data: RoutingData, first: list[int], second: list[int]) -> Sequence[int]:
        return data.differences(first, second)

    def size(self, data: RoutingData) -> int:
        return len(data.day.visits)

    def fragmenter(self, data: RoutingData) -> Fragmenter:
        return fragments.Fragments(data.network)

    def items(self, data: RoutingData) -> Collection[str]:
        return data.day.numbers.keys()

    def assignments(self, data: RoutingData, plan: Plan) -> Sequence[tuple[str, str]]:
        """An optional visit that the plan lacks counts as left out, and not as new."""
        rows = [(visit, vehicle) for vehicle, visits in plan.items() for visit in visits]
        served = {visit for visit, _ in rows}
        left_out = (visit for visit in data.day.visits if visit.prize < math.inf and visit.name not in served)
        return rows + [(visit.name, "") for visit in left_out]

    def replanned(self, data: RoutingData, baseline: Baseline) -> RoutingData:
        return attrs.evolve(data, baseline=baseline)

    def remarks(self, data: RoutingData) -> Sequence[str]:
        return data.day.remarks

    def notes(self, data: RoutingData, plan: Plan) -> Sequence[str]:
        return obstacles.notes(data.day, plan)

    def explain(self, data: RoutingData) -> str:
        within = " within the rules" * bool(data.day.rules)
        return data.obstacle or f"the fleet cannot serve all required visits together{within}; {obstacles.ADVICE}"

    def generate(self, options: Any, seed: int, path: Path) -> None:
        if path.suffix.lower() in WORKBOOKS:
            options = attrs.evolve(options, tables=True)
        writing.write_day(generate.generate(options, seed), path)

    def plot(self, data: RoutingData, plan: Plan, axes: Any) -> None:
        plot.plot(data.day, plan, axes)
