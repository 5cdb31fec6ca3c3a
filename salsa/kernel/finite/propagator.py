"""What every propagator has."""

from collections.abc import Sequence

import numpy as np

from salsa.kernel.finite.agenda import Agenda
from salsa.kernel.finite.domains import Domains
from salsa.kernel.jit import Ints, compiled


@compiled
class Inbox(Agenda):
    """The positions of a propagator's variables that have changed. It also carries back which constraint failed."""

    failed: int

    def __init__(self, limit: int) -> None:
        super().__init__(limit)
        self.failed = 0


class Propagator:
    """Subclass it with `@compiled`. One propagator may stand for many constraints."""

    domains: Domains
    variables: Ints
    inbox: Inbox

    # A costly propagator waits until the others are done.
    COSTLY = False
    # An idempotent one does not hear of its own changes.
    IDEMPOTENT = False

    def __init__(self, domains: Domains, variables: Sequence[int]) -> None:
        self.domains, self.variables = domains, np.array(variables, np.int64)
        self.inbox = Inbox(len(variables))

    def constraints(self) -> Sequence[Sequence[int]]:
        """The variables of each, for the degree heuristics. `inbox.failed` counts in this list."""
        return [self.variables.tolist()]

    def propagate(self) -> bool:
        """Narrow the domains; False on a contradiction. At the first call, every position is in the inbox."""
        raise NotImplementedError
