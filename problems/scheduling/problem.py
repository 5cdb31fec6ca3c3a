"""The scheduling problem as a plugin."""

from importlib.resources import files as resources
from pathlib import Path

from salsa.plugin.tables import TableProblem

from .data import SchedulingData
from .instance import Plan
from .options import Options


class SchedulingProblem(TableProblem[SchedulingData, Plan]):
    """Give tasks their machines, resources and start times (shop and project scheduling)."""

    name = "scheduling"
    maximise = False
    models = ()
    layouts = ()
    options = Options
    writes_text = True
    has_open_rows = False
    terms = resources("salsa.terms") / "scheduling"

    def read(self, path: Path, options: Options) -> SchedulingData:
        raise NotImplementedError

    def read_solution(self, data: SchedulingData, path: Path) -> Plan:
        raise NotImplementedError

    def write_solution(self, data: SchedulingData, plan: Plan, path: Path) -> None:
        raise NotImplementedError

    def check(self, data: SchedulingData, plan: Plan) -> float:
        raise NotImplementedError
