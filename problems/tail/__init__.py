"""Tail assignment, with the model of Otten, Grönkvist and Dubhashi (2006) and a dispatch model."""

from collections.abc import Collection, Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

import attrs

from salsa.plugin import Baseline, FiniteSpace, Fragmenter, Master, Model, PathSpace
from salsa.plugin.tables import TableOptions, TableProblem

from . import check, files, fragments, generate, names, plans, plot
from .airline import Airline
from .dispatch import guide
from .dispatch.space import DispatchSpace
from .instance import Plan
from .master import RouteMaster, RouteSpace
from .successors import space as successors
from .timetable import NONE


class Tail(TableProblem[Airline, Plan]):
    """Give each flight of a schedule an aircraft, at the least cost (tail assignment)."""

    name = "tail"
    maximise = False
    layouts = files.LAYOUTS
    options = files.Options
    solution_layout = plans.PLAN
    models = (
        Model(DispatchSpace, guide.VARIABLES, guide.VALUES),
        Model(successors.SuccessorSpace, FiniteSpace.VARIABLES, successors.VALUES, enumerates=True, absolute=True),
    )
    pricing = Model(RouteSpace, PathSpace.VARIABLES, absolute=True)
    fragments = fragments.HEURISTICS
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    terms = resources("salsa.terms") / "tail"

    def read(self, path: Path, options: TableOptions) -> Airline:
        return Airline(files.read_schedule(path, options), options)

    def read_solution(self, data: Airline, path: Path) -> Plan:
        return plans.read_plan(data.schedule, path, data.options)

    def write_solution(self, data: Airline, plan: Plan, path: Path) -> None:
        plans.write_plan(data.schedule, plan, path)

    def check(self, data: Airline, plan: Plan) -> float | None:
        return self.objective(data, -check.cost(data.schedule, plan))

    def score(self, data: Airline, plan: Plan) -> float:
        cost = check.cost(data.schedule, plan)
        if data.baseline:
            changes, uncovered = len(data.baseline.rows.difference(plan.items())), list(plan.values()).count("")
            cost += data.timetable.change_weight * changes + data.timetable.open_weight * uncovered
        return -cost

    def least_legal_score(self, data: Airline) -> float:
        return data.timetable.draft_score(0)

    def objective(self, data: Airline, score: float) -> float | None:
        return round(-score, 2) + 0.0 if data.schedule.has_costs else None

    def encode(self, data: Airline, plan: Plan) -> Sequence[int]:
        numbers = {aircraft.tail: number for number, aircraft in enumerate(data.fleet)} | {"": NONE}
        return [numbers[leg.tail or plan[leg.flights[0].name]] for leg in data.legs]

    def decode(self, data: Airline, values: list[int]) -> Plan:
        tails = ("" if aircraft == NONE else data.fleet[aircraft].tail for aircraft in values)
        return {flight.name: tail for leg, tail in zip(data.legs, tails, strict=True) for flight in leg.flights}

    def assignments(self, data: Airline, plan: Plan) -> Sequence[tuple[str, str]]:
        return list(names.renamed(data.schedule, plan).items())

    def items(self, data: Airline) -> Collection[str]:
        return data.schedule.flights.keys()

    def replanned(self, data: Airline, baseline: Baseline) -> Airline:
        return attrs.evolve(data, baseline=baseline)

    def score_unit(self, data: Airline) -> float:
        return data.timetable.change_weight or 1.0

    def size(self, data: Airline) -> int:
        return len(data.legs) + len(data.fleet)

    def explain(self, data: Airline) -> str | None:
        schedule, reason = data.schedule, data.obstacle
        if reason is None:
            within = " within its check intervals" * schedule.has_check_intervals
            reason = f"each flight can be reached by itself, but the fleet cannot fly all of them together{within}"
            if within and not schedule.bases:
                reason += "; without a table of bases, only a listed maintenance is a check"
        has_choice = any(not (flight.is_optional or flight.tail) for flight in schedule.flights.values())
        return reason + "; --set uncovered=COST lets flights stay uncovered" * has_choice

    def remarks(self, data: Airline) -> Sequence[str]:
        return data.schedule.remarks

    def notes(self, data: Airline, plan: Plan) -> Sequence[str]:
        return plans.notes(data.schedule, plan)

    def fragmenter(self, data: Airline) -> Fragmenter:
        return fragments.Fragments(data.timetable)

    def master(self, data: Airline) -> Master:
        return RouteMaster(data)

    def generate(self, options: Any, seed: int, path: Path) -> None:
        files.write_schedule(generate.generate(options, seed), path)

    def plot(self, data: Airline, plan: Plan, axes: Any) -> None:
        plot.plot(data.schedule, plan, axes)
