"""One run: what is asked, and what came of it."""

import json
from typing import Any

import attrs

import salsa
from salsa.lab.runs.instances import NamedInstance, digest
from salsa.language import Term
from salsa.plugin import Objective
from salsa.search.result import Result
from salsa.search.run import Settings


@attrs.frozen
class Job:
    """It holds all that a worker needs. `start` is the content of a solution file.

    Each of the `milestones` is a time and a score; a run that is below one is stopped. A job that `is_brief` gives no
    solution and a thinner trace, which saves time and room.
    """

    term: str
    instance_name: str
    instance_digest: str
    payload: bytes = attrs.field(repr=False)
    settings: Settings
    start: bytes | None = attrs.field(default=None, repr=False)
    version: str = attrs.Factory(lambda: salsa.__version__)
    milestones: tuple[tuple[float, float], ...] = ()
    is_brief: bool = False

    @classmethod
    def of(cls, term: Term, instance: NamedInstance, settings: Settings, **more: Any) -> "Job":
        return cls(str(term), instance.name, instance.digest, instance.payload, settings, **more)

    def settings_json(self) -> str:
        return json.dumps(attrs.asdict(self.settings), sort_keys=True)

    def key(self) -> str:
        texts: tuple[str, ...] = self.version, self.term, self.instance_digest, self.settings_json()
        texts += (repr((self.milestones, self.is_brief)),) if self.milestones or self.is_brief else ()
        return digest([*(text.encode() for text in texts), *([] if self.start is None else [self.start])])


@attrs.frozen(kw_only=True)
class Outcome:
    """A `Result` in plain values. `status` may also be `crashed` or `hung`, and `error` then says more.

    A higher `score` is better on any problem. It is None without a solution. `scores` is the trace of scores.
    `warm_up` is the time that the process took to start and to compile.
    """

    status: str
    objective: Objective = None
    bound: Objective = None
    score: float | None = None
    seconds: float = 0.0
    stop_reason: str = ""
    nodes: int = 0
    backtracks: int = 0
    restarts: int = 0
    iterations: int = 0
    solutions: int | None = None
    error: str = ""
    warm_up: float = attrs.field(default=0.0, repr=False, eq=False)
    trace: list[list[Any]] = attrs.field(factory=list, repr=False)
    solution_file: bytes | None = attrs.field(default=None, repr=False)
    scores: list[list[float]] = attrs.field(factory=list, repr=False)
    subterms: list[dict[str, Any]] = attrs.field(factory=list, repr=False)

    @staticmethod
    def from_result(result: Result, **more: Any) -> "Outcome":
        figures = {name: value for name, value in result.to_dict().items() if name in attrs.fields_dict(Outcome)}
        return Outcome(**figures | more)

    @property
    def is_solved(self) -> bool:
        return self.status in ("optimal", "feasible", "infeasible")

    @property
    def is_finished(self) -> bool:
        """Whether it got its answer and ended by itself, so that its length is not censored."""
        return self.is_solved and self.stop_reason in ("end", "proof")

    @property
    def answered_after(self) -> float:
        """The time of its last improvement, or of its proof that there is no solution."""
        return float(self.trace[-1][0]) if self.trace else self.seconds
