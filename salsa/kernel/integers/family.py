"""What every propagator for integer models has."""

from salsa.kernel.integers.domains import IntegerDomains
from salsa.kernel.integers.store import Store

CHEAP, MIDDLING, COSTLY = range(3)
# When a second call at once would find nothing, if no variable stands twice in the scope.
NEVER, WITH_BITS, ALWAYS = range(3)


class Family:
    """One object stands for all constraints of a kind, so that a large model is quick to set up.

    Subclass it with `@compiled`. A constraint waits until all with a lower `COST` are done.
    """

    domains: IntegerDomains
    store: Store

    COST = MIDDLING
    IDEMPOTENT = NEVER

    def __init__(self, domains: IntegerDomains, store: Store, scopes: list[list[int]]) -> None:
        """`scopes` are those of its constraints, if it is costly."""
        self.domains, self.store = domains, store

    def propagate(self) -> bool:
        """Narrow the domains for the store's current constraint; False on a contradiction."""
        raise NotImplementedError
