"""The queue that runs propagators until none has anything to add."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel.finite.agenda import Agenda
from salsa.kernel.finite.domains import Domains
from salsa.kernel.finite.propagator import Inbox, Propagator
from salsa.kernel.jit import Flags, Ints, compiled
from salsa.kernel.routine import Routine

NOBODY = -1


@compiled
class Propagation:
    """Propagators are called as routines, so each kind is compiled once, however a model mixes them."""

    domains: Domains
    routines: list[Routine]
    inboxes: list[Inbox]
    is_costly: Flags
    is_idempotent: Flags
    first_constraint: Ints
    first_watch: Ints
    watcher: Ints
    position: Ints
    cheap: Agenda
    costly: Agenda
    failed_constraint: int

    def __init__(self, domains: Domains, propagators: Sequence[Propagator]) -> None:
        self.domains = domains
        # A compiled list is never empty, so each has a spare at its end.
        self.routines = [*(Routine(propagator.propagate) for propagator in propagators), Routine(lambda: True)]
        self.inboxes = [*(propagator.inbox for propagator in propagators), Inbox(0)]
        self.is_costly = np.array([propagator.COSTLY for propagator in propagators], np.bool_)
        self.is_idempotent = np.array([propagator.IDEMPOTENT for propagator in propagators], np.bool_)
        self.constraints = [propagator.constraints() for propagator in propagators]
        self.first_constraint = np.cumsum([0, *map(len, self.constraints)], dtype=np.int64)

        counts = np.array([len(propagator.variables) for propagator in propagators], np.int64)
        watched = np.concatenate([np.zeros(0, np.int64), *(propagator.variables for propagator in propagators)])
        order = np.argsort(watched, kind="stable")
        self.first_watch = np.searchsorted(watched[order], np.arange(len(domains.first_word)))
        self.watcher = np.repeat(np.arange(len(propagators)), counts)[order]
        self.position = order - (np.cumsum(counts) - counts)[self.watcher]
        self.cheap, self.costly = Agenda(len(propagators)), Agenda(len(propagators))
        self.failed_constraint = NOBODY

    def start(self) -> bool:
        """The first propagation."""
        for variable in range(len(self.first_watch) - 1):
            if self.domains.size(variable) == 0:
                return False
            self.domains.changed.add(variable)
        return self.run(True)

    def run(self, consistent: bool) -> bool:
        """Follow up on changes to the domains, or only tidy up if one of these has failed."""
        self.failed_constraint = NOBODY
        self.deliver(NOBODY)
        while self.cheap.size + self.costly.size > 0:
            propagator = self.cheap.pop() if self.cheap.size > 0 else self.costly.pop()
            inbox = self.inboxes[propagator]
            if consistent and not self.routines[propagator].call():
                consistent, self.failed_constraint = False, self.first_constraint[propagator] + inbox.failed
                self.domains.changed.clear()
            inbox.clear()
            self.deliver(propagator if self.is_idempotent[propagator] else NOBODY)
        return consistent

    def deliver(self, author: int) -> None:
        changed = self.domains.changed
        while changed.size > 0:
            variable = changed.pop()
            for watch in range(self.first_watch[variable], self.first_watch[variable + 1]):
                propagator = self.watcher[watch]
                if propagator != author:
                    self.inboxes[propagator].add(self.position[watch])
                    (self.costly if self.is_costly[propagator] else self.cheap).add(propagator)
                self.domains.work += 6
