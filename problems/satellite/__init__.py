"""The ROADEF 2003 challenge, with the model of Caseau (2006) and an insertion model."""

from collections.abc import Sequence
from importlib.resources import files as resources
from pathlib import Path
from typing import Any

from salsa.errors import listed
from salsa.plugin import Fragmenter, Model
from salsa.plugin.tables import TableProblem

from . import check, fragments, generate, plot, roadef
from .insertion import space as insertion
from .instance import Acquisition, Options, Plan
from .links import heuristics as link_heuristics
from .links.space import LinkSpace
from .tables import accuracy, files, plans
from .tables.orders import STRIPS, TARGETS
from .tables.survey import SurveyedPass
from .tasks import Pass


class Satellite(TableProblem[Pass, Plan]):
    """Choose and order an agile satellite's acquisitions for the highest gain (ROADEF 2003)."""

    name = "satellite"
    maximise = True
    models = (
        Model(LinkSpace, link_heuristics.VARIABLES, link_heuristics.VALUES, absolute=True),
        Model(insertion.InsertionSpace, insertion.VARIABLES, insertion.VALUES, exhaustive=False),
    )
    fragments = fragments.HEURISTICS
    layouts = files.LAYOUTS
    solution_layout = plans.PLAN
    options = Options
    generator_options = generate.GeneratorOptions
    tiny = generate.TINY
    writes_text = True
    terms = resources("salsa.terms") / "satellite"

    def recognises(self, path: Path) -> bool:
        if not files.holds_tables(path):
            return roadef.looks_like_instance(path)
        return TableProblem.recognises(_KnownByOrders(), path) and not files.has_other_targets(path)

    def sources(self, path: Path) -> Sequence[Path]:
        return [*super().sources(path), *files.tle_files(path)]

    def read(self, path: Path, options: Options) -> Pass:
        if files.holds_tables(path):
            return files.read_pass(path, options)
        unused = options.set_for_tables()
        remarks = [f"a ROADEF file has no use for {listed(unused)}, which only tables have"] if unused else []
        return Pass(roadef.read_instance(path, options), remarks)

    def read_solution(self, data: Pass, path: Path) -> Plan:
        if isinstance(data, SurveyedPass):
            return plans.read_plan(data, path)
        return roadef.read_solution(data.track, path)

    def write_solution(self, data: Pass, plan: Plan, path: Path) -> None:
        if isinstance(data, SurveyedPass):
            plans.write_plan(data, plan, path)
        else:
            roadef.write_solution(data.track, plan, path)

    def check(self, data: Pass, plan: Plan) -> float:
        return self.objective(data, self.score(data, plan))

    def score(self, data: Pass, plan: Plan) -> float:
        return plans.exact_gain(data, plan) if isinstance(data, SurveyedPass) else check.exact_gain(data.track, plan)

    def objective(self, data: Pass, score: float) -> float:
        return plans.as_stated(score) if isinstance(data, SurveyedPass) else check.truncated(score)

    def encode(self, data: Pass, plan: Plan) -> Sequence[int]:
        return [2 * data.tasks.strip_of[strip] + direction for strip, direction in plan]

    def decode(self, data: Pass, values: list[int]) -> Plan:
        plan = tuple(Acquisition(data.tasks.numbers[task // 2], task % 2) for task in values)
        return plans.without_idle_directions(data, plan) if isinstance(data, SurveyedPass) else plan

    def notes(self, data: Pass, plan: Plan) -> Sequence[str]:
        return accuracy.notes(data, plan) if isinstance(data, SurveyedPass) else ()

    def size(self, data: Pass) -> int:
        return len(data.track.strips)

    def fragmenter(self, data: Pass) -> Fragmenter:
        return fragments.Fragments(data)

    def differences(self, data: Pass, first: list[int], second: list[int]) -> Sequence[int]:
        return [task // 2 for task in sorted(set(first) ^ set(second))]

    def generate(self, options: Any, seed: int, path: Path) -> None:
        roadef.write_instance(generate.generate(options, seed), path)

    def plot(self, data: Pass, plan: Plan, axes: Any) -> None:
        views = data.views if isinstance(data, SurveyedPass) else {}
        plot.plot(data.track, plan, axes, {number: view.order.name for number, view in views.items()})


class _KnownByOrders(Satellite):
    """Neither of these tables is needed, but either shows that the tables are a satellite's."""

    layouts = (TARGETS._replace(needed=True), STRIPS._replace(needed=True))
