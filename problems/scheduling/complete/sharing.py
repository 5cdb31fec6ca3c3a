"""Narrowing the windows of the tasks that share a machine or a resource."""

import numpy as np

from salsa.kernel import IntSet, Trail, compiled
from salsa.kernel.intervals import Cumulative, Intervals, NoOverlap

from ..arrays import NONE
from .groups import Groups
from .network import Links, Network

# Edge finding takes quadratic time. A larger group gets time-tabling.
MOST_FOR_EDGE_FINDING = 200


@compiled
class Sharing:
    """Only the tasks whose modes are decided take part. The `stale` groups have had news since they were narrowed.

    `overlaps` has, for each task, those that must start before it ends.
    """

    network: Network
    groups: Groups
    intervals: Intervals
    no_overlap: NoOverlap
    cumulative: Cumulative
    stale: IntSet
    overlaps: Links

    def __init__(self, network: Network, trail: Trail) -> None:
        self.network, self.groups = network, Groups(network.shop)
        self.intervals = Intervals(int(np.diff(self.groups.members.first).max(initial=0)))
        self.no_overlap, self.cumulative = NoOverlap(self.intervals), Cumulative(self.intervals)
        self.stale, self.overlaps = IntSet(len(self.groups.capacity)), Links(network.shop.tasks, trail)

    def take_news(self) -> None:
        network, uses = self.network, self.groups.of_mode
        for index in range(network.changed.size):
            mode = network.mode[network.changed[index]]
            for use in range(uses.first[mode], uses.first[mode + 1] if mode != NONE else 0):
                self.stale.include(uses.item[use], True)
        network.changed.clear()

    def gather(self, group: int) -> None:
        network, members, intervals = self.network, self.groups.members, self.intervals
        intervals.size = 0
        for member in range(members.first[group], members.first[group + 1]):
            task = network.shop.task[members.item[member]]
            if network.mode[task] == members.item[member]:
                window = network.start(task), network.latest_end(task)
                intervals.add(task, window[0], window[1], network.duration[task], members.amount[member])
        intervals.work += 10 * (members.first[group + 1] - members.first[group])

    def narrow_next(self) -> bool:
        """One of the stale groups, which must exist."""
        intervals, group = self.intervals, self.stale[0]
        self.stale.include(group, False)
        self.gather(group)
        if self.groups.capacity[group] == 1 and intervals.size <= MOST_FOR_EDGE_FINDING:
            is_consistent = self.no_overlap.narrow()
        else:
            is_consistent = self.cumulative.narrow(self.groups.capacity[group])
        for index in range(intervals.size if is_consistent else 0):
            self.network.narrow(intervals.item[index], intervals.earliest_start[index], intervals.latest_end[index])
        return is_consistent

    def enforce_overlaps(self) -> None:
        network, overlaps = self.network, self.overlaps
        for task in range(network.shop.tasks if overlaps.used[0] > 0 else 0):
            link = overlaps.first[task]
            while link != NONE:
                other, link = overlaps.task(link), overlaps.following(link)
                network.early.tighten(task, network.start(other) + 1 - network.duration[task])
                network.late.tighten(other, 1 - network.latest_end(task) - network.duration[other])
