"""What a run gives back."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import attrs

from salsa.errors import InvalidSolution
from salsa.kernel import Ints
from salsa.language import Term
from salsa.plugin import Instance, Objective


class Incumbent:
    """A new best solution, with its `objective` and the `seconds` at which it was found."""

    def __init__(self, instance: Instance, seconds: float, score: float, values: Sequence[int] | Ints) -> None:
        self.seconds = seconds
        self.objective: Objective = instance.problem.objective(instance.data, score)
        self._instance, self._values = instance, values

    @cached_property
    def solution(self) -> Any:
        """Decoded and checked on first use, which most incumbents never see."""
        return verified(self._instance, list(map(int, self._values)))[0]


def verified(instance: Instance, values: list[int]) -> tuple[Any, Objective]:
    """No solution reaches a user without passing the plugin's checker."""
    plan = instance.problem.decode(instance.data, values)
    try:
        return plan, instance.check(plan)
    except InvalidSolution as error:
        raise plugin_bug(instance, f"its search broke a rule: {error}") from error


def plugin_bug(instance: Instance, evidence: str) -> RuntimeError:
    return RuntimeError(f"a bug in the {instance.problem.name} plugin: {evidence}")


@attrs.frozen
class SubtermRow:
    """`improvements` counts the new bests found inside the sub-term, by its own branch's standard."""

    depth: int
    term: str
    calls: int
    seconds: float
    improvements: int


@attrs.frozen
class Change:
    """An item's holder in the old plan and in the new one. "" is nobody."""

    item: str
    before: str
    after: str


@attrs.frozen(kw_only=True)
class Result:
    """`seconds` and the times in `trace` are on the run's clock. `optimal` and `infeasible` are proved.

    `reason` says why there is no solution, if the problem can tell. `solutions` is the number that COUNT found, and
    `conflicts` what ERA reports. A re-plan has its `changes`, the holders who were `added` and replace nobody, and
    the items that are `dropped` or `new`.
    """

    problem: str
    status: str
    reason: str | None = None
    objective: Objective
    bound: Objective
    seconds: float
    wall_seconds: float
    stop_reason: str
    nodes: int
    backtracks: int
    restarts: int
    iterations: int
    seed: int
    term: Term
    trace: tuple[tuple[float, Objective], ...] = attrs.field(repr=False)
    subterms: tuple[SubtermRow, ...] = attrs.field(repr=False)
    solution: Any = attrs.field(repr=False)
    solutions: int | None = None
    notes: tuple[str, ...] = attrs.field(default=(), repr=False)
    conflicts: tuple[str, ...] = attrs.field(default=(), repr=False)
    changes: tuple[Change, ...] | None = attrs.field(default=None, repr=False)
    added: tuple[Change, ...] = attrs.field(default=(), repr=False)
    dropped: tuple[str, ...] = attrs.field(default=(), repr=False)
    new: tuple[str, ...] = attrs.field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: all but the solution."""
        fields = attrs.asdict(self, filter=lambda field, _: field.name != "solution", recurse=False)
        return fields | {
            "term": str(self.term),
            "notes": list(self.notes),
            "conflicts": list(self.conflicts),
            "changes": None if self.changes is None else [attrs.asdict(change) for change in self.changes],
            "added": [attrs.asdict(change) for change in self.added],
            "dropped": list(self.dropped),
            "new": list(self.new),
            "trace": [list(point) for point in self.trace],
            "subterms": [attrs.asdict(row) for row in self.subterms],
        }
