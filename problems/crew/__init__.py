"""Crew rostering, after Junker, Karisch, Kohl, Vaaben, Fahle and Sellmann (1999)."""

from collections.abc import Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

from salsa.errors import InputError
from salsa.plugin import Baseline, Fragmenter, Master, Model, PathSpace
from salsa.plugin.tables import Layout, TableProblem, read_table, write_table

from . import plot
from .chains import orlib
from .chains.task import ChainTask
from .common import FRAGMENTS, NONE, VALUES, VARIABLES, Options, Plan, Task
from .rosters import files, generate
from .rosters.task import RosterTask

PLAN = Layout("roster", ("pairing", "crew"), synonyms={"pairing": files.PAIRING_TITLES, "crew": files.CREW_TITLES})


class Crew(TableProblem[Task, Plan]):
    """Give pairings to crew members, within the rules of rest and credit, at the least cost (crew rostering)."""

    name = "crew"
    maximise = False
    layouts = files.LAYOUTS
    models = (Model(lambda task: task.space(), VARIABLES, VALUES, absolute=True),)
    pricing = Model(lambda prices: prices.data.pricing_space(prices), PathSpace.VARIABLES, absolute=True)
    fragments = FRAGMENTS
    options = Options
    solution_layout = PLAN
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    terms = resources("salsa.terms") / "crew"

    def recognises(self, path: Path) -> bool:
        return super().recognises(path) or orlib.looks_like_orlib(path)

    def read(self, path: Path, options: Options) -> Task:
        if path.is_dir() or path.suffix.lower() in (".xlsx", ".xlsm", ".csv"):
            if options.crews:
                raise InputError(f"{path}: the option crews is for OR-Library files; here the table crew lists them")
            return RosterTask(files.read_month(path, options), options)
        return ChainTask(orlib.read_tasks(path, options.crews), options)

    def read_solution(self, data: Task, path: Path) -> Plan:
        rows: dict[str, int] = {}
        with read_table(path, PLAN, data.options, ("duties", "totals", "open")) as table:
            return {row.new_name("pairing", rows, data.pairing_in(row)): row.text("crew") for row in table}

    def write_solution(self, data: Task, plan: Plan, path: Path) -> None:
        write_table(path, PLAN.name, [PLAN.required, *plan.items()], **data.sheets(plan))

    def check(self, data: Task, plan: Plan) -> float:
        return self.objective(data, -data.cost(plan))

    def score(self, data: Task, plan: Plan) -> float:
        return -data.weighted_cost(plan)

    def objective(self, data: Task, score: float) -> float:
        return round(-score, 2) + 0.0

    def encode(self, data: Task, plan: Plan) -> Sequence[int]:
        return data.encode(plan)

    def decode(self, data: Task, values: list[int]) -> Plan:
        crew = data.crew_names
        return {name: "" if who == NONE else crew[who] for name, who in zip(data.pairing_names, values, strict=True)}

    def assignments(self, data: Task, plan: Plan) -> Sequence[tuple[str, str]]:
        return [(name, who or "") for name, who in plan.items()]

    def items(self, data: Task) -> Sequence[str]:
        return data.items()

    def replanned(self, data: Task, baseline: Baseline) -> Task:
        return data.replanned(baseline)

    def size(self, data: Task) -> int:
        return len(data.pairing_names)

    def remarks(self, data: Task) -> Sequence[str]:
        return data.remarks()

    def notes(self, data: Task, plan: Plan) -> Sequence[str]:
        return data.notes(plan)

    def explain(self, data: Task) -> str:
        return f"the successions in the file do not make exactly {data.options.crews} chains within the limit"

    def fragmenter(self, data: Task) -> Fragmenter:
        return data.fragmenter()

    def master(self, data: Task) -> Master:
        return data.master()

    def generate(self, options: Any, seed: int, path: Path) -> None:
        files.write_month(generate.generate(options, seed), path)

    def plot(self, data: Task, plan: Plan, axes: Any) -> None:
        plot.plot(data, plan, axes)
