"""Blocking the moves that no plan can make."""

import math

import numpy as np

from salsa.kernel import Flags, Ints, compiled

from .network import Network


@compiled
class Pruning:
    network: Network
    marked: Flags
    earliest: Ints
    spare: Ints
    next_drought: Ints

    def __init__(self, network: Network) -> None:
        self.network, self.marked = network, np.zeros(network.timetable.most_pairs, np.bool_)
        self.earliest, self.spare, self.next_drought = np.zeros((3, network.timetable.leg_count + 2), np.int64)

    def propagate(self) -> bool:
        """False if no plan exists."""
        network, changed = self.network, True
        while changed:
            self.block_dead_ends()
            if not self.count_aircraft():
                return False
            changed = self.block_in_droughts()
            network.work += 8 * network.retired * network.groups
        return True

    def block_dead_ends(self) -> None:
        """Reachability: keep only the moves after which an aircraft still gets to all its own trips."""
        network, marked = self.network, self.marked
        states = network.retired * network.groups
        for group in range(network.groups):
            marked[states + group], marked[states + network.groups + group] = True, False
        for state in range(states - 1, -1, -1):
            can_fly, can_stay = marked[network.fly[state]], marked[network.stay[state]]
            marked[state] = can_fly or can_stay
            if not can_fly and network.is_open(network.fly[state]):
                network.block(network.fly, state)
            if not can_stay and network.is_open(network.stay[state]):
                network.block(network.stay, state)

    def count_aircraft(self) -> bool:
        """Find how many can be `spare` at most after each departure, if each trip lands as early as it can.

        A trip that may stay uncovered takes none away, and brings one unless it is stranded.
        """
        network, marked, spare, groups = self.network, self.marked, self.spare, self.network.groups
        for index in range(network.entries.size):
            if not marked[network.entries[index]]:
                return False
        for state in range((network.blocked + 1) * groups):
            marked[state] = False
        for node in range(network.blocked + 1):
            spare[node] = 0
        for index in range(network.entries.size):
            marked[network.entries[index]] = True
            spare[network.entries[index] // groups] += 1
        for trip in range(network.retired):
            earliest = network.blocked * groups
            for state in range(trip * groups, (trip + 1) * groups):
                if marked[state]:
                    marked[network.fly[state]] = marked[network.stay[state]] = True
                    earliest = min(earliest, network.fly[state])
            is_due = network.task.penalty[trip] == math.inf
            network.is_stranded[trip] = spare[trip] == 0 or not network.is_open(earliest)
            if is_due and network.is_stranded[trip]:
                return False
            self.earliest[trip] = network.retired if network.is_stranded[trip] else earliest // groups
            spare[trip] -= is_due
            spare[self.earliest[trip]] += 1
            spare[network.next_departure[trip]] += spare[trip]
        return True

    def block_in_droughts(self) -> bool:
        """Where none is spare, all that were counted on must be in time, and none can stay. True if that is news."""
        network, changed = self.network, False
        self.next_drought[network.retired] = network.retired
        for trip in range(network.retired - 1, -1, -1):
            is_drought = self.spare[trip] == 0
            self.next_drought[trip] = trip if is_drought else self.next_drought[network.next_departure[trip]]
            too_late = (self.next_drought[self.earliest[trip]] + 1) * network.groups
            for state in range(trip * network.groups, (trip + 1) * network.groups):
                if is_drought and network.is_open(network.stay[state]):
                    network.block(network.stay, state)
                    changed = True
                if (network.fly[state] >= too_late or network.is_stranded[trip]) and network.is_open(
                    network.fly[state]
                ):
                    network.block(network.fly, state)
                    changed = True
        return changed
