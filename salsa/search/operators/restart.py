"""Restarts (Gomes, Selman and Kautz; Otten 4)."""

from salsa.kernel import compiled
from salsa.kernel.routine import Routine
from salsa.language import Sort, Term, choice, number, operator, subterm
from salsa.search.parts import Attempts, Number, Runner, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Schedule, Search
from salsa.search.worker import NEVER


@operator
class RESTART(Search):
    """Reruns a search under cutoffs until it is solved, proved or out of time.

    It is a builder if that search is.
    """

    schedule: Schedule = subterm(Sort.SCHEDULE, "schedule", "gives each run's cutoff")
    body: Search = subterm(Sort.IMPROVER, "T", "what is rerun", usual=("DFS",))
    unit: str = choice("unit", "what a cutoff counts", "backtracks", "nodes")
    times: int | Term = number("times", "unless 0, the most runs", default=0, named=True, usual=(2, 20))
    memory: str = choice(
        "memory", "never re-enter a refuted subtree, so that any cutoff ends in a proof", "false", "true"
    )

    def derive_sort(self) -> Sort:
        return self.body.sort

    def wire(self, scope: Scope) -> Runner:
        attempts = Attempts()
        cutoff = scope.routine(self.schedule.wire(scope, attempts))
        times = scope.number(self.times, "times")
        body = scope.step(self.body, remembered=attempts if self.memory == "true" else scope.remembered)
        return Restarts(attempts, cutoff, self.unit == "nodes", times, body).run


@compiled
class Restarts:
    attempts: Attempts
    cutoff: Routine
    counts_nodes: bool
    times: Number
    body: Step

    def __init__(self, attempts: Attempts, cutoff: Routine, counts_nodes: bool, times: Number, body: Step) -> None:
        self.attempts, self.cutoff, self.counts_nodes = attempts, cutoff, counts_nodes
        self.times, self.body = times, body

    def run(self) -> bool:
        worker, attempts = self.body.worker, self.attempts
        node_limit, backtrack_limit = worker.node_limit, worker.backtrack_limit
        times = int(self.times.draw())
        attempts.made = attempts.improving = 0
        attempts.series += 1
        exhausted = False
        while not exhausted and attempts.made < (times if times > 0 else NEVER) and not worker.must_stop():
            worker.restarts += attempts.made > 0
            if self.counts_nodes:
                worker.node_limit = min(node_limit, worker.nodes + self.cutoff.call())
            else:
                worker.backtrack_limit = min(backtrack_limit, worker.backtracks + self.cutoff.call())
            floor = worker.floor
            exhausted = self.body.run()
            worker.node_limit, worker.backtrack_limit = node_limit, backtrack_limit
            attempts.made += 1
            attempts.improving += worker.floor > floor
        return exhausted
