"""All cores on one search."""

from salsa.errors import InputError
from salsa.language import ArgumentError, Percent, Sort, Term, Variadic, number, operator, subterms
from salsa.search.exchange import Exchange, OrderlyExchange
from salsa.search.fork import Fork
from salsa.search.parts import Runner
from salsa.search.scope import Scope, fixed
from salsa.search.sorts import Search
from salsa.search.supervisor import MOST_BRANCHES, MOST_MEMBERS, MOST_WORKERS


@operator
class TEAM(Search, Variadic):
    """Runs a member on each worker, taking the branches in turn. In rounds, members share their records and bounds.

    It is a builder if the first branch is. A member that can only improve waits for a first solution.
    """

    BRED = False

    branches: tuple[Search, ...] = subterms(Sort.IMPROVER, "O", "the branches")
    members: int | Term = number(
        "members",
        "unless 0, so many whatever the workers",
        default=0,
        named=True,
        high=MOST_MEMBERS,
        drawn=False,
        tuned=False,
    )
    once: int | Term = number(
        "once",
        "the first so many branches get one member each; these and one more run even on fewer workers",
        default=0,
        named=True,
        high=MOST_BRANCHES,
        drawn=False,
        tuned=False,
    )
    round: float | Percent | Term = number(
        "round",
        "seconds between exchanges, or a share of the time left",
        high=10**6,
        default=Percent(1),
        named=True,
        whole=False,
        share=True,
        drawn=False,
    )

    def check(self) -> None:
        if self.has_holes:
            return
        if fixed(self.round) == 0:
            raise ArgumentError("TEAM's round must be longer than 0", "round")
        if fixed(self.once) >= len(self.branches):
            raise ArgumentError("TEAM's once must leave a branch for the other members", "once")

    def derive_sort(self) -> Sort:
        return self.branches[0].sort

    def wire(self, scope: Scope) -> Runner:
        supervisor, once = scope.wiring.supervisor, int(fixed(self.once))
        count = int(fixed(self.members)) or min(max(scope.cores, once + 1), MOST_MEMBERS)
        if scope.wiring.is_pricing:
            raise InputError("TEAM cannot stand inside COLGEN, whose searches are too short to share out")
        if count == 1:
            return scope.step(self.branches[0], cores=1).run
        if len(supervisor.workers) + count > MOST_WORKERS:
            raise InputError(f"the term's teams have more than {MOST_WORKERS:,} members in all")
        steps, builders = [], set()
        for member in range(count):
            copy, turn = divmod(max(0, member - once), len(self.branches) - once)
            index = min(member, once) + turn
            worker, cores = supervisor.branch(scope.worker, member), max(1, scope.cores // count)
            name = f"{scope.copy} copy {copy} at {len(scope.position)}" if copy else scope.copy
            steps.append(scope.step(self.branches[index], index, worker=worker, cores=cores, copy=name))
            if self.branches[index].sort is Sort.BUILDER:
                builders.add(worker)
        length = scope.number(self.round, "round")
        exchange = (
            OrderlyExchange(length.draw(), length.is_share, builders, supervisor.turnstile)
            if supervisor.clock == "work"
            else Exchange(length.draw(), length.is_share, builders)
        )
        return Fork(supervisor, scope.worker, steps, exchange).run
