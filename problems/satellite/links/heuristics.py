"""Which task to link next, and to which neighbour. The paper numbers four heuristics without defining them."""

from salsa.kernel import compiled
from salsa.plugin import Choice, Heuristic

from ..appeal import Appeal
from ..tasks import NONE
from .chains import PLACED, REQUIRED, Chains
from .neighbours import Neighbours

VARIABLES = (
    Heuristic("density", "the most gain per second, as if each request will be completed"),
    Heuristic("gain", "the most gain, however long it takes"),
    Heuristic("urgency", "density, weighted toward tasks whose window is about to close"),
    Heuristic("noisy", "density, with each request's gain perturbed anew for each search"),
)
DENSITY, GAIN, URGENCY, NOISY = range(4)

VALUES = (
    Heuristic("closest", "the closest neighbour, as in the paper"),
    Heuristic("richest", "the neighbour with the most gain per second"),
)
CLOSEST, RICHEST = range(2)

NOISE = 0.35
URGENT_SECONDS = 20.0


@compiled
class Heuristics:
    chains: Chains
    neighbours: Neighbours
    appeal: Appeal

    def __init__(self, neighbours: Neighbours) -> None:
        self.chains, self.neighbours = neighbours.chains, neighbours
        self.appeal = Appeal(self.chains.gains, NOISE)

    def rate(self, task: int, transition: float, variables: Choice) -> float:
        """The score for bringing this task in, with this much time lost besides its duration."""
        chains = self.chains
        if chains.status[task] == PLACED:
            return 0.0
        gain = self.appeal.of(task >> 1, variables.stream, variables.heuristic == NOISY)
        if chains.tasks.twin[task] != NONE:
            gain /= 2
        if chains.status[task] == REQUIRED:
            gain = 1e6 * (gain + 1)  # A twin without a place blinds the propagation, so it goes first.
        if variables.heuristic == GAIN:
            return gain
        if variables.heuristic == URGENCY:
            gain *= 1 + URGENT_SECONDS / (URGENT_SECONDS + chains.latest[task] - chains.earliest[task])
        return float(gain / (chains.tasks.duration[task] + transition + 1e-9))

    def offer_tasks(self, variables: Choice) -> None:
        """Dynamic branching: any task that lacks a successor, within the branching rule of SCO."""
        chains, neighbours = self.chains, self.neighbours
        for index in range(chains.tails.size):
            tail = chains.tails[index]
            variables.offer(tail, self.rate(neighbours.closest[tail], neighbours.diameter[tail], variables))
        for index in range(chains.loose.size):
            task = chains.loose[index]
            score = self.rate(task, neighbours.diameter[task], variables)
            if not variables.contends(score):
                continue
            if self.is_free(task):
                variables.offer(task, score)
                continue
            head = neighbours.closest_head(task)
            if head != NONE:
                variables.offer(task, self.rate(task, neighbours.distance(task, head), variables))
        chains.work += 15 * chains.loose.size

    def is_free(self, task: int) -> bool:
        return not self.neighbours.uses_sco or self.neighbours.ordering.keeps_order(task)

    def offer_successors(self, task: int, choice: Choice, variables: Choice, by_distance: bool) -> None:
        chains = self.chains
        for index in range(chains.heads.size):
            self.offer_successor(task, chains.heads[index], choice, variables, by_distance)
        if self.is_free(task):
            for index in range(chains.first_loose_after(chains.earliest[task]), chains.loose.size):
                self.offer_successor(task, chains.loose[index], choice, variables, by_distance)
            chains.work += 12 * chains.loose.size

    def offer_successor(self, task: int, successor: int, choice: Choice, variables: Choice, by_distance: bool) -> None:
        lost = self.neighbours.distance(task, successor)
        score = 1 / (1 + lost) if by_distance else self.rate(successor, lost, variables) + 1e-9 / (1 + lost)
        if choice.contends(score) and self.neighbours.may_follow(task, successor):
            choice.offer(successor, score)
