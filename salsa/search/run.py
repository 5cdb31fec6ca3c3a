"""One run of a term on an instance: wire, compile, search, report."""

import gc
import math
import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager
from functools import partial
from itertools import chain
from numbers import Integral, Real
from typing import Any, cast

import attrs

from salsa import interrupts
from salsa.errors import InputError, suggest
from salsa.kernel import Stream
from salsa.kernel.failures import naming_slices
from salsa.kernel.fingerprint import Fingerprints
from salsa.kernel.jit import is_compiled
from salsa.kernel.routine import Routine, compile_all
from salsa.kernel.streams import GENERATORS
from salsa.language import Term
from salsa.language.printer import searches
from salsa.plugin import Fragment, Instance, Objective
from salsa.search.parts import Neighbourhood, Step
from salsa.search.result import Incumbent, Result, SubtermRow, draft_notes, plugin_bug, verified
from salsa.search.scope import Scope, Wiring
from salsa.search.sorts import Search
from salsa.search.supervisor import WORK_BETWEEN_POLLS, Supervisor
from salsa.search.tree import Tree

CLOCKS = ("wall", "work")
DEFAULT_SECONDS = 10.0
TICK_SECONDS = 0.02
AUDIT_TOLERANCE = 1e-6
# Each costs about a millisecond and 50 kB to wire.
MOST_SUBTERMS = 5000
# Collections of the middle generation before a full one.
RARELY = 10_000


@attrs.frozen(kw_only=True)
class Settings:
    seed: int = 0
    time_limit: float | None = None
    workers: int | None = None
    generator: str = GENERATORS[0]
    clock: str = CLOCKS[0]

    def __attrs_post_init__(self) -> None:
        limit, workers = self.time_limit, self.workers
        if not isinstance(self.seed, Integral):
            raise InputError(f"the seed must be a whole number, not {self.seed!r}")
        if limit is not None and not (isinstance(limit, Real) and 0 <= limit < math.inf):
            raise InputError(f"the time limit must be a number of seconds, 0 or more, not {limit!r}")
        if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
            raise InputError(f"the number of workers must be a whole number, 1 or more, not {workers!r}")
        for name, given, known in (("generator", self.generator, GENERATORS), ("clock", self.clock, CLOCKS)):
            if given not in known:
                raise InputError(f"unknown {name} {given!r}{suggest(given, known)}")


class Run:
    """Call `compile`, then `search`, once each. The term must have been checked against the problem."""

    @naming_slices()
    def __init__(
        self,
        term: Term,
        instance: Instance,
        settings: Settings,
        start: Any = None,
        on_best: Callable[[Incumbent], object] | None = None,
    ) -> None:
        if term.has_holes:
            raise InputError("the term has TUNE, CHOICE or ANY in it; `salsa tune` fills these holes")
        if _count_subterms(term) > MOST_SUBTERMS:
            raise InputError(f"the term has more than {MOST_SUBTERMS} builders and improvers")
        self.term, self.instance, self.settings, self.start = term, instance, settings, start
        # What results refer to. In a re-plan, `instance` has other scores.
        self.original = instance
        self.supervisor = Supervisor(instance, settings.clock, settings.workers or cores(), on_best)
        self.worker = self.supervisor.hire()
        self.wiring = Wiring(instance, settings.seed, settings.generator, self.supervisor, self.supervisor.routines)
        unused = Stream(0, "")
        everything = Neighbourhood(Fragment(0, unused, unused), whole=True)
        self.root = Scope(self.wiring, self.worker, everything, cores=self.supervisor.cores).step(cast(Search, term))
        self.time_limit = settings.time_limit
        if self.time_limit is None and self.wiring.needs_time_limit:
            self.time_limit = DEFAULT_SECONDS

    def hear_leaves(self, listener: Callable[[Incumbent], object]) -> None:
        """Each COUNT calls the listener with every solution, in its own thread. True stops the run."""

        def visit(tree: Tree) -> None:
            if listener(Incumbent(self.instance, tree.worker.now, tree.leaf_score, tree.leaf.to_array())):
                tree.worker.stopped = True
                self.supervisor.stop("callback")

        for tree in self.wiring.counters:
            tree.visit, tree.visits = Routine(partial(visit, tree)), True

    def compile(self, on_compile: Callable[[], None] = lambda: None, fingerprints: Fingerprints | None = None) -> None:
        """Load or compile machine code for what the term uses. A plain Python plugin needs none."""
        spaces = [is_compiled(part) for part in (*self.wiring.spaces.values(), *self.wiring.moves)]
        if any(spaces):
            own = (getattr(space, "routines", ()) for space in self.wiring.spaces.values() if is_compiled(space))
            compile_all(chain(self.wiring.routines, *own), on_compile, fingerprints)
        if all(spaces):
            self.supervisor.work_between_polls = WORK_BETWEEN_POLLS

    def search(self, on_tick: Callable[[], None] = lambda: None) -> Result:
        """The search runs in other threads, so this one is free to call `on_tick` and to hear Ctrl-C."""
        supervisor = self.supervisor
        with interrupts.deferred(), _without_full_collections():
            supervisor.start()
            searching = supervisor.threads.submit(self._search)
            try:
                while not wait([searching], TICK_SECONDS).done:
                    supervisor.nudge()
                    on_tick()
                    interrupts.raise_pending()
                interrupts.raise_pending()
            except KeyboardInterrupt:
                supervisor.stop("interrupt")
            except BaseException:
                supervisor.stop("error")
                raise
            finally:
                overdue = time.monotonic() + interrupts.SECONDS_TO_STOP
                while not wait([searching], TICK_SECONDS).done:
                    supervisor.nudge()
                    if interrupts.take_ctrl_c() and time.monotonic() > overdue:
                        raise KeyboardInterrupt  # The plugin is stuck, and a thread cannot be killed.
                supervisor.threads.shutdown()
            searching.result()
            result = self._result()
            interrupts.take_ctrl_c()  # There is nothing left to stop, and raising would lose the result.
            return result

    def _search(self) -> None:
        worker, problem, data = self.worker, self.instance.problem, self.instance.data
        self.supervisor.turnstile.enter()
        if self.time_limit is not None:
            worker.deadline = self.time_limit
        if self.start is not None:
            worker.start_from(problem.encode(data, self.start), problem.score(data, self.start))
        with naming_slices():
            self.root.run()
        self.supervisor.hear_out(worker)
        self.supervisor.read_clock(worker)

    def _result(self) -> Result:
        worker, problem, data = self.worker, self.original.problem, self.original.data
        solution: Any = None
        objective: Objective = None
        status = "infeasible" if worker.proved else "unknown"
        trace: list[tuple[float, Objective]] = []
        if is_solved := worker.is_legal(worker.best):
            solution, objective = verified(self.instance, worker.best.values.to_list())
            objective = objective if self.original is self.instance else self.original.check(solution)
            self._audit(solution)
            status = "optimal" if worker.proved and objective is not None else "feasible"
            trace = self._trace(objective)
        findings = {name: found for find in self.wiring.findings for name, found in find().items()}
        notes = (*findings.pop("notes", ()), *problem.remarks(data))
        notes += tuple(problem.notes(data, solution) if is_solved else ())
        if status == "unknown" and worker.best.exists():
            notes += draft_notes(self.instance, worker.best.values.to_list())
        timed_out = worker.now >= worker.deadline
        return Result(
            problem=problem.name,
            status=status,
            reason=problem.explain(data) if status == "infeasible" else None,
            objective=objective,
            bound=self._bound(objective),
            seconds=worker.now,
            wall_seconds=self.supervisor.wall_seconds(),
            stop_reason="proof" if worker.proved else self.supervisor.stop_reason or ("time" if timed_out else "end"),
            nodes=worker.nodes,
            backtracks=worker.backtracks,
            restarts=worker.restarts,
            iterations=worker.iterations,
            seed=self.settings.seed,
            term=self.term,
            trace=tuple(trace),
            subterms=tuple(_row(position, *row) for position, row in sorted(self.wiring.rows.items())),
            solution=solution,
            notes=notes,
            **findings,
        )

    def _bound(self, objective: Objective) -> Objective:
        worker = self.worker
        if worker.proved:
            return objective
        return (
            self.instance.problem.objective(self.instance.data, worker.bound) if math.isfinite(worker.bound) else None
        )

    def _audit(self, solution: Any) -> None:
        """A proof rests on the space's scores and bounds, so hold them against what the checker says."""
        problem, best, bound = self.instance.problem, self.worker.best.score, self.worker.bound
        checked = problem.score(self.instance.data, solution)
        if not math.isclose(best, checked, rel_tol=AUDIT_TOLERANCE, abs_tol=AUDIT_TOLERANCE):
            raise plugin_bug(self.instance, f"its space gave the score {best} where the checker gives {checked}")
        if best - bound > AUDIT_TOLERANCE * max(1, abs(best)):
            raise plugin_bug(self.instance, f"a solution scores {best}, more than the bound {bound}")

    def _trace(self, final: Objective) -> list[tuple[float, Objective]]:
        """Scores that round to one objective make one point. The last point has the checker's objective."""
        problem, data, best = self.instance.problem, self.instance.data, self.worker.best.score
        trace: list[tuple[float, Objective]] = []
        for seconds, score in self.supervisor.records():
            objective = problem.objective(data, score) if self.worker.beats(best, score) else final
            if not trace or objective != trace[-1][1]:
                trace.append((seconds, objective))
        return trace


@contextmanager
def _without_full_collections() -> Iterator[None]:
    """One halts all threads for tenths of a second once the compiler is loaded. Young garbage is still collected."""
    young, middle, full = gc.get_threshold()
    gc.set_threshold(young, middle, RARELY)
    try:
        yield
    finally:
        if full != RARELY:  # Otherwise another run is under way, and will put it back.
            gc.set_threshold(young, middle, full)


def _row(position: tuple[int, ...], label: str, steps: list[Step]) -> SubtermRow:
    """The members of a TEAM that run the same branch share its rows."""
    totals = (sum(getattr(step, figure) for step in steps) for figure in ("calls", "seconds", "improvements"))
    return SubtermRow(len(position) - 1, label, *totals)


def _count_subterms(term: Term) -> int:
    found = [term]
    for parent in found:
        found += [argument for _, _, argument in parent.arguments() if searches(argument)]
    return len(found)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
