"""Parallel composition (Caseau 3.1). It runs as Python, and each branch in a thread of its own."""

from concurrent.futures import wait

from salsa.errors import InputError
from salsa.language import Sort, Variadic, operator, subterms
from salsa.search.parts import Runner, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Search
from salsa.search.supervisor import Supervisor
from salsa.search.worker import Worker

FORK_WORK = 100_000


@operator
class BEST(Search, Variadic):
    """Runs its branches in parallel from the same solution, and keeps the best result.

    It is a builder if a branch is.
    """

    branches: tuple[Search, ...] = subterms(Sort.IMPROVER, "O", "the branches", usual=("UNTIL",))

    def derive_sort(self) -> Sort:
        return Sort.BUILDER if any(branch.sort is Sort.BUILDER for branch in self.branches) else Sort.IMPROVER

    def wire(self, scope: Scope) -> Runner:
        if scope.wiring.is_pricing:
            raise InputError("BEST cannot stand inside COLGEN, whose searches are too short to share out")
        supervisor = scope.wiring.supervisor
        steps = [
            scope.step(branch, index, worker=supervisor.hire(scope.worker))
            for index, branch in enumerate(self.branches)
        ]
        return Fork(supervisor, scope.worker, steps).run


class Fork:
    """Branches share nothing while they run, so the result does not depend on how they are scheduled."""

    def __init__(self, supervisor: Supervisor, worker: Worker, steps: list[Step]) -> None:
        self.supervisor, self.worker, self.steps = supervisor, worker, steps
        self.branches = [step.worker for step in steps]

    def run(self) -> bool:
        turnstile = self.supervisor.turnstile
        for branch in self.branches:
            branch.branch_from(self.worker)
        turnstile.leave()
        outcomes = [self.supervisor.threads.submit(self._run_branch, step) for step in self.steps]
        wait(outcomes)
        turnstile.enter()
        exhausted = [outcome.result() for outcome in outcomes]
        self._take_back()
        return all(exhausted)

    def _run_branch(self, step: Step) -> bool:
        self.supervisor.turnstile.enter()
        try:
            self.supervisor.read_clock(step.worker)
            step.worker.stopped |= self.supervisor.stop_reason is not None
            exhausted = step.run()
        except BaseException:
            self.supervisor.stop("error")
            raise
        finally:
            self.supervisor.turnstile.leave()
        if step.worker.proved:
            for branch in self.branches:
                branch.outrun_at = min(branch.outrun_at, step.worker.work)
        return exhausted

    def _take_back(self) -> None:
        worker, branches = self.worker, self.branches
        # The proof that took least work wins. How far the others got depends on timing, so they do not count.
        if provers := [branch for branch in branches if branch.proved]:
            branches = [min(provers, key=lambda branch: branch.work)]
        leader = max(branches, key=lambda branch: branch.floor)
        worker.current.copy_from(leader.current)
        worker.floor = leader.floor
        worker.best.copy_from(max((branch.best for branch in branches), key=lambda best: best.score))
        worker.tighten(min(branch.bound for branch in branches))
        for branch in branches:
            worker.add_counts(branch)
        worker.next_poll = 0
        worker.spend(max(branch.work for branch in branches) - worker.work + FORK_WORK)
