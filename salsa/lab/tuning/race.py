"""Racing candidates against the leader, so that time goes to those that might win."""

import random
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

import optuna

from salsa.lab.runs.lab import Task
from salsa.lab.runs.subject import Subject
from salsa.lab.tuning.candidates import Candidate, Proposer
from salsa.lab.tuning.course import Course, Heat, heats
from salsa.lab.tuning.grammar import size
from salsa.language import Term

# Two losses in a row end a race. Most candidates are worse, so many short races beat a few careful ones.
P_THRESHOLD = 0.3
FEWEST_HEATS, MOST_HEATS, RUNS_PER_HEAT = 6, 48, 80
# A synthesised term first gets one short run, and goes on if that is among the best of the recent ones.
SCREEN_SHARE, SCREEN_QUANTILE, SCREEN_MEMORY = 0.1, 0.2, 40
FINALISTS, FINAL_SHARE = 4, 0.12
FINAL_SEEDS = 1000


class Race:
    """Tunes the stage that follows the `earlier` ones, until the lab has spent time up to `deadline`."""

    def __init__(
        self,
        course: Course,
        proposer: Proposer,
        earlier: Sequence[Term],
        subjects: Sequence[Subject],
        seed: int,
        deadline: float,
    ) -> None:
        self.course, self.lab, self.proposer, self.earlier = course, course.lab, proposer, earlier
        self.subjects, self.seed, self.rng = subjects, seed, random.Random(seed)
        self.begun, self.deadline = self.lab.spent, deadline
        self.finals_begin = deadline - FINAL_SHARE * (deadline - self.begun)
        wanted = max(FEWEST_HEATS, self._runs_within(deadline - self.begun) // RUNS_PER_HEAT)
        self.heats = heats(subjects, -(-min(MOST_HEATS, wanted) // len(subjects)) * len(subjects), seed)
        self.start = self.leader = proposer.first()
        self.leading_losses: list[float] = []
        self.screens: dict[Subject, list[float]] = defaultdict(list)
        with warnings.catch_warnings(action="ignore"):
            self.referee = optuna.create_study(pruner=optuna.pruners.WilcoxonPruner(p_threshold=P_THRESHOLD))
        # The pruner is shown differences from the leader, as it compares plain means over different instances.
        zeros = dict.fromkeys(range(len(self.heats)), 0.0)
        self.referee.add_trial(optuna.trial.create_trial(value=0.0, intermediate_values=zeros))

    def _runs_within(self, seconds: float) -> int:
        return int(seconds * self.lab.pool.slots / self.course.time_limit)

    def winner(self, on_step: Callable[[], None]) -> Term:
        self.leading_losses = self.lab.drive((self._loss(self.start, heat) for heat in self.heats), on_step)
        self.proposer.report(self.start, fmean(self.leading_losses))
        self.lab.drive(self._races(), on_step)
        return self._final(on_step).term

    def _loss(self, candidate: Candidate, heat: Heat, share: float = 1.0) -> Task[float]:
        return self.course.loss([*self.earlier, candidate.term], heat, share)

    def _races(self) -> Iterator[Task[None]]:
        while self.lab.spent < self.finals_begin:
            candidate = self.proposer.propose((self.lab.spent - self.begun) / (self.finals_begin - self.begun))
            if candidate is None:
                return
            yield self._race(candidate)

    def _race(self, candidate: Candidate) -> Task[None]:
        first, losses = self.rng.randrange(len(self.heats)), dict[int, float]()
        if self.proposer.template.breeds and not (yield from self._passes_screen(candidate, self.heats[first])):
            self.proposer.report(candidate, None)
            return
        while len(losses) < len(self.heats) and self.lab.spent < self.finals_begin and not self._is_beaten(losses):
            number = (first + len(losses)) % len(self.heats)
            losses[number] = yield from self._loss(candidate, self.heats[number])
        behind = fmean(self._differences(losses).values()) if losses else 0.0
        if len(losses) < len(self.heats) and behind <= 0:
            self.proposer.report(candidate, None)
            return
        self.proposer.report(candidate, self.leader.value + behind)
        if behind < 0:
            self.leader, self.leading_losses = candidate, [losses[number] for number in range(len(self.heats))]

    def _passes_screen(self, candidate: Candidate, heat: Heat) -> Task[bool]:
        loss = yield from self._loss(candidate, heat, SCREEN_SHARE)
        recent = self.screens[heat.subject][-SCREEN_MEMORY:]
        self.screens[heat.subject].append(loss)
        ahead = sum(other < loss for other in recent) + sum(other == loss for other in recent) * self.rng.random()
        return ahead <= SCREEN_QUANTILE * len(recent)

    def _differences(self, losses: dict[int, float]) -> dict[int, float]:
        return {number: loss - self.leading_losses[number] for number, loss in losses.items()}

    def _is_beaten(self, losses: dict[int, float]) -> bool:
        trial = self.referee.ask()
        for number, difference in self._differences(losses).items():
            trial.report(difference, number)
        # One that does just the same as the leader has nothing to win.
        is_beaten = trial.should_prune() or (len(losses) > 2 and not any(self._differences(losses).values()))
        self.referee.tell(trial, state=optuna.trial.TrialState.PRUNED)
        return is_beaten

    def _final(self, on_step: Callable[[], None]) -> Candidate:
        """The leader may owe its place to luck, so the best few meet again on other seeds."""
        finalists = self.proposer.ranked[:FINALISTS]
        count = min(MOST_HEATS, self._runs_within(self.deadline - self.lab.spent) // len(finalists))
        if count < 2 or len(finalists) == 1:
            return self.leader
        final = heats(self.subjects, count, self.seed + FINAL_SEEDS)
        losses = self.lab.drive((self._loss(each, heat) for heat in final for each in finalists), on_step)
        totals = {
            each: sum(losses[place :: len(finalists)]) + each.value * len(self.heats) / 2
            for place, each in enumerate(finalists)
        }
        return min(finalists, key=lambda each: (totals[each], size(each.term)))
