"""Re-planning: an ordinary run on an instance whose score knows the old plan, reported by the ordinary objective."""

import os
from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import attrs

from salsa.api.solutions import as_solution, read_solution
from salsa.errors import InputError, InvalidSolution, quote
from salsa.language import Term
from salsa.plugin import Baseline, Instance, Objective
from salsa.search.result import Change, Incumbent, Result
from salsa.search.run import Run, Settings
from salsa.search.worker import Worker

# Beyond this score, the margin within which two scores count as equal grows past 0.001.
MOST_EXACT_SCORE = 1e12
# Each point of the trace takes a call of the checker, so the plans behind it have at most so many values together.
MOST_TRACED_VALUES = 50_000
UNUSED_CHANGE_COST = "the option change_cost has no effect without an old plan"

Row = tuple[str, str]


def replan_hint(instance: Instance, spelling: str) -> str:
    """The end of the message that refuses a start, if its problem can be re-planned."""
    try:
        instance.problem.items(instance.data)
    except InputError:
        return ""
    return f"; to repair a plan that no longer fits, give it with {spelling}"


@attrs.frozen(kw_only=True)
class OldPlan:
    """`start` is the plan itself if it is still valid."""

    baseline: Baseline
    dropped: tuple[str, ...]
    new: tuple[str, ...]
    start: Any

    @classmethod
    def of(cls, given: Any, instance: Instance) -> "OldPlan":
        """From a solution or its file."""
        problem, data = instance.problem, instance.data
        items, is_file = dict.fromkeys(problem.items(data)), isinstance(given, str | os.PathLike)
        place, plan = (
            (os.fspath(given), _read(given, instance)) if is_file else ("replan", as_solution(given, instance))
        )
        rows = _rows(plan, instance, place)
        old_items = dict.fromkeys(item for item, _ in rows)
        if items.keys().isdisjoint(old_items):
            if not rows:
                raise InputError(f"{place}: the old plan is empty")
            own = f", and the instance {quote(next(iter(items)))}" if items else ""
            raise InputError(
                f"{place}: the old plan has nothing in common with the instance; it names {quote(rows[0][0])}{own}"
            )
        start = None
        with suppress(InvalidSolution):
            instance.check(plan)
            start = plan
        kept = frozenset(row for row in rows if row[0] in items and (row[1] or problem.has_open_rows))
        return cls(
            baseline=Baseline(kept, problem.change_cost(data), tuple(item for item in old_items if item in items)),
            dropped=tuple(item for item in old_items if item not in items),
            new=tuple(item for item in items if item not in old_items),
            start=start,
        )


def _read(path: str | os.PathLike[str], instance: Instance) -> Any:
    try:
        return read_solution(path, instance)
    except InputError as error:
        raise InputError(f"{error}\n  the old plan must be a solution of the {instance.problem.name} problem") from None


def _rows(plan: Any, instance: Instance, place: str) -> Sequence[Row]:
    with suppress(TypeError, AttributeError, LookupError, ValueError):
        rows = [(item, holder) for item, holder in instance.problem.assignments(instance.data, plan)]
        if all(isinstance(name, str) for row in rows for name in row):
            return rows
    raise InputError(
        f"{place}: this {type(plan).__name__} does not have the form of a solution of the"
        f" {instance.problem.name} problem, whose names are text"
    )


def compare(old: Collection[Row], rows: Sequence[Row]) -> tuple[tuple[Change, ...], tuple[Change, ...]]:
    """The old rows that are lost, each with who has taken over; and the holders who replace nobody."""
    gained: dict[str, list[str]] = defaultdict(list)
    for item, holder in rows:
        if holder and (item, holder) not in old:
            gained[item].append(holder)
    lost = sorted(set(old).difference(rows))
    changes = tuple(Change(item, holder, gained[item].pop(0) if gained[item] else "") for item, holder in lost)
    return changes, tuple(Change(item, "", holder) for item in sorted(gained) for holder in gained[item])


class RepairedPlan(Incumbent):
    """A best plan of a re-plan. Its score includes the changes, so its objective comes from the checker."""

    def __init__(self, run: "Replan", worker: Worker) -> None:
        self.seconds, self.score, self._original = worker.now, worker.best.score, run.original
        self._instance, self._values = run.instance, worker.best.values.to_array()

    @cached_property
    def objective(self) -> Objective:  # type: ignore[override]
        return self._original.check(self.solution)


class Replan(Run):
    def __init__(
        self,
        term: Term,
        instance: Instance,
        settings: Settings,
        old: OldPlan,
        on_best: Callable[[Incumbent], object] | None = None,
    ) -> None:
        weighted = attrs.evolve(instance, data=instance.problem.replanned(instance.data, old.baseline))
        super().__init__(term, weighted, settings, old.start, on_best)
        self.original, self.old = instance, old
        self.first: RepairedPlan | None = None
        self.highest: list[RepairedPlan] = []
        self.supervisor.new_incumbent = lambda worker: RepairedPlan(self, worker)
        self.supervisor.on_announce = self._keep_for_trace

    def _keep_for_trace(self, worker: Worker) -> None:
        """The earliest plan and the best ones. These do not depend on the order in which workers report."""
        plan = RepairedPlan(self, worker)
        if self.first is None or (plan.seconds, plan.score) < (self.first.seconds, self.first.score):
            self.first = plan
        insort(self.highest, plan, key=lambda kept: (-kept.score, kept.seconds))
        del self.highest[1 + MOST_TRACED_VALUES // (1 + worker.best.values.size) :]

    def _trace(self, final: Objective) -> list[tuple[float, Objective]]:
        kept = {(plan.seconds, plan.score): plan for plan in (self.first, *self.highest) if plan}
        *earlier, (last, _) = self.supervisor.records()
        return [*((record[0], kept[record].objective) for record in earlier if record in kept), (last, final)]

    def _bound(self, objective: Objective) -> Objective:
        """A bound on the weighted score says nothing of the objective: more changes may cost less."""
        return None

    def _result(self) -> Result:
        result = attrs.evolve(super()._result(), dropped=self.old.dropped, new=self.old.new)
        if result.solution is None:
            return result
        problem, data = self.original.problem, self.original.data
        changes, added = compare(self.old.baseline.rows, problem.assignments(data, result.solution))
        result = attrs.evolve(result, changes=changes, added=added)
        if not self.worker.proved:
            return result
        if abs(self.worker.best.score) <= MOST_EXACT_SCORE:
            return attrs.evolve(result, status="optimal")
        doubt = "the search is complete, but the costs span too wide a range to prove the plan optimal to the cent"
        return attrs.evolve(result, status="feasible", stop_reason="end", notes=(doubt, *result.notes))
