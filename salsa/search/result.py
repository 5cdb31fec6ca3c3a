"""What a run gives back."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs

from salsa.errors import InputError, InvalidSolution
from salsa.kernel import Ints
from salsa.language import Term
from salsa.plugin import Instance, Objective, require
from salsa.plugin.stated import Stated, instance_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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


def draft_notes(instance: Instance, values: list[int]) -> tuple[str, ...]:
    """What kept the best draft from being a solution."""
    try:
        instance.check(instance.problem.decode(instance.data, values))
    except InvalidSolution as error:
        return (f"no legal solution was found; in the nearest attempt, {error}",)
    return ()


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


@attrs.frozen(kw_only=True, repr=False)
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
    # For `frame` and `plot`. It is left out of a pickle, as it may be far larger than the rest.
    instance: Instance | None = attrs.field(default=None, eq=False)
    solutions: int | None = None
    notes: tuple[str, ...] = attrs.field(default=(), repr=False)
    conflicts: tuple[str, ...] = attrs.field(default=(), repr=False)
    changes: tuple[Change, ...] | None = attrs.field(default=None, repr=False)
    added: tuple[Change, ...] = attrs.field(default=(), repr=False)
    dropped: tuple[str, ...] = attrs.field(default=(), repr=False)
    new: tuple[str, ...] = attrs.field(default=(), repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints: all but the solution."""
        fields = attrs.asdict(self, filter=lambda field, _: field.name not in ("solution", "instance"), recurse=False)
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

    def solution_for(self, instance: Instance) -> Any:
        """The solution, if there is one and it is of that instance's problem."""
        if self.problem != (other := instance.problem.name):
            raise InputError(f"the result is of the {self.problem} problem, but the instance is of the {other} problem")
        if self.solution is None:
            raise InvalidSolution(f"there is no solution: the result's status is {self.status}")
        return self.solution

    def frame(
        self, library: str | None = None, *, sheet: str | None = None, instance: Instance | Stated | None = None
    ) -> Any:
        """The solution's table, or another `sheet` of its workbook, as a frame of pandas or polars."""
        from salsa.io.tables.frames import to_frame
        from salsa.plugin.frames import solution_rows

        instance = self._instance_or(instance, "frame")
        return to_frame(solution_rows(instance, self.solution_for(instance), sheet), library)

    def plot(self, *, search_chart: bool = True, instance: Instance | Stated | None = None) -> "Figure":
        """The solution, beside the objective over time if there is one."""
        require("a plot", "lab", "matplotlib")
        from salsa.search.figure import draw_run

        instance = self._instance_or(instance, "plot")
        title = f"{instance.name}: {self.status}" + ("" if self.objective is None else f", objective {self.objective}")
        trace = self.trace if search_chart else ()
        return draw_run(instance, self.solution_for(instance), title=title, trace=trace, seconds=self.seconds)

    def _instance_or(self, given: Instance | Stated | None, method: str) -> Instance:
        instance = self.instance if given is None else instance_of(given)
        if instance is None:
            raise InputError(f"a pickled result lacks its instance; write result.{method}(instance=instance)")
        return instance

    def __getstate__(self) -> dict[str, Any]:
        return attrs.asdict(self, recurse=False) | {"instance": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of an earlier version lacks the newer fields."""
        for field in attrs.fields(Result):
            object.__setattr__(self, field.name, state.get(field.name, field.default))

    def _summary(self) -> dict[str, object]:
        names = ("problem", "status", "reason", "objective", "bound", "solutions")
        changes = None if self.changes is None else len(self.changes)
        return {name: getattr(self, name) for name in names} | {"changes": changes, "seconds": round(self.seconds, 2)}

    def __repr__(self) -> str:
        fields = (f"{name}={value!r}" for name, value in self._summary().items() if value is not None)
        return f"Result({', '.join(fields)})"

    def _repr_html_(self) -> str:
        from salsa.search.display import html_table

        return html_table(self._summary() | {"notes": self.notes, "conflicts": self.conflicts})
