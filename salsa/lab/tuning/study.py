"""One tuning: sharing out the budget among the stages and the verdicts."""

from collections.abc import Sequence
from functools import cache

from salsa import api
from salsa.errors import InputError
from salsa.lab.runs.instances import NamedInstance
from salsa.lab.runs.lab import Progress, Task
from salsa.lab.tuning.candidates import Proposer
from salsa.lab.tuning.phases import Phases
from salsa.lab.tuning.race import Race
from salsa.lab.tuning.result import Tuning
from salsa.lab.tuning.scenario import Scenario
from salsa.lab.tuning.stages import join
from salsa.lab.tuning.training_set import InstanceSeed, Request, TrainingSet, instance_seeds
from salsa.lab.tuning.verdict import Verdict, compare
from salsa.language import Sort, Term

# Fewer pairs could never be significant.
FEWEST_PAIRS, MOST_PAIRS = 6, 100
VERDICT_SHARE = 0.05
# Each use has seeds of its own, far from those that people pick.
SEEDS_PER_STUDY, VERDICT_SEEDS = 1_000_000, 900_000
MOST_NAMED, MOST_SHOWN = 6, 200


class Study:
    def __init__(self, scenario: Scenario, slots: int) -> None:
        self.scenario, self.training_set = scenario, TrainingSet(scenario.settings, slots)
        self.seed = SEEDS_PER_STUDY * (int(scenario.settings.seed) + 1)
        self.auto_on = cache(lambda each: api.load_term("auto", each.problem, Sort.BUILDER, each.instance))
        self.proposers = [
            Proposer(
                template,
                scenario.training[0].instance,
                Sort.IMPROVER if number else Sort.BUILDER,
                seed=self.seed + number,
                cores=scenario.settings.workers or 1,
                bundled=scenario.bundled,
                start=scenario.start,
            )
            for number, template in enumerate(scenario.templates)
        ]
        self.stages: list[Phases] = []
        self.fresh = self._verdict_pairs()

    def _verdict_pairs(self) -> dict[str, list[InstanceSeed]]:
        scenario = self.scenario
        grounds = {"on fresh seeds": scenario.training} | (
            {"on the test instances": scenario.test} if scenario.test else {}
        )
        run_seconds = len(scenario.templates) * self.training_set.time_limit / self.training_set.slots

        def pairs(instances: Sequence[NamedInstance], wanted: float) -> int:
            return max(FEWEST_PAIRS, len(instances), int(min(MOST_PAIRS, wanted)))

        if scenario.budget < (least := 4 * run_seconds * sum(pairs(instances, 0) for instances in grounds.values())):
            raise InputError(f"with these instances, limit and workers, the budget must be at least {least:g} s")
        wanted, first_seed = VERDICT_SHARE * scenario.budget / (2 * run_seconds), self.seed + VERDICT_SEEDS
        return {where: instance_seeds(each, pairs(each, wanted), first_seed) for where, each in grounds.items()}

    def run(self) -> Task[Tuning]:
        scenario, training_set = self.scenario, self.training_set
        starts = [proposer.start.term for proposer in self.proposers]
        auto = self.auto_on(scenario.training[0])
        verdict_runs = (2 if starts == [auto] else 3) * len(starts) * sum(map(len, self.fresh.values()))
        winners = yield from self._tune(scenario.budget - verdict_runs * training_set.cost() * 1.03)
        verdicts, against_auto = yield from self._judge(winners, starts)
        start, winner = (join(stages, training_set.cut_short, training_set.time_limit) for stages in (starts, winners))
        has_gained = bool(verdicts) and (verdicts[0].gain, verdicts[0].wins) > (0, verdicts[0].losses)
        if winners != starts and len(starts) == 1 and scenario.settings.workers == 1:
            winner = self.proposers[0].on_all_cores(winner)
        training, outcomes = scenario.training, training_set.outcomes.values()
        names = (
            ", ".join(each.name for each in training) if len(training) <= MOST_NAMED else f"{len(training)} instances"
        )
        cores = f"{scenario.settings.workers} core{'s' * (scenario.settings.workers != 1)}"
        return Tuning(
            term=winner if has_gained else start,
            winner=winner,
            start=start,
            verdicts=verdicts,
            against_auto=against_auto,
            starts_from_auto=starts == [auto],
            worths=tuple(worth for stage in self.stages for worth in stage.worths),
            removed=sum(stage.removed for stage in self.stages),
            loss=scenario.loss,
            candidates=self._count_candidates(),
            runs=len(outcomes),
            failures=sum(bool(each.error) and "InputError" not in each.error for each in outcomes),
            setting=f"for runs of {training_set.time_limit:g} s{' a stage' * (len(starts) > 1)} on {cores}, on {names}",
        )

    def _tune(self, deadline: float) -> Task[list[Term]]:
        winners, training_set = list[Term](), self.training_set
        for number, proposer in enumerate(self.proposers):
            if not proposer.template.openings:
                winners.append(proposer.start.term)
                continue
            left = sum(bool(later.template.openings) for later in self.proposers[number:])
            race = Race(training_set, tuple(winners), self.scenario.training, self.scenario.loss, self.seed)
            self.stages.append(Phases(race, proposer, abs(self.seed)))
            winner = yield from self.stages[-1].run(training_set.spent + (deadline - training_set.spent) / left)
            winners.append(winner.term)
        outcomes = list(training_set.outcomes.values())
        if all(outcome.error for outcome in outcomes):
            raise InputError(f"each run failed; the first: {outcomes[0].error}")
        return winners

    def _judge(self, winners: list[Term], starts: list[Term]) -> Task[tuple[tuple[Verdict, ...], tuple[Verdict, ...]]]:
        """Against the start, and against `auto` with the time of all stages. The same run is made only once."""
        verdicts, against_auto = list[Verdict](), list[Verdict]()
        for where, pairs in self.fresh.items():
            trios = [
                (
                    Request(winners, pair),
                    Request(starts, pair),
                    Request([self.auto_on(pair.instance)], pair, len(starts)),
                )
                for pair in pairs
            ]
            runs = yield from self.training_set.run([request for trio in trios for request in trio])
            if winners != starts:
                verdicts.append(compare(runs[::3], runs[1::3], where, self.scenario.loss))
            if any(winners != auto.stages for _, _, auto in trios):
                against_auto.append(compare(runs[::3], runs[2::3], where, self.scenario.loss))
        return tuple(verdicts), tuple(against_auto)

    def _count_candidates(self) -> int:
        return sum(bool(each.runs) for proposer in self.proposers for each in proposer.seen.values())

    def progress(self, reused: int) -> Progress:
        runs = len(self.training_set.outcomes)
        counts = f"{self._count_candidates():,} terms, {runs:,} runs, {reused:,} from the database"
        leader = str(self.stages[-1].survivors[0].term)[:MOST_SHOWN]
        return Progress(min(1.0, self.training_set.spent / self.scenario.budget), f"{counts}; leading: {leader}")
