"""The cheapest route that keeps the check interval: a shortest path with a resource, by labels."""

import math

import numpy as np

from salsa.kernel import FloatList, IntList, Ints, compiled
from salsa.plugin import NOTHING, PathConstraint

from .hours import ENDLESS, Meter
from .timetable import NONE, Timetable


@compiled
class Labels:
    """A label is a way to a node, with its cost, the minutes left until a check, and when the aircraft landed.

    Those of a node that no other dominates are linked, from `first` through `sibling`.
    """

    timetable: Timetable
    path: PathConstraint
    item: Ints
    meter: Meter
    first: Ints
    cost: FloatList
    left: IntList
    landed: IntList
    node: IntList
    parent: IntList
    sibling: IntList

    def __init__(self, timetable: Timetable, path: PathConstraint, item: Ints) -> None:
        self.timetable, self.path, self.item, self.meter = timetable, path, item, Meter(timetable.checks)
        self.first, self.cost = np.full(len(item), NONE), FloatList()
        self.left, self.landed, self.node, self.parent, self.sibling = (IntList() for _ in range(5))

    def shortest(self, aircraft: int) -> bool:
        """After `path.shortest`, which it corrects. False if no legal route is within the path's limit."""
        path, graph = self.path, self.path.graph
        self.cost.size = self.left.size = self.landed.size = self.node.size = self.parent.size = self.sibling.size = 0
        for node in range(graph.nodes):
            self.first[node] = NONE
        self.add(0, NONE, 0.0, 0, ENDLESS)
        most = min(path.most() + 1e-9 * (1 + abs(path.most())), 1e300)
        for edge in range(graph.tails.size):
            tail, head = graph.tails[edge], graph.heads[edge]
            label = self.first[tail] if path.admits(tail, head) else NONE
            while label != NONE:
                cost = self.cost.items[label] + graph.cost(edge)
                if cost + path.after[head] <= most:
                    self.extend(label, head, cost, aircraft)
                label = self.sibling[label]
        return self.take_path(self.first[graph.nodes - 1])

    def extend(self, label: int, node: int, cost: float, aircraft: int) -> None:
        timetable, checks, item = self.timetable, self.timetable.checks, self.item[node]
        left, landed = self.left[label], self.landed[label]
        if node == self.path.graph.nodes - 1:
            left, landed = 0, ENDLESS
        elif item == NOTHING:  # It stands ready for the leg of the next node.
            airport = timetable.origin[self.item[node + 1]]
            if checks.is_check(aircraft, airport, landed, timetable.start[self.item[node + 1]]):
                left, landed = checks.interval[aircraft], -ENDLESS
            elif checks.stay[checks.type[aircraft], airport] == ENDLESS:
                landed = ENDLESS
        elif item >= timetable.leg_count:
            left = checks.first_left[item - timetable.leg_count]
        else:
            self.meter.begin(aircraft, left, landed)
            self.meter.take(item)
            left, landed, cost = self.meter.left, self.meter.landed, cost if self.meter.overrun == 0 else math.inf
        if cost < math.inf:
            self.add(node, label, cost, left, landed)

    def add(self, node: int, parent: int, cost: float, left: int, landed: int) -> None:
        previous, other = NONE, self.first[node]
        while other != NONE:
            self.path.work += 4
            if self.cost.items[other] <= cost and self.left[other] >= left and self.landed[other] <= landed:
                return
            if cost > self.cost.items[other] or left < self.left[other] or landed > self.landed[other]:
                previous = other
            elif previous == NONE:
                self.first[node] = self.sibling[other]
            else:
                self.sibling[previous] = self.sibling[other]
            other = self.sibling[other]
        self.sibling.append(self.first[node])
        self.first[node] = self.cost.size
        self.cost.append(cost)
        self.left.append(left)
        self.landed.append(landed)
        self.node.append(node)
        self.parent.append(parent)

    def take_path(self, label: int) -> bool:
        path, cheapest = self.path, self.path.cheapest
        if label == NONE:
            return False
        path.limit(max(path.least(), self.cost.items[label]), path.most())
        cheapest.clear()
        while self.parent[label] != NONE:
            cheapest.append(self.node[label])
            label = self.parent[label]
        for index in range(cheapest.size // 2):
            mirror = cheapest.size - 1 - index
            cheapest[index], cheapest[mirror] = cheapest[mirror], cheapest[index]
        return True
