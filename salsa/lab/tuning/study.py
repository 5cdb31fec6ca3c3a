"""One tuning: sharing out the budget among the stages and the verdicts."""

from collections.abc import Sequence
from functools import cache
from itertools import islice

from salsa.errors import InputError
from salsa.lab.runs.instances import NamedInstance
from salsa.lab.runs.lab import Progress, Task
from salsa.lab.tuning.candidates import Proposer
from salsa.lab.tuning.measures import Measures
from salsa.lab.tuning.patterns import own_terms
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
VERDICT_SHARE, VERDICT_MARGIN = 0.05, 1.05
# Each use has seeds of its own, far from those that people pick.
SEEDS_PER_STUDY, VERDICT_SEEDS = 1_000_000, 900_000
MOST_NAMED, MOST_SHOWN = 6, 200


class Study:
    def __init__(self, scenario: Scenario, slots: int) -> None:
        self.scenario, self.training_set = scenario, TrainingSet(scenario.settings, slots)
        self.seed = SEEDS_PER_STUDY * (int(scenario.settings.seed) + 1)
        self.auto_on = cache(lambda each: next(own_terms(each.instance, with_bundled=True)))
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
        is_auto = all(starts == [self.auto_on(each)] for each in (*scenario.training, *scenario.test))
        verdict_runs = (2 if is_auto else 3) * len(starts) * sum(map(len, self.fresh.values()))
        winners = yield from self._tune(scenario.budget - verdict_runs * training_set.cost() * VERDICT_MARGIN)
        winner_runs, start_runs, auto_runs = yield from self._judge(winners, starts)
        verdicts = self._verdicts(winner_runs, start_runs) if winners != starts else ()
        has_gained = bool(verdicts) and (verdicts[0].gain, verdicts[0].wins) > (0, verdicts[0].losses)
        # Without the bundled terms, the question is what synthesis finds.
        is_kept = has_gained or (scenario.templates[0].is_open and not (scenario.bundled or scenario.start))
        start, winner = (join(stages, training_set.cut_short, training_set.time_limit) for stages in (starts, winners))
        if winners != starts and len(starts) == 1 and scenario.settings.workers == 1:
            winner = self.proposers[0].tidier.on_all_cores(winner)
        outcomes = training_set.outcomes.values()
        return Tuning(
            term=winner if is_kept else start,
            winner=winner,
            start=start,
            verdicts=verdicts,
            against_auto=verdicts if is_auto else self._verdicts(winner_runs if is_kept else start_runs, auto_runs),
            starts_from_auto=is_auto,
            worths=tuple(worth for stage in self.stages for worth in stage.worths),
            removed=sum(stage.removed for stage in self.stages),
            has_reserve=any(stage.has_reserve for stage in self.stages),
            candidates=self._count_candidates(),
            runs=len(outcomes),
            failures=sum(bool(each.error) and "InputError" not in each.error for each in outcomes),
            setting=self._setting(),
        )

    def _setting(self) -> str:
        names, cores = [each.name for each in self.scenario.training], self.scenario.settings.workers
        where = ", ".join(names) if len(names) <= MOST_NAMED else f"{len(names)} instances"
        seconds = f"{self.training_set.time_limit:g} s{' a stage' * (len(self.proposers) > 1)}"
        return f"for runs of {seconds} with {cores} core{'s' * (cores != 1)}, on {where}"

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

    def _judge(self, winners: list[Term], starts: list[Term]) -> Task[list[list[Measures]]]:
        """The runs of the winner, the start and `auto`, which has the time of all stages. Equal ones are made once."""
        requests = [
            Request(stages, pair, share)
            for pairs in self.fresh.values()
            for pair in pairs
            for stages, share in ((winners, 1.0), (starts, 1.0), ([self.auto_on(pair.instance)], len(starts)))
        ]
        runs = yield from self.training_set.run(requests)
        return [runs[0::3], runs[1::3], runs[2::3]]

    def _verdicts(self, runs: list[Measures], rivals: list[Measures]) -> tuple[Verdict, ...]:
        ours, theirs = iter(runs), iter(rivals)
        return tuple(
            compare([*islice(ours, len(pairs))], [*islice(theirs, len(pairs))], where, self.scenario.loss)
            for where, pairs in self.fresh.items()
        )

    def _count_candidates(self) -> int:
        return sum(bool(each.runs) for proposer in self.proposers for each in proposer.seen.values())

    def progress(self, reused: int) -> Progress:
        runs = len(self.training_set.outcomes)
        counts = f"{self._count_candidates():,} terms, {runs:,} runs, {reused:,} from the database"
        leader = str(self.stages[-1].survivors[0].term)[:MOST_SHOWN]
        return Progress(min(1.0, self.training_set.spent / self.scenario.budget), f"{counts}; leading: {leader}")
