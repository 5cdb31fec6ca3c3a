"""Running terms on instances with seeds, and counting what that costs."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from salsa.lab.runs.instances import NamedInstance
from salsa.lab.runs.job import Job, Outcome
from salsa.lab.runs.lab import OVERHEAD_SECONDS, Task
from salsa.lab.tuning.measures import Measures, Reference
from salsa.language import Term
from salsa.search.operators.do import DO
from salsa.search.run import Settings

# How many runs the first guess of the overhead counts for.
GUESSED_RUNS = 10


class InstanceSeed(NamedTuple):
    instance: NamedInstance
    seed: int


def instance_seeds(instances: Sequence[NamedInstance], count: int, first_seed: int) -> list[InstanceSeed]:
    return [InstanceSeed(instances[number % len(instances)], first_seed + number) for number in range(count)]


class Request(NamedTuple):
    """Each stage starts from the solution of the one before. The last gets `share` times the time limit.

    With a `start_seed`, the earlier stages have that seed, so that many requests can share their runs.
    """

    stages: Sequence[Term]
    pair: InstanceSeed
    share: float = 1.0
    milestones: tuple[tuple[float, float], ...] = ()
    start_seed: int | None = None


class TrainingSet:
    """`slots` runs go at once. `spent` is the part of the budget that the runs so far have taken."""

    def __init__(self, settings: Settings, slots: int) -> None:
        self.settings, self.slots, self.time_limit = settings, slots, settings.time_limit or 0.0
        self.outcomes: dict[str, Outcome] = {}
        self.references: dict[NamedInstance, Reference] = {}
        self.cut_short: set[Term] = set()
        self.spent = self.searched = 0.0

    def cost(self, share: float = 1.0) -> float:
        """Of a run that takes all its time."""
        overheads = self.spent * self.slots - self.searched + GUESSED_RUNS * OVERHEAD_SECONDS
        return (share * self.time_limit + max(0.0, overheads) / (len(self.outcomes) + GUESSED_RUNS)) / self.slots

    def affordable(self, deadline: float, share: float = 1.0) -> int:
        return max(0, int((deadline - self.spent) / self.cost(share)))

    def run(self, requests: Sequence[Request]) -> Task[list[Measures]]:
        latest: dict[int, Outcome] = {}
        for stage in range(max((len(request.stages) for request in requests), default=0)):
            jobs = {
                number: self._job(request, stage, latest[number].solution_file if stage else None)
                for number, request in enumerate(requests)
                if stage == 0 or (stage < len(request.stages) and latest[number].solution_file is not None)
            }
            for (number, job), outcome in zip(jobs.items(), (yield from self._outcomes([*jobs.values()])), strict=True):
                latest[number] = outcome
                if outcome.stop_reason == "time" and job.settings.time_limit == self.time_limit:
                    self.cut_short.add(requests[number].stages[stage])
        return [self._measured(request, latest[number]) for number, request in enumerate(requests)]

    def _job(self, request: Request, stage: int, start: bytes | None) -> Job:
        term, (instance, seed) = request.stages[stage], request.pair
        if stage < len(request.stages) - 1:
            seed = seed if request.start_seed is None else request.start_seed
            return Job.of(term, instance, attrs.evolve(self.settings, seed=seed), start=start)
        settings = attrs.evolve(self.settings, seed=seed, time_limit=self.time_limit * request.share)
        return Job.of(term, instance, settings, start=start, milestones=request.milestones, is_brief=True)

    def _outcomes(self, jobs: Sequence[Job]) -> Task[list[Outcome]]:
        keys = [job.key() for job in jobs]
        if new := {key: job for key, job in zip(keys, jobs, strict=True) if key not in self.outcomes}:
            for key, entry in zip(new, (yield list(new.values())), strict=True):
                self.outcomes[key] = entry.outcome
                self.spent, self.searched = self.spent + entry.elapsed, self.searched + entry.outcome.seconds
        return [self.outcomes[key] for key in keys]

    def _measured(self, request: Request, outcome: Outcome) -> Measures:
        instance = request.pair.instance
        if outcome.score is not None and outcome.objective is not None:
            reference = self.references.setdefault(instance, Reference(outcome.score))
            reference.best = max(reference.best, outcome.score)
        builder = term.builder if isinstance(term := request.stages[-1], DO) else term
        return Measures(outcome, instance, request.share, self.time_limit * request.share, self.references, builder)
