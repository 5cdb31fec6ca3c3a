"""Where to reverse a stretch of a route: the 2-opt moves that are too long for strings to make."""

import math

from salsa.kernel import IntList, Stream, compiled

from .arrays import LINKS, NEXT, VEHICLE, Network
from .roads import NONE

DRAWS, MOST_NEIGHBOURS, SHORTEST_STRETCH = 20, 10, 12


@compiled
class Reversals:
    """The move that was drawn makes the visits `one` and `other` neighbours, and the two nodes after them too."""

    network: Network
    one: int
    other: int

    def __init__(self, network: Network) -> None:
        self.network, self.one, self.other = network, NONE, NONE

    def draw(self, links: IntList, dice: Stream) -> bool:
        """The cheapest of a few. False if none of them is a move."""
        network, least = self.network, math.inf
        neighbours = min(MOST_NEIGHBOURS, network.neighbours.shape[1])
        for _ in range(DRAWS if neighbours > 0 else 0):
            one = dice.below(network.visits)
            other, vehicle = network.neighbours[one, dice.below(neighbours)], links[LINKS * one + VEHICLE]
            if vehicle != NONE and vehicle == links[LINKS * other + VEHICLE]:
                added = self.added_distance(one, other, links)
                if added < least and not (self.soon_reaches(one, other, links) or self.soon_reaches(other, one, links)):
                    least, self.one, self.other = added, one, other
        return least < math.inf

    def added_distance(self, one: int, other: int, links: IntList) -> float:
        """At the two joints alone, which is all if distances are symmetric."""
        roads, after_one, after_other = self.network.roads, links[LINKS * one + NEXT], links[LINKS * other + NEXT]
        added = roads.distance(one, other) + roads.distance(after_one, after_other)
        return added - roads.distance(one, after_one) - roads.distance(other, after_other)

    def soon_reaches(self, node: int, goal: int, links: IntList) -> bool:
        for _ in range(SHORTEST_STRETCH):
            node = links[LINKS * node + NEXT]
            if node == goal:
                return True
        return False
