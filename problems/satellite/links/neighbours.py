"""Each task's possible successors, from the closest to the furthest (Caseau 2.1).

Only a list's first entry and its deletions are stored. The rest follows from the time windows when it is
needed, which keeps memory linear in the number of tasks.
"""

import math

from salsa.kernel import IntList, Trail, TrailedFloats, TrailedInts, compiled

from ..tasks import NONE
from .chains import OUT, PLACED, Chains
from .sco import Ordering

# Where thousands of tasks overlap in time, a full scan for each would keep the search from stopping on time.
# The list then starts with the closest neighbour seen, and the diameter is the least that any could have.
LONGEST_SCAN = 1000


@compiled
class Neighbours:
    """`diameter` is the least time from a task's finish to the start of any of its neighbours."""

    chains: Chains
    ordering: Ordering
    uses_sco: bool
    closest: TrailedInts
    diameter: TrailedFloats
    last_deletion: TrailedInts
    deletions: IntList
    deletions_size: TrailedInts

    def __init__(self, ordering: Ordering, uses_sco: bool, trail: Trail) -> None:
        self.chains, self.ordering, self.uses_sco = ordering.chains, ordering, uses_sco
        size = self.chains.tasks.end + 1
        self.closest, self.diameter = trail.ints(size, NONE), trail.floats(size)
        self.last_deletion, self.deletions, self.deletions_size = (trail.ints(size, NONE), IntList(), trail.ints(1))

    def delete(self, task: int, neighbour: int) -> None:
        """A deletion is two entries: the neighbour, and where the task's deletion before it stands."""
        self.deletions.size = self.deletions_size[0]
        self.deletions.append(neighbour)
        self.deletions.append(self.last_deletion[task])
        self.last_deletion[task] = self.deletions_size[0]
        self.deletions_size[0] = self.deletions.size

    def may_follow(self, task: int, successor: int) -> bool:
        chains, tasks = self.chains, self.chains.tasks
        chains.work += 12
        if chains.status[successor] == OUT or chains.has_predecessor(successor):
            return False
        if successor < tasks.start and (successor >> 1 == task >> 1 or successor ^ 1 == tasks.twin[task]):
            return False
        start = max(chains.earliest[successor], tasks.arrival(task, chains.earliest[task], successor))
        if start > chains.latest[successor]:
            return False
        if self.uses_sco:
            if not self.ordering.admits(task, successor, start):
                return False
        elif chains.status[task] == PLACED and self.closes_loop(task, successor):
            return False
        deletion = self.last_deletion[task]
        while deletion != NONE and self.deletions[deletion] != successor:
            deletion = self.deletions[deletion + 1]
        return deletion == NONE

    def closes_loop(self, task: int, successor: int) -> bool:
        while self.chains.linked[successor]:
            successor = self.chains.following[successor]
        return successor == task

    def distance(self, task: int, successor: int) -> float:
        """The transition, or the wait that the windows force if that is longer."""
        chains = self.chains
        wait = chains.earliest[successor] - chains.latest[task] - chains.tasks.duration[task]
        return float(max(chains.tasks.turn(task ^ 1, successor), wait))

    def propagate(self) -> bool:
        """Every task that needs a successor keeps a possible closest one, or is dropped."""
        return self.renew(self.chains.tails) and self.renew(self.chains.loose)

    def renew(self, needy: IntList) -> bool:
        for index in range(needy.size):
            task = needy[index]
            if self.chains.status[task] != OUT:
                if self.closest[task] == NONE or not self.may_follow(task, self.closest[task]):
                    self.find_closest(task)
                if self.closest[task] == NONE and not self.chains.drop(task):
                    return False
        return True

    def closest_head(self, task: int) -> int:
        heads, closest, least = self.chains.heads, NONE, math.inf
        for index in range(heads.size):
            distance = self.distance(task, heads[index])
            if distance < least and self.may_follow(task, heads[index]):
                closest, least = heads[index], distance
        self.chains.work += 4 * heads.size
        return closest

    def find_closest(self, task: int) -> None:
        chains, tasks = self.chains, self.chains.tasks
        closest = self.closest_head(task)
        least = math.inf if closest == NONE else self.distance(task, closest)
        radius, x, y = tasks.radius(task, least), tasks.x[task ^ 1], tasks.y[task ^ 1]
        soonest, finish = chains.earliest[task] + tasks.duration[task], chains.latest[task] + tasks.duration[task]
        first = chains.first_loose_after(soonest)
        for index in range(first, chains.loose.size):
            other = chains.loose[index]
            if tasks.strip_opens[other >> 1] - finish >= least:
                break
            if index - first > LONGEST_SCAN and closest != NONE:
                least = min(least, 0.0 if task == tasks.start else tasks.settle_time)
                break
            if (max(abs(tasks.x[other] - x), abs(tasks.y[other] - y)) <= radius) & (chains.latest[other] >= soonest):
                distance = self.distance(task, other)
                if distance < least and self.may_follow(task, other):
                    closest, least, radius = other, distance, tasks.radius(task, distance)
            chains.work += 3
        self.closest[task], self.diameter[task] = closest, least
