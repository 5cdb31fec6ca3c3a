"""The routing problem as a plugin."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from salsa.plugin.tables import TableProblem

from . import check, generate, obstacles, plans, plot, standard, writing
from .data import RoutingData
from .instance import Plan
from .options import Options
from .tables import reading
from .tables.layouts import LAYOUTS, WORKBOOKS


class RoutingProblem(TableProblem[RoutingData, Plan]):
    """Give a fleet the routes that serve its visits at the least cost (vehicle routing)."""

    name = "routing"
    maximise = False
    layouts = LAYOUTS
    options = Options
    solution_layout = plans.PLAN
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True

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
