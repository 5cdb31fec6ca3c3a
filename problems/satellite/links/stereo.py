"""Stereo consistency (Caseau 2.1): every twin that a link requires must still find a place in the order."""

from salsa.kernel import IntList, Trail, compiled

from ..tasks import NONE
from .chains import REQUIRED, UNKNOWN, Chains
from .sco import Ordering

# With many twins waiting, as in chronological branching, the test gives up in the link's favour.
MOST_TRIALS = 200


@compiled
class Stereo:
    chains: Chains
    ordering: Ordering
    trail: Trail
    waiting: IntList
    seated_after: IntList

    def __init__(self, ordering: Ordering, trail: Trail) -> None:
        self.chains, self.ordering, self.trail = ordering.chains, ordering, trail
        self.waiting, self.seated_after = IntList(), IntList()

    def allows_link(self, task: int, successor: int) -> bool:
        chains = self.chains
        self.waiting.clear()
        for index in range(chains.loose.size):
            other = chains.loose[index]
            twin = chains.tasks.twin[other]
            needed = chains.status[other] == REQUIRED or twin in (task, successor)
            if needed and other != task and other != successor:
                self.waiting.append(other)
        if self.waiting.size == 0:
            return True
        self.trail.save()
        allowed = self.ordering.link(task, successor) and self.can_seat_all()
        self.trail.restore()
        return allowed

    def allows_task(self, task: int) -> bool:
        """False for an undecided task that cannot be placed together with its twin."""
        if self.chains.status[task] != UNKNOWN or self.chains.tasks.twin[task] == NONE:
            return True
        self.waiting.clear()
        self.waiting.append(task)
        self.waiting.append(self.chains.tasks.twin[task])
        return self.can_seat_all()

    def can_seat_all(self) -> bool:
        chains, seated_after = self.chains, self.seated_after
        seated_after.clear()
        tail, trials = chains.tasks.start, 0
        while seated_after.size < self.waiting.size and trials < MOST_TRIALS:
            task = self.waiting[seated_after.size]
            if tail == chains.tasks.end or chains.earliest[tail] > chains.latest[task]:
                if seated_after.size == 0:
                    return False
                self.trail.restore()
                tail = chains.following[seated_after.pop()]
            elif chains.linked[tail] or chains.latest[chains.following[tail]] < chains.earliest[task]:
                tail = chains.following[tail]
            else:
                trials += 1
                self.trail.save()
                seated_after.append(tail)
                if chains.seat(task, tail):
                    tail = chains.tasks.start
                else:
                    self.trail.restore()
                    tail = chains.following[seated_after.pop()]
            chains.work += 8
        for _ in range(seated_after.size):
            self.trail.restore()
        return True
