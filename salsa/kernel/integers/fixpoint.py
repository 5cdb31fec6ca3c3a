"""The queue that runs constraints until none has anything to add."""

from typing import TypeVar, cast

import numpy as np

from salsa.kernel.integers.domains import NOBODY, IntegerDomains
from salsa.kernel.integers.family import COSTLY, Family
from salsa.kernel.integers.linear import ASLEEP, SLACK, WAKE_BELOW
from salsa.kernel.integers.packing import PackedModel
from salsa.kernel.integers.store import Store
from salsa.kernel.jit import Flags, Ints, compiled
from salsa.kernel.routine import Routine
from salsa.kernel.trail import TrailedInts

IDLE, WAITING, RETIRED = range(3)

Kind = TypeVar("Kind", bound=Family)


@compiled
class Fixpoint:
    """There is a queue for each cost, linked through `behind`. The queues must be empty at each save.

    It keeps the slack of each sum up to date, so a sum is woken only when it has something to prune.
    """

    domains: IntegerDomains
    store: Store
    routines: list[Routine]
    family: Ints
    cost: Ints
    is_idempotent: Flags
    first_watch: Ints
    watchers: Ints
    first_term: Ints
    terms: Ints
    status: TrailedInts
    heads: Ints
    tails: Ints
    behind: Ints
    waiting: int
    woken_by: Ints
    failed: int

    def __init__(self, model: PackedModel) -> None:
        self.domains = IntegerDomains(model.bounds, model.bits, model.origin)
        self.store = Store(model, self.domains.trail)
        self.propagators = {
            family: family(self.domains, self.store, model.scopes(family) if family.COST == COSTLY else [])
            for family in model.families
        }
        self.routines = [Routine(propagator.propagate) for propagator in self.propagators.values()]
        self.family, self.cost, self.is_idempotent = model.family, model.cost, model.is_idempotent
        self.first_watch, self.watchers = model.first_watch, model.watchers
        self.first_term, self.terms = model.first_term, model.terms
        self.status = self.domains.trail.ints(len(model.family), IDLE)
        self.heads, self.tails = np.full((2, COSTLY + 1), NOBODY)
        self.behind, self.woken_by = np.full((2, len(model.family)), NOBODY)
        self.waiting, self.failed = 0, NOBODY

    def propagator(self, family: type[Kind]) -> Kind:
        """For Python only."""
        return cast(Kind, self.propagators[family])

    def wake_all(self) -> None:
        for constraint in range(len(self.family)):
            self.wake(constraint, NOBODY)

    def revive(self, constraint: int) -> None:
        """Wake it even if it has retired, since its propagator has learnt more."""
        if self.status[constraint] == RETIRED:
            self.status[constraint] = IDLE
        self.wake(constraint, NOBODY)

    def is_done(self) -> bool:
        return self.waiting == 0 and self.domains.changed.size == 0

    def run(self, most_work: int) -> bool:
        """False on a contradiction. Bounds can creep for very long, so it may pause before it `is_done`."""
        domains, store, limit = self.domains, self.store, self.domains.work + most_work
        self.failed = NOBODY
        self.deliver()
        while self.waiting > 0 and domains.work < limit:
            constraint = self.pop()
            store.current, store.is_entailed, domains.trigger = constraint, False, self.woken_by[constraint]
            if not self.routines[self.family[constraint]].call():
                self.failed, self.status.cells[constraint] = constraint, IDLE
                self.abandon()
                return False
            if store.is_entailed or self.is_idempotent[constraint]:
                self.deliver()
            self.status.cells[constraint] = IDLE
            if store.is_entailed:
                self.status[constraint] = RETIRED
            self.deliver()
            domains.work += 25
        domains.trigger = NOBODY
        return True

    def abandon(self) -> None:
        """Forget what is left to do. A restore must follow."""
        self.domains.changed.clear()
        self.domains.trigger = NOBODY
        while self.waiting > 0:
            self.status.cells[self.pop()] = IDLE

    def deliver(self) -> None:
        domains = self.domains
        while domains.changed.size > 0:
            variable = domains.changed.pop()
            rise = domains.low(variable) - domains.former_low[variable]
            fall = domains.former_high[variable] - domains.high(variable)
            if rise > 0:
                self.use_slack(variable, 0, rise)
                self.wake_watchers(variable, 0)
            if fall > 0:
                self.use_slack(variable, 1, fall)
                self.wake_watchers(variable, 1)
            if domains.is_fixed(variable):
                self.wake_watchers(variable, 2)
            self.wake_watchers(variable, 3)

    def use_slack(self, variable: int, side: int, step: int) -> None:
        state = self.store.state
        first, beyond = self.first_term[2 * variable + side], self.first_term[2 * variable + side + 1]
        for term in range(first, beyond):
            place = self.terms[term, 1]
            if state[place + WAKE_BELOW] != ASLEEP:
                slack = state[place + SLACK] - step * self.terms[term, 2]
                state[place + SLACK] = slack
                if slack < state[place + WAKE_BELOW]:
                    self.wake(self.terms[term, 0], variable)
        self.domains.work += 5 * (beyond - first)

    def wake_watchers(self, variable: int, kind: int) -> None:
        first, beyond = self.first_watch[4 * variable + kind], self.first_watch[4 * variable + kind + 1]
        for watch in range(first, beyond):
            self.wake(self.watchers[watch], variable)
        self.domains.work += 2 * (beyond - first)

    def wake(self, constraint: int, variable: int) -> None:
        if self.status[constraint] == IDLE:
            self.status.cells[constraint], self.woken_by[constraint] = WAITING, variable
            cost, self.behind[constraint] = self.cost[constraint], NOBODY
            if self.heads[cost] == NOBODY:
                self.heads[cost] = constraint
            else:
                self.behind[self.tails[cost]] = constraint
            self.tails[cost] = constraint
            self.waiting += 1

    def pop(self) -> int:
        cost = 0
        while self.heads[cost] == NOBODY:
            cost += 1
        constraint = self.heads[cost]
        self.heads[cost] = self.behind[constraint]
        self.waiting -= 1
        return int(constraint)
