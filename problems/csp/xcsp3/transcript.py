"""The o, s and v lines of the XCSP3 competition."""

from collections.abc import Callable

import attrs

from ..integer.statement import Statement
from ..network import Assignment, Network
from .solutions import instantiation

VERDICTS = {"optimal": "OPTIMUM FOUND", "feasible": "SATISFIABLE", "infeasible": "UNSATISFIABLE", "unknown": "UNKNOWN"}


@attrs.frozen
class XcspTranscript:
    model: Network | Statement

    def improved(self, objective: int | None, solution: Callable[[], Assignment]) -> str:
        return "" if objective is None else f"o {objective}\n"

    def ended(self, status: str, objective: int | None, solution: Assignment | None, complete: bool) -> str:
        if status == "optimal" and objective is None:
            status = "feasible"
        lines = [] if solution is None else instantiation(self.model, solution, objective, status == "optimal")
        return f"s {VERDICTS[status]}\n" + "".join(f"v {line}\n" for line in lines)
