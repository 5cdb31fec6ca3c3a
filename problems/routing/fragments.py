"""What an LNS step frees. Its items are visits; a pickup and its delivery are freed together."""

import math

import numpy as np

from salsa.kernel import IntList, Ints, IntSet, compiled
from salsa.plugin import Fragment, Heuristic, Solution

from .arrays import LINKS, NEXT, PREVIOUS, VEHICLE, Network
from .reversals import DRAWS, Reversals
from .roads import NONE

HEURISTICS = (
    Heuristic(
        "strings", "about N visits, in strings from the routes near a random visit; and some that are left out there"
    ),
    Heuristic("related", "the N visits nearest to a random one, in place and time"),
    Heuristic("routes", "the whole route of a random visit, and strings of about N visits near it"),
    Heuristic("trouble", "strings near a required visit that is left out, or near one that a re-plan has moved"),
    Heuristic("reversal", "strings where a route passes a place twice; insertion also reverses the stretch between"),
)
STRINGS, RELATED, ROUTES, TROUBLE, REVERSAL = range(5)

# At a determinism of 0, a neighbour is passed over this often.
MOST_SKIPPING = 0.9
MOST_CACHED_VISITS, STAYING_SHARE, NEAR_SEEDS = 3000, 0.985, 10
WIDE_SHARE = 0.4
LONGEST_STRING, LONGEST_ROUTE = 12, 200
# So many strings keep a part inside them, which then grows by one more visit so often.
SPLIT_SHARE, KEPT_GROWTH = 0.5, 0.9


@compiled
class Fragments:
    """`troubled` is up to date for the solution with the `stamp`. `served` counts the served visits that are freed."""

    network: Network
    reversals: Reversals
    freed_in: Ints
    ruined_in: Ints
    served: int
    troubled: IntSet
    stamp: int
    seed: int

    def __init__(self, network: Network) -> None:
        self.network, self.served, self.troubled, self.stamp = network, 0, IntSet(network.visits), 0
        self.seed, self.reversals = 0, Reversals(network)
        self.freed_in, self.ruined_in = np.zeros((2, network.nodes), np.int64)

    def select(self, solution: Solution, fragment: Fragment) -> int:
        visits, links, self.served = self.network.visits, solution.values, 0
        if visits == 0:
            return 0
        seed, wanted = self.next_seed(fragment), fragment.wanted(visits)
        if fragment.heuristic == TROUBLE:
            self.find_trouble(solution)
            seed = self.troubled[fragment.places.below(self.troubled.size)] if self.troubled.size > 0 else seed
        is_reversal = fragment.heuristic == REVERSAL and self.network.is_reversible
        if is_reversal and self.reversals.draw(links, fragment.dice):
            seed = self.reversals.one  # The space finds the move in the first two items.
            self.free(seed, links, fragment)
            self.free(self.reversals.other, links, fragment)
        if fragment.heuristic == RELATED:
            self.free_related(seed, wanted, links, fragment)
        else:
            if fragment.heuristic == ROUTES and links[LINKS * seed + VEHICLE] != NONE:
                self.free_string(seed, LONGEST_ROUTE, 0, links, fragment)
                wanted += self.served
            self.free_strings(seed, wanted, links, fragment)
        return 150 + 15 * fragment.items.size + 15 * DRAWS * is_reversal

    def next_seed(self, fragment: Fragment) -> int:
        """A large day does not fit the processor's cache. So there, most seeds are next to the one before."""
        network = self.network
        if network.visits > MOST_CACHED_VISITS and fragment.dice.uniform() < STAYING_SHARE:
            self.seed = network.neighbours[self.seed, fragment.dice.below(NEAR_SEEDS)]
        else:
            self.seed = fragment.places.below(network.visits)
        return self.seed

    def find_trouble(self, solution: Solution) -> None:
        network, changes = self.network, solution.changes_since(self.stamp)
        self.stamp = solution.stamp
        for index in range(changes.size):
            visit = changes[index] // LINKS
            if visit < network.visits:
                vehicle = solution.values[LINKS * visit + VEHICLE]
                is_missing = vehicle == NONE and network.tariff.prize[network.job[visit]] == math.inf
                self.troubled.include(visit, is_missing or network.tariff.weight(visit, vehicle) > 0)

    def free_related(self, seed: int, wanted: int, links: IntList, fragment: Fragment) -> None:
        """Beyond the seed's own neighbours it goes on to theirs."""
        neighbours, items, centre = self.network.neighbours, fragment.items, 0
        self.free(seed, links, fragment)
        while centre < items.size < wanted:
            for index in range(neighbours.shape[1]):
                if items.size < wanted and not self.skips(fragment):
                    self.free(neighbours[items[centre], index], links, fragment)
            centre += 1

    def free_strings(self, seed: int, wanted: int, links: IntList, fragment: Fragment) -> None:
        """One from each route, nearest first. Where routes are too few for that, a route gives several."""
        neighbours, dice, left_out = self.network.neighbours, fragment.dice, 0
        # Only many optional visits together can pay for a new route.
        is_out = links[LINKS * seed + VEHICLE] == NONE and self.network.tariff.prize[self.network.job[seed]] < math.inf
        most_left_out = neighbours.shape[1] if is_out and dice.uniform() < WIDE_SHARE else wanted
        for lap in range(2):
            for index in range(-1, neighbours.shape[1]):
                visit = seed if index < 0 else neighbours[seed, index]
                vehicle = links[LINKS * visit + VEHICLE]
                if self.served >= wanted:
                    return
                if self.freed_in[visit] == fragment.stamp or (index >= 0 and self.skips(fragment)):
                    continue
                if vehicle == NONE:
                    if left_out < most_left_out:
                        left_out += 1
                        self.free(visit, links, fragment)
                elif lap > 0 or self.ruined_in[vehicle] != fragment.stamp:
                    size = self.route_size(visit, LONGEST_STRING, links)
                    length, kept = 1 + dice.below(min(size, wanted + 1)), 0
                    if length > 1 and dice.uniform() < SPLIT_SHARE:
                        kept = 1 + int(math.log(1 - dice.uniform()) / math.log(KEPT_GROWTH))
                    self.free_string(visit, length, kept, links, fragment)

    def route_size(self, visit: int, most: int, links: IntList) -> int:
        """Of the visit's route, if it is less than `most`."""
        size = 1
        for direction in (NEXT, PREVIOUS):
            other = links[LINKS * visit + direction]
            while other < self.network.visits and size < most:
                other, size = links[LINKS * other + direction], size + 1
        return size

    def free_string(self, visit: int, length: int, kept: int, links: IntList, fragment: Fragment) -> None:
        """A string through the visit, of which so many visits are freed, and a part inside it is kept."""
        visits, first, last, span = self.network.visits, visit, visit, 1
        self.ruined_in[links[LINKS * visit + VEHICLE]] = fragment.stamp
        behind = fragment.dice.below(length + kept)
        while span <= behind and links[LINKS * first + PREVIOUS] < visits:
            first, span = links[LINKS * first + PREVIOUS], span + 1
        while span < length + kept and links[LINKS * last + NEXT] < visits:
            last, span = links[LINKS * last + NEXT], span + 1
        while span < length + kept and links[LINKS * first + PREVIOUS] < visits:
            first, span = links[LINKS * first + PREVIOUS], span + 1
        kept = max(0, span - length)
        first_kept = 1 + fragment.dice.below(length - 1) if kept > 0 else 0
        for position in range(span):
            if not first_kept <= position < first_kept + kept:
                self.free(first, links, fragment)
            first = links[LINKS * first + NEXT]

    def free(self, visit: int, links: IntList, fragment: Fragment) -> None:
        if self.freed_in[visit] != fragment.stamp:
            self.freed_in[visit] = fragment.stamp
            self.served += links[LINKS * visit + VEHICLE] != NONE
            fragment.items.append(visit)

    def skips(self, fragment: Fragment) -> bool:
        return fragment.noise > 0 and fragment.dice.uniform() < MOST_SKIPPING * fragment.noise
