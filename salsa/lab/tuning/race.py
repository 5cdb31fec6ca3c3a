"""Racing candidates by successive halving, so that time goes to those that might win."""

import math
import random
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import cycle, islice
from statistics import fmean, variance
from typing import NamedTuple

from salsa.lab.runs.instances import NamedInstance
from salsa.lab.runs.lab import Task
from salsa.lab.tuning.candidates import Candidate
from salsa.lab.tuning.losses import Block, Losses, block_of
from salsa.lab.tuning.measures import Measures
from salsa.lab.tuning.parts import count_parts
from salsa.lab.tuning.training_set import InstanceSeed, Request, TrainingSet
from salsa.language import Term

# The share of the candidates that goes on after each round, and how many always do.
KEPT_SHARE, FEWEST_KEPT = 0.4, 3
# In deviations of one run's loss: the lead that a challenger needs after one run, and the price of a part.
CHALLENGERS_MARGIN, PRICE_OF_PART = 0.6, 0.015
# The first round has a single run, or with much room one of so many parts of it.
FIRST_ROUNDS = 8
# How many solutions of the earlier stages each instance has.
STARTS = 2


class Case(NamedTuple):
    """What the candidates of a round all run on."""

    pair: InstanceSeed
    share: float

    @property
    def block(self) -> Block:
        return self.pair.instance, self.share


class Race:
    """Runs candidates for the stage that follows the `earlier` ones. Each case has a new seed.

    An easy instance cannot tell good terms apart. So with a `short_share`, every second case on it has only that.
    """

    def __init__(
        self,
        training_set: TrainingSet,
        earlier: Sequence[Term],
        instances: Sequence[NamedInstance],
        loss: str,
        seed: int,
    ) -> None:
        self.training_set, self.earlier, self.instances = training_set, earlier, instances
        self.losses, self.first_seed, self.last_seed = Losses(loss), seed, seed
        self.short_share: float | None = None
        self.is_short = defaultdict[Block, Iterator[bool]](lambda: cycle([True, False]))
        rng = random.Random(seed)
        self.turns = defaultdict[float, Iterator[NamedInstance]](lambda: cycle(rng.sample(instances, len(instances))))

    def cases(self, count: int, shares: Sequence[float]) -> list[Case]:
        """The shares of the time limit take turns, and for each of them so do the instances."""
        blocks = [(self._next_instance(share), share) for share in islice(cycle(shares), count)]
        return [self._case(*self._telling(block)) for block in blocks]

    def cases_of_all(self, share: float, but: Collection[NamedInstance]) -> list[Case]:
        return [self._case(instance, share) for instance in self.instances if instance not in but]

    def _next_instance(self, share: float) -> NamedInstance:
        for _ in self.instances:
            if not self.losses.is_out_of_reach((instance := next(self.turns[share]), share)):
                break
        return instance

    def _telling(self, block: Block) -> Block:
        instance, share = block
        if self.short_share and self.losses.is_easy(block) and next(self.is_short[block]):
            return instance, min(share, self.short_share)
        return block

    def _case(self, instance: NamedInstance, share: float) -> Case:
        self.last_seed += 1
        return Case(InstanceSeed(instance, self.last_seed), share)

    def run(
        self, entries: Sequence[tuple[Candidate, Case]], capped: Collection[Candidate] = ()
    ) -> Task[list[Measures]]:
        """The runs of the `capped` candidates stop when they are hopeless."""
        # Where a run is stopped depends on the wall, which the work clock must not.
        capped = capped if self.training_set.settings.clock == "wall" else ()
        milestones = {block: self.losses.milestones(block) for block in {case.block for _, case in entries if capped}}
        requests = [
            Request(
                (*self.earlier, candidate.term),
                *case,
                milestones=milestones[case.block] if candidate in capped else (),
                start_seed=self.first_seed + case.pair.seed // len(self.instances) % STARTS,
            )
            for candidate, case in entries
        ]
        runs = yield from self.training_set.run(requests)
        self.losses.add(runs)
        for (candidate, _), run in zip(entries, runs, strict=True):
            candidate.runs.append(run)
        return runs

    def rank(
        self,
        candidates: Sequence[Candidate],
        shares: Sequence[float],
        deadline: float,
        depth: int,
        favourite: Candidate,
        price: float = PRICE_OF_PART,
    ) -> Task[list[Candidate]]:
        """The best first. The last few get `depth` runs each. The favourite runs to the end, and wins a close race."""
        alive, out, done = list(dict.fromkeys([favourite, *candidates])), list[Candidate](), list[Case]()
        while len(alive) > 1 and len(done) < depth:
            affordable = self.training_set.affordable(deadline, fmean(shares)) // len(alive)
            wanted = max(len(shares), len(done), min(depth, affordable) // FIRST_ROUNDS)
            cases = self.cases(min(wanted, affordable, depth - len(done)), shares)
            if not cases:
                break
            newcomers = [each for each in alive if each is not favourite and len(each.runs) < 2]
            yield from self.run([(each, case) for case in cases for each in alive], newcomers)
            done += cases
            alive = self._sorted(alive, {case.block for case in done}, favourite, price)
            kept = max(FEWEST_KEPT, math.ceil(KEPT_SHARE * len(alive)))
            out = [each for each in alive[kept:] if each is not favourite] + out
            alive = [each for place, each in enumerate(alive) if place < kept or each is favourite]
        return alive + out

    def _sorted(
        self, candidates: list[Candidate], blocks: set[Block], favourite: Candidate, price: float
    ) -> list[Candidate]:
        noise = self.noise(candidates)

        def merit(candidate: Candidate) -> tuple[float, float]:
            samples = [sample for block, sample in self._samples(candidate).items() if block in blocks]
            margin = 0 if candidate is favourite else CHALLENGERS_MARGIN / math.sqrt(sum(map(len, samples)))
            parts = count_parts(candidate.term)
            return fmean(map(fmean, samples)) + noise * (margin + price * parts), parts

        return sorted(candidates, key=merit)

    def noise(self, candidates: Sequence[Candidate]) -> float:
        """The deviation of a run's loss from that of others with the same term, instance and time."""
        samples = [sample for each in candidates for sample in self._samples(each).values() if len(sample) > 1]
        return math.sqrt(fmean(map(variance, samples), [len(each) - 1 for each in samples])) if samples else 0.3

    def _samples(self, candidate: Candidate) -> dict[Block, list[float]]:
        samples: dict[Block, list[float]] = defaultdict(list)
        for run in candidate.runs:
            samples[block_of(run)].append(self.losses[run])
        return samples
