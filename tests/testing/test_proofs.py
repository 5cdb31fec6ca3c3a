"""Random complete terms agree with each other and with brute force, on every plugin."""

import math
from pathlib import Path

import attrs
import pytest

import salsa
from salsa.plugin import BUSY, DEAD_END, GIVE_UP, NOTHING, SOLVED, Heuristic, Model, TrailedSpace
from salsa.problems.tail import Tail
from salsa.testing import Violation, check_proofs
from tests.support.knapsack import FREE, LEFT, TAKEN, Knapsack, knapsack, optimum
from tests.support.varied import KINDS

CASES = Path(__file__).parent.parent / "cases"


def cross(kind, seeds):
    return [result for seed in seeds for result in check_proofs(*KINDS[kind](seed), seed=10 * seed, seconds=0.5)]


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_no_claim_is_false(kind):
    results = cross(kind, range(20))
    unproved = [str(result.term) for result in results if result.stop_reason != "proof"]
    # With huge costs COLGEN's bound may stay a rounding error short of a proof.
    assert len(unproved) < len(results) / 10
    assert all("COLGEN" in term for term in unproved)


def test_a_memory_that_mixes_up_decisions_is_found(monkeypatch):
    monkeypatch.setattr(Tail, "models", tuple(attrs.evolve(model, absolute=True) for model in Tail.models))
    with pytest.raises(Violation, match=r"memory=true.* claims that nothing scores over"):
        cross("fleets", range(24))


@pytest.mark.parametrize(("case", "objective"), [("false-infeasible", 115140), ("crew-penalty", 2.8)])
def test_auto_proves_the_right_value(case, objective):
    result = salsa.solve("auto", CASES / case)
    assert (result.status, result.objective) == ("optimal", objective)


class Secretive(TrailedSpace):
    """Each decision is 0: the space itself remembers which item that is about."""

    def __init__(self, data):
        super().__init__()
        self.profits, self.weights, self.capacity, _ = data
        self.states, self.item = self.trail.ints(len(self.profits), FREE), self.trail.ints(1)

    def total(self, amounts):
        return sum(amount for item, amount in enumerate(amounts) if self.states[item] == TAKEN)

    def reset(self):
        self.rewind()
        return True

    def choose(self, variables, values):
        for item, profit in enumerate(self.profits):
            if self.states[item] == FREE:
                variables.offer(item, profit)
        self.item[0] = variables.pick()
        return DEAD_END if self.total(self.weights) > self.capacity else SOLVED if self.item[0] == NOTHING else 0

    def post(self, _):
        self.states[self.item[0]] = TAKEN
        return True

    def refute(self, _):
        self.states[self.item[0]] = LEFT
        return True

    def bound(self):
        return math.inf

    def score(self):
        return self.total(self.profits)

    def store(self, values):
        for item in range(len(self.profits)):
            values.append(self.states[item])


class Hesitant(Secretive):
    """It picks in one call, and answers in the next."""

    answer = BUSY

    def choose(self, variables, values):
        answer, self.answer = self.answer, super().choose(variables, values) if self.answer == BUSY else BUSY
        return answer

    def reset(self):
        self.answer = BUSY
        return super().reset()


def secretive(seed, space=Secretive, **promises):
    declared = {"models": (Model(space, (Heuristic("profit", ""),), **promises),), "fragments": ()}
    return knapsack(5, seed, problem=type("Secret", (Knapsack,), declared))


@pytest.mark.parametrize("space", [Secretive, Hesitant])
@pytest.mark.parametrize("seed", range(3))
def test_memory_is_sound_whatever_a_number_means(seed, space):
    instance = secretive(seed, space)
    for result in check_proofs(instance, seed=10 * seed, seconds=1):
        assert (result.status, result.objective) == ("optimal", optimum(instance))
    with pytest.raises(Violation, match=r"claims that nothing scores over .* but walking the tree"):
        check_proofs(secretive(seed, space, absolute=True), terms=30, seed=10 * seed, seconds=1)


@pytest.mark.parametrize("term", ["DFS()", "RESTART(LUBY(4), DFS(), times=9, memory=true)"])
def test_a_search_that_gives_up_proves_nothing(term):
    class Shallow(Secretive):
        def choose(self, variables, values):
            return GIVE_UP if self.trail.marks.size > 2 else super().choose(variables, values)

    assert salsa.solve(term, secretive(0)).status == "optimal"
    assert salsa.solve(term, secretive(0, Shallow)).status in ("feasible", "unknown")


def test_a_decision_that_hides_a_draw_is_found():
    class Gambling(Secretive):
        def choose(self, variables, values):
            free = [item for item in range(len(self.profits)) if self.states[item] == FREE]
            self.item[0] = free[variables.stream.below(len(free))] if free else NOTHING
            return DEAD_END if self.total(self.weights) > self.capacity else 0 if free else SOLVED

    with pytest.raises(Violation, match=r"memory=true.* claims that nothing scores over"):
        check_proofs(secretive(0, Gambling), terms=30, seconds=1)
