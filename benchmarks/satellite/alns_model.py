"""The `alns` library with auto's own ideas: the same three removals, noisy insertion in NumPy, annealing."""

import time

import numpy as np
from alns import ALNS
from alns.select import RouletteWheel
from alns.stop import MaxRuntime
from numpy.random import Generator

from benchmarks.satellite.arrays import Arrays
from benchmarks.satellite.challenge import load

HOT, COLD = 0.006, 0.0005


class State:
    def __init__(self, arrays: Arrays, plan: list[int], removed: list[int] | None = None, rival: int = -1) -> None:
        self.arrays, self.plan, self.removed, self.rival = arrays, plan, removed or [], rival
        self.cost = 0.0 if removed else -arrays.value(plan)

    def objective(self) -> float:
        return self.cost

    def without(self, tasks: list[int], rival: int = -1) -> "State":
        gone = set(tasks) | set(self.arrays.twin[tasks].tolist())
        return State(self.arrays, [task for task in self.plan if task not in gone], tasks, rival)

    def run_around(self, position: int, rng: Generator) -> list[int]:
        length = int(rng.integers(1, 9))
        first = position - int(rng.integers(length))
        return self.plan[max(first, 0) : first + length]


def remove_run(state: State, rng: Generator) -> State:
    return state.without(state.run_around(int(rng.integers(len(state.plan))), rng))


def remove_requests(state: State, rng: Generator) -> State:
    requests = set(state.arrays.request[state.run_around(int(rng.integers(len(state.plan))), rng)[:4]].tolist())
    return state.without([task for task in state.plan if state.arrays.request[task] in requests])


def remove_for_rival(state: State, rng: Generator) -> State:
    arrays = state.arrays
    chances = (arrays.worth * arrays.attainable)[arrays.request[arrays.usable]] * arrays.share[arrays.usable]
    task = rng.choice(arrays.usable, p=chances / chances.sum())
    middle = arrays.opens + arrays.closes
    position = int(np.abs(middle[state.plan] - middle[task]).argmin())
    return state.without(state.run_around(position, rng), int(arrays.request[task]))


def insert_greedily(state: State, rng: Generator) -> State:
    arrays = state.arrays
    luck = rng.uniform(0.65, 1.35, len(arrays.worth))
    if state.rival >= 0:
        luck[state.rival] = 1000
    span = arrays.opens[state.removed].min(), (arrays.closes + arrays.duration)[state.removed].max()
    return State(arrays, arrays.complete(state.plan, luck, rng.random(), *span))


def solve(name: str, seconds: float, seed: int) -> tuple[list[int], float, float]:
    """The best plan, its value, and when it was found."""
    arrays = Arrays(load(name))
    started = time.perf_counter()
    initial = State(arrays, arrays.greedy())
    record = [-initial.cost, time.perf_counter() - started]

    def anneal(rng: Generator, best: State, current: State, candidate: State) -> bool:
        # The library's own annealing cools by iterations, whose number is not known beforehand.
        temperature = -current.cost * HOT * (COLD / HOT) ** ((time.perf_counter() - started) / seconds)
        return candidate.cost <= current.cost - temperature * np.log(1 - rng.random())

    def note(state: State, rng: Generator) -> None:
        if -state.cost > record[0] + 1:
            record[:] = -state.cost, time.perf_counter() - started

    search = ALNS(np.random.default_rng(seed))
    for removal in (remove_run, remove_requests, remove_for_rival):
        search.add_destroy_operator(removal)
    search.add_repair_operator(insert_greedily)
    search.on_best(note)
    result = search.iterate(initial, RouletteWheel([8, 4, 2, 1], 0.99, 3, 1), anneal, MaxRuntime(seconds))
    return result.best_state.plan, record[0], record[1]
