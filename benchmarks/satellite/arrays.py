"""The instance as NumPy arrays, and a noisy greedy insertion over them, for the peers' models."""

import numpy as np

import salsa
from salsa.kernel import Trail
from salsa.problems.satellite.gains import Gains


class Arrays:
    """Indexed by task, as in the plugin. A plan is a list of tasks."""

    def __init__(self, instance: salsa.Instance) -> None:
        tasks, gains = instance.data.tasks, Gains(instance.data, Trail())
        self.start, self.end = tasks.start, tasks.end
        self.opens, self.closes, self.duration, self.twin = (tasks.opens, tasks.closes, tasks.duration, tasks.twin)
        self.turn = tasks.table[np.arange(tasks.end + 1) ^ 1]
        self.usable = np.flatnonzero(np.isfinite(tasks.closes[: tasks.start]))
        self.request = np.repeat(tasks.request, 2)
        self.pair_share = np.repeat(gains.share, 2)
        self.share = self.pair_share / np.where(self.twin[: self.start] >= 0, 2, 1)
        self.worth, self.attainable = gains.worth, gains.attainable

    def covered(self, plan: list[int]) -> np.ndarray:
        return np.bincount(self.request[plan], self.share[plan], len(self.worth))

    def value(self, plan: list[int]) -> float:
        return float(self.worth @ paid(self.covered(plan)))

    def detours(self, plan: list[int], candidates: np.ndarray) -> np.ndarray:
        """By gap and candidate: the seconds that the insertion adds, or infinity."""
        route = np.array([self.start, *plan, self.end])
        legs = self.turn[route[:-1], route[1:]]
        offset = np.concatenate([[0], np.cumsum(self.duration[route[:-1]] + legs)])
        finish = np.maximum.accumulate(self.opens[route] - offset) + offset + self.duration[route]
        latest = np.minimum.accumulate((self.closes[route] - offset)[::-1])[::-1] + offset - 1e-9
        turn_in, turn_out = self.turn[route[:-1, None], candidates], self.turn[candidates, route[1:, None]]
        start = np.maximum(finish[:-1, None] + turn_in, self.opens[candidates])
        onward = self.duration[candidates] + turn_out
        fits = (start <= self.closes[candidates]) & (start + onward <= latest[1:, None])
        return np.where(fits, turn_in + onward - legs[:, None], np.inf)

    def complete(self, plan: list[int], luck: np.ndarray, hope: float, since: float, until: float) -> list[int]:
        """Insert tasks that can start in the span, by gain per added second, until none fits."""
        plan = list(plan)
        free = np.zeros(self.end + 1, bool)
        free[self.usable] = True
        near = np.flatnonzero(free & (self.closes >= since) & (self.opens <= until))
        candidates = np.union1d(near, self.twin[near][self.twin[near] >= 0])
        free[plan] = free[np.array(plan, int) ^ 1] = False
        while len(candidates := candidates[free[candidates]]):
            detours = self.detours(plan, candidates)
            least = np.full(self.end + 1, np.inf)
            least[candidates] = detours.min(axis=0)
            twins = self.twin[candidates]
            seconds = least[candidates] + np.where(twins >= 0, least[twins], 0)
            free[candidates] = np.isfinite(seconds)
            if not free[candidates].any():
                break
            best = np.argmax(np.where(free[candidates], self.appeal(plan, candidates, hope, luck) / (seconds + 2), -1))
            task, twin = int(candidates[best]), int(twins[best])
            longer = list(plan)
            longer.insert(int(detours[:, best].argmin()), task)
            free[task] = free[twin] = False
            if twin >= 0:
                twin_detours = self.detours(longer, np.array([twin]))
                if np.isinf(twin_detours.min()):
                    continue
                longer.insert(int(twin_detours.argmin()), twin)
                free[twin ^ 1] = False
            plan, free[task ^ 1] = longer, False
        return plan

    def appeal(self, plan: list[int], candidates: np.ndarray, hope: float, luck: np.ndarray) -> np.ndarray:
        request, share = self.request[candidates], self.pair_share[candidates]
        covered, whole = self.covered(plan)[request], self.attainable[request]
        marginal = paid(covered + share) - paid(covered)
        pro_rata = (paid(whole) - paid(covered)) * share / np.maximum(whole - covered, 1e-12)
        return self.worth[request] * luck[request] * (hope * pro_rata + (1 - hope) * marginal)

    def greedy(self) -> list[int]:
        return self.complete([], np.ones(len(self.worth)), 1.0, -np.inf, np.inf)


def paid(share: np.ndarray) -> np.ndarray:
    return np.maximum(np.maximum(0.25 * share, share - 0.3), 2 * share - 1)
