"""Branches in threads of their own, for BEST and TEAM. It runs as Python."""

from concurrent.futures import wait

from salsa.search.exchange import Exchange
from salsa.search.parts import Step
from salsa.search.supervisor import Supervisor
from salsa.search.worker import Worker

FORK_WORK = 100_000


class Fork:
    """Without an `exchange` branches share nothing, so the result does not depend on how they are scheduled."""

    def __init__(
        self, supervisor: Supervisor, worker: Worker, steps: list[Step], exchange: Exchange | None = None
    ) -> None:
        self.supervisor, self.worker, self.steps, self.exchange = supervisor, worker, steps, exchange
        self.branches = [step.worker for step in steps]

    def run(self) -> bool:
        turnstile = self.supervisor.turnstile
        for branch in self.branches:
            branch.branch_from(self.worker)
            branch.step_out = lambda: None
        if self.exchange:
            self.exchange.begin(self.worker, self.branches)
        self.worker.step_out()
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
            if self.exchange:
                self.exchange.await_solution(step.worker)
            exhausted = step.run()
            self.supervisor.hear_out(step.worker)
            if step.worker.proved:
                for branch in self.branches:
                    branch.outrun_at = min(branch.outrun_at, step.worker.work)
                self.supervisor.board.is_ending = True
            return exhausted
        except BaseException:
            self.supervisor.stop("error")
            raise
        finally:
            if self.exchange:
                self.exchange.leave(step.worker)
            self.supervisor.turnstile.leave()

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
