"""Tuning numbers and choices, by Thompson sampling on a surrogate.

Each point gets one run, and the surrogate averages the noise over its neighbours. The answer is the point with the
least predicted loss, and not the one with the luckiest run.
"""

import math

import numpy as np

from salsa.kernel import Floats
from salsa.lab.runs.lab import Task
from salsa.lab.tuning.candidates import Candidate
from salsa.lab.tuning.losses import Block, block_of
from salsa.lab.tuning.race import Race
from salsa.lab.tuning.space import Space
from salsa.lab.tuning.surrogate import Surrogate

SMALLEST_BATCH, LARGEST_BATCH, BATCHES, RUNS_PER_CASE = 8, 32, 10, 4
# New points are picked among so many, which lie around the best few at these distances.
NEIGHBOURS, CENTRES, STEPS = 400, 8, (0.06, 0.15, 0.35)
CHANGED_DIMENSIONS = 6
FIRST_STEP = 0.25
# After so many runs, the draws are widened as fast as the model's doubt shrinks, up to this factor.
NARROWING_RUNS, WIDEST_DRAW = 100, 3
CLIMBS, PARENTS_RUNS = 3, 16
# In deviations of the prediction. Where the runs show little, this keeps the numbers near their start.
CAUTION = 0.7
# What a plainer number may cost, in deviations of one run's loss.
PRICE_OF_ROUNDING = 0.02


class NumericSearch:
    """With `is_local` it begins near the parent. Otherwise it begins anywhere, samples wider, and stops no run."""

    def __init__(self, race: Race, space: Space, is_local: bool, seed: int) -> None:
        self.race, self.space, self.is_local, self.rng = race, space, is_local, np.random.default_rng(seed)
        self.runs = space.parent.runs[-PARENTS_RUNS:]
        self.points, self.inherited, self.share = [space.start] * len(self.runs), len(self.runs), 1.0
        self.surrogate = Surrogate(space.features(space.start[None]).shape[1] + 1)

    def explore(self, share: float, deadline: float) -> Task[None]:
        """Runs with another share of the time limit go on counting, as far as they agree with these."""
        training_set = self.race.training_set
        wanted = np.clip(training_set.affordable(deadline, share) // BATCHES, SMALLEST_BATCH, LARGEST_BATCH)
        batch = math.ceil(wanted / training_set.slots) * training_set.slots
        while (count := min(batch, training_set.affordable(deadline, share))) >= RUNS_PER_CASE:
            proposals = self._proposals(count)
            if not proposals:
                return
            cases, self.share = self.race.cases(math.ceil(count / RUNS_PER_CASE), [share]), share
            entries = [(each, cases[number % len(cases)]) for number, (_, each) in enumerate(proposals)]
            # A stopped run's loss is too high. Among the fine differences of a long search, that bars slow starters.
            capped = [each for _, each in proposals] if self.is_local else []
            self.runs += yield from self.race.run(entries, capped)
            self.points += [point for point, _ in proposals]

    def best(self) -> list[Candidate]:
        """The predicted best in plain numbers, and the best of those that have run."""
        if len(self.runs) == self.inherited:
            return []
        self._fit()
        centres = tried = self._least(np.array(self.points), CAUTION)
        for _ in range(CLIMBS):
            centres = self._least(np.vstack([centres, self._neighbours(centres, STEPS[:2])]), CAUTION)
        predicted = next((each for point in centres if (each := self.space.candidate(self._plain(point)))), None)
        return [each for each in (predicted, self.space.candidate(self._plain(tried[0]))) if each]

    def _proposals(self, count: int) -> list[tuple[Floats, Candidate]]:
        if len(self.runs) - self.inherited < min(2 * len(self.space.start), LARGEST_BATCH):
            points = self._first_points(NEIGHBOURS)
            wishes = self.rng.random((count, len(points)))
            wishes[0, 0] = -1
        else:
            self._fit()
            points = np.unique(self._neighbours(self._least(np.array(self.points)), STEPS), axis=0)
            wishes = self.surrogate.draw(self._features(points, self.share), count, self._width(), self.rng)
        proposals = []
        for order in np.argsort(wishes):
            valid = ((points[place], each) for place in order[:20] if (each := self.space.candidate(points[place])))
            proposals += [proposal] if (proposal := next(valid, None)) else []
        return proposals

    def _width(self) -> float:
        """A long search would spend its runs on one spot, often a corner, and learn nothing of the slopes there."""
        return 1 if self.is_local else float(np.clip(math.sqrt(len(self.runs) / NARROWING_RUNS), 1, WIDEST_DRAW))

    def _first_points(self, count: int) -> Floats:
        start = self.space.start
        shape = count, len(start)
        points = self.rng.normal(start, FIRST_STEP, shape) if self.is_local else self.rng.random(shape)
        return np.vstack([start, self.space.snapped(points)])

    def _neighbours(self, centres: Floats, steps: tuple[float, ...]) -> Floats:
        points = centres[self.rng.integers(len(centres), size=NEIGHBOURS)]
        step = self.rng.choice(steps, (NEIGHBOURS, 1))
        moved = self.rng.normal(points, step)
        is_choice = np.array([dimension.is_choice for dimension in self.space.dimensions])
        redrawn = np.where(self.rng.random(points.shape) < step, self.rng.random(points.shape), points)
        is_changed = self.rng.random(points.shape) < CHANGED_DIMENSIONS / points.shape[1]
        return self.space.snapped(np.where(is_changed, np.where(is_choice, redrawn, moved), points))

    def _plain(self, point: Floats) -> Floats:
        for column, dimension in enumerate(self.space.dimensions):
            options = np.tile(point, (len(coordinates := [*dimension.plainer(point[column]), point[column]]), 1))
            options[:, column] = coordinates
            losses = self._predicted(options, CAUTION)
            point = options[np.argmax(losses <= losses[-1] + PRICE_OF_ROUNDING * self.surrogate.noise)]
        return point

    def _least(self, points: Floats, caution: float = 0.0) -> Floats:
        points = np.unique(points, axis=0)
        return points[np.argsort(self._predicted(points, caution))[:CENTRES]]

    def _predicted(self, points: Floats, caution: float) -> Floats:
        features, start = (self._features(each, self.share) for each in (points, self.space.start[None]))
        return self.surrogate.cautious(features, start, caution) if caution else self.surrogate.mean(features)

    def _fit(self) -> None:
        numbers: dict[Block, int] = {}
        blocks = np.array([numbers.setdefault(block_of(run), len(numbers)) for run in self.runs])
        losses = np.array([self.race.losses[run] for run in self.runs])
        # A few failures would otherwise make up most of the variance.
        losses = np.minimum(losses, np.median(losses) + 2)
        features = self._features(np.array(self.points), np.array([run.share for run in self.runs]))
        self.surrogate.fit(features, blocks, losses, self.rng)

    def _features(self, points: Floats, shares: float | Floats) -> Floats:
        return np.column_stack([self.space.features(points), np.log10(np.broadcast_to(shares, len(points))) / 2])
