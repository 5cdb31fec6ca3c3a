"""Tuning by ask and tell: a script makes the runs, wherever and however it likes."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import attrs

from salsa import api
from salsa.api.arguments import type_checked
from salsa.errors import InputError
from salsa.lab.runs.instances import Instances
from salsa.lab.runs.job import Job, Outcome
from salsa.lab.runs.lab import Entry
from salsa.lab.tuning.result import Tuning
from salsa.lab.tuning.scenario import BUDGET, TIME_LIMIT, check_times, read_scenario
from salsa.lab.tuning.study import Study
from salsa.language import Term
from salsa.plugin import Instance
from salsa.search.result import Result
from salsa.search.run import Settings


@attrs.frozen
class Trial:
    """A run that the tuner asks for. `name` is the instance's."""

    term: Term
    instance: Instance = attrs.field(eq=False)
    name: str
    seed: int
    time_limit: float
    cores: int
    number: int

    def solve(self, **settings: Any) -> Result:
        """The run, in this process. `settings` are further arguments of `salsa.solve`."""
        return api.solve(
            self.term, self.instance, seed=self.seed, time_limit=self.time_limit, workers=self.cores, **settings
        )


class Tuner:
    """The arguments are those of `tune`. The budget counts the runs' seconds, as if `workers` cores made them."""

    @type_checked()
    def __init__(
        self,
        template: Term | api.FileName,
        instances: Instances,
        *,
        budget: float = BUDGET,
        time_limit: float = TIME_LIMIT,
        test: Instances = (),
        loss: str = "final",
        reshape: bool = False,
        bundled: bool = True,
        seed: int = 0,
        problem: api.ProblemGiven | None = None,
        options: Mapping[str, object] | None = None,
        workers: int = 1,
        cores: int = 1,
    ) -> None:
        check_times(budget, time_limit)
        Settings(workers=workers)  # Only to check the number.
        scenario = read_scenario(
            template,
            instances,
            test,
            budget=budget,
            settings=Settings(seed=seed, time_limit=time_limit, workers=cores, clock="work"),
            loss=loss,
            stages=False,
            reshape=reshape,
            bundled=bundled,
            problem=problem,
            options=options,
        )
        self._slots, self._asked = max(1, workers // cores), 0
        self._instances = {each.digest: each.instance for each in (*scenario.training, *scenario.test)}
        self._task = Study(scenario, self._slots).run()
        self._tuning: Tuning | None = None
        self._advance(None)

    def ask(self) -> list[Trial]:
        """The trials that are not told yet; they may run in any order, or all at once. At the end there are none."""
        return [trial for trial in self._trials.values() if trial.number not in self._told]

    def tell(self, trial: Trial, result: Result | float | None) -> None:
        """A number is a loss of your own, where less is better. None says that the run failed."""
        if not isinstance(trial, Trial) or self._trials.get(trial.number) != trial or trial.number in self._told:
            raise InputError("the tuner is not waiting for this trial; each one from ask is told once")
        outcome = _outcome(trial, result)
        self._told[trial.number] = Entry.charged(outcome, trial.time_limit, self._slots)
        if len(self._told) == len(self._trials):
            self._advance([self._told[number] for number in self._trials])

    def result(self) -> Tuning:
        if self._tuning is None:
            raise InputError("the tuning has not ended; ask and tell until ask gives no trial")
        return self._tuning

    def _advance(self, entries: Any) -> None:
        self._trials, self._told = dict[int, Trial](), dict[int, Entry]()
        try:
            jobs: Sequence[Job] = self._task.send(entries)
        except StopIteration as end:
            self._tuning = end.value
            return
        for number, job in enumerate(jobs, self._asked):
            instance, settings = self._instances[job.instance_digest], job.settings
            term, limit = api.load_term(job.term, instance.problem), settings.time_limit or 0
            self._trials[number] = Trial(
                term, instance, job.instance_name, settings.seed, limit, settings.workers or 1, number
            )
        self._asked += len(jobs)


def _outcome(trial: Trial, result: object) -> Outcome:
    if result is None:
        return Outcome(status="crashed", error="the script told no result")
    if isinstance(result, Real) and not isinstance(result, bool) and math.isfinite(loss := float(result)):
        figures: dict[str, Any] = {"objective": loss, "score": -loss, "trace": [[0.0, loss]], "scores": [[0.0, -loss]]}
        return Outcome(status="feasible", seconds=trial.time_limit, **figures)
    if not isinstance(result, Result):
        raise InputError(f"tell takes a Result, a finite number or None, not {result!r:.60}")
    if result.term != trial.term:
        raise InputError("the result is of another term than the trial")
    if result.solution is None:
        return Outcome.from_result(result)
    problem, data = trial.instance.problem, trial.instance.data
    score, sign = float(problem.score(data, result.solution)), 1 if problem.maximises_on(data) else -1
    # An objective of several parts does not tell its score, so only the last one is known.
    earlier = [[seconds, sign * value] for seconds, value in result.trace[:-1] if isinstance(value, int | float)]
    return Outcome.from_result(result, score=score, scores=[*earlier, [result.trace[-1][0], score]])
