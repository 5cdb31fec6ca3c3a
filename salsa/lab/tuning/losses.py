"""Losses that are comparable across instances: each is scaled by the spread of the runs on its instance."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from salsa.kernel import Floats
from salsa.lab.runs.instances import NamedInstance
from salsa.lab.tuning.measures import Measures

# The primal integral tells apart runs that end alike. It counts more where more of them do.
LEAST_ANYTIME_WEIGHT, ANYTIME_WEIGHT_OF_TIES = 0.02, 0.4
# Smaller differences come from the order of a summation.
EQUAL_GAPS = 1e-9
# A run is hopeless if, at one of these shares of its time, it is behind where every good run was at half that time.
CHECKPOINTS, LAG = (0.35, 0.6), 0.5
FEWEST_GOOD_RUNS, MOST_GOOD_RUNS = 5, 30
# A run is looked at every 20 ms.
SHORTEST_CAPPED_SECONDS = 0.15

# The runs on one instance with one share of the time limit.
Block = tuple[NamedInstance, float]


def block_of(run: Measures) -> Block:
    return run.instance, run.share


class Losses:
    """A loss is 0 for the best run of its block and about 1 for a good one. From there it grows like a logarithm."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.blocks: dict[Block, list[Measures]] = defaultdict(list)
        self.values: dict[Measures, float] = {}

    def __getitem__(self, run: Measures) -> float:
        return self.values[run]

    def add(self, runs: Sequence[Measures]) -> None:
        for run in runs:
            self.blocks[block_of(run)].append(run)
        for block in {block_of(run) for run in runs}:
            self.values.update(zip(self.blocks[block], self._of_block(self.blocks[block]).tolist(), strict=True))

    def _of_block(self, runs: Sequence[Measures]) -> Floats:
        if not runs[0].has_objective:
            return _scaled(run.log_time for run in runs)
        anytime = _scaled(_steady_integrals(runs))
        if self.kind == "anytime":
            return anytime
        final = _scaled(run.gap for run in runs)
        ties = (np.count_nonzero(final == 0) - 1) / len(runs)
        return final + (LEAST_ANYTIME_WEIGHT + ANYTIME_WEIGHT_OF_TIES * ties) * anytime / (1 + anytime)

    def is_out_of_reach(self, block: Block) -> bool:
        """Whether many runs have all ended without an answer, so that more would tell nothing."""
        runs = self.blocks[block]
        return len(runs) > MOST_GOOD_RUNS and not any(run.outcome.is_solved for run in runs)

    def is_easy(self, block: Block) -> bool:
        """Whether the good runs all end with the best score, so that it cannot tell good terms apart."""
        runs = self.blocks[block]
        ties = sum(run.has_objective and run.gap < EQUAL_GAPS for run in runs)
        return ties >= max(FEWEST_GOOD_RUNS, len(runs) // 4)

    def milestones(self, block: Block) -> tuple[tuple[float, float], ...]:
        """The good runs are the best quarter. They include slow starters, such as annealing, that end well."""
        runs = sorted(self.blocks[block], key=self.__getitem__)
        good = runs[: min(MOST_GOOD_RUNS, len(runs) // 4)]
        if len(good) < FEWEST_GOOD_RUNS or good[0].time_limit < SHORTEST_CAPPED_SECONDS:
            return ()
        times = [checkpoint * good[0].time_limit for checkpoint in CHECKPOINTS]
        return tuple((seconds, min(run.score_at(LAG * seconds) for run in good)) for seconds in times)


def _steady_integrals(runs: Sequence[Measures]) -> list[float]:
    """Runs whose builder gives the same first solution are taken to have it at the same time.

    Until then the gap is 100%, so a few milliseconds of the machine's noise would outweigh all that follows.
    """
    integrals, alike = {run: run.integral for run in runs}, defaultdict(list)
    for run in runs:
        if run.builder is not None and run.outcome.scores:
            alike[run.builder, run.outcome.scores[0][1]].append(run)
    for group in alike.values():
        waits = np.array([min(1.0, run.outcome.scores[0][0] / run.time_limit) for run in group])
        for run, delay in zip(group, waits - np.median(waits), strict=True):
            integrals[run] -= delay * (100 - run.primal_gap)
    return [integrals[run] for run in runs]


def _scaled(values: Iterable[float]) -> Floats:
    """The spread is the lower quartile of the distances from the best, so poor runs do not widen it."""
    distances = np.fromiter(values, float)
    distances -= distances.min()
    distances[distances < EQUAL_GAPS] = 0
    spread = np.quantile(distances[distances > 0], 0.25, method="lower") if distances.any() else 1.0
    scaled: Floats = np.arcsinh(distances / spread)
    return scaled
