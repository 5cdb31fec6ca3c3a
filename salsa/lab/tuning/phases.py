"""Tuning one template: changes of structure and of numbers take turns, on ever longer runs."""

from collections.abc import Callable, Sequence
from statistics import median

from salsa.lab.runs.lab import Task
from salsa.lab.tuning.ablation import Ablation, Worth
from salsa.lab.tuning.breeding import Breeder
from salsa.lab.tuning.candidates import Candidate, Proposer, Sweep
from salsa.lab.tuning.hybrids import has_steps
from salsa.lab.tuning.numeric import NumericSearch
from salsa.lab.tuning.parts import parts, usage
from salsa.lab.tuning.race import Race
from salsa.lab.tuning.space import Space
from salsa.lab.tuning.verdict import compare

# Shares of the time limit. To favour what carries over, the finalists also get longer runs, and shorter ones,
# which stand in for larger instances.
SHORT, MEDIUM, FULL, LONG = 0.1, 0.3, 1.0, 2.0
# A shorter run must leave room for five times its first solution, and for so many steps and seconds.
FIRST_SOLUTIONS, FEWEST_STEPS, FEWEST_SECONDS = 5, 400, 0.05
SURVIVORS, LARGEST_GENERATION, SMALLEST_GENERATION, RUNS_PER_CHILD = 4, 28, 3, 3
DEPTH, SWEPT_DEPTH, FINAL_DEPTH = 8, 24, 48
SWEPT_INSTANCES = 3
# With room for fewer full runs, more shorter ones tell more.
FEWEST_RUNS_TO_BREED = 100
# The share of a numeric search that goes to shorter runs.
ROUGH_SHARE = 0.3
# A space of so few terms is raced whole.
MOST_ENUMERATED = 12

Phase = Callable[[float, float], Task[None]]


class Phases:
    """`survivors` has the best first. Each phase takes its runs' least share of the time limit, and a deadline."""

    def __init__(self, race: Race, proposer: Proposer, seed: int) -> None:
        self.race, self.proposer, self.training_set, self.seed = race, proposer, race.training_set, seed
        self.survivors, self.worths = [proposer.start], list[Worth]()
        self.share, self.removed, self.has_reserve = FULL, 0, False

    def run(self, deadline: float) -> Task[Candidate]:
        begun, start = self.training_set.spent, self.proposer.start
        yield from self.race.run([(start, case) for case in self.race.cases(min(4, len(self.race.instances)), [FULL])])
        plan = self._plan()
        total, done = sum(weight for _, _, weight in plan), 0.0
        for phase, share, weight in plan:
            done += weight
            self.race.short_share = self._shortest() if self._must_carry_over(phase) else None
            yield from phase(share, begun + (deadline - begun) * done / total)
        return self.survivors[0]

    def _plan(self) -> list[tuple[Phase, float, float]]:
        """Each phase with its share of the time limit, and its weight in the budget."""
        if not self.proposer.template.breeds:
            return [
                (self._tune_numbers, FULL, 88),
                (self._final, FULL, 6),
                (self._simplify, FULL, 3.5),
                (self._measure, FULL, 2.5),
            ]
        return [
            (self._seed, SHORT, 10),
            (self._breed, SHORT, 8),
            (self._tune_numbers, SHORT, 6),
            (self._breed, MEDIUM, 12),
            (self._shorten, MEDIUM, 4),
            (self._tune_numbers, MEDIUM, 9),
            (self._pool, FULL, 4),
            (self._breed, FULL, 10),
            (self._tune_numbers, FULL, 13),
            (self._final, FULL, 7),
            (self._simplify, FULL, 7),
            (self._end_exactly, FULL, 3),
            (self._add_reserve, FULL, 3),
            (self._measure, FULL, 4),
        ]

    def _must_carry_over(self, phase: Phase) -> bool:
        """The last phases ask what happens in full runs. The anytime loss tells terms apart on easy instances too."""
        is_late = phase in (self._end_exactly, self._add_reserve, self._measure)
        return self.proposer.template.breeds and self.race.losses.kind == "final" and not is_late

    def _shortest(self) -> float:
        return self._at_least(FEWEST_SECONDS / self.training_set.time_limit)

    def _long_enough(self, share: float) -> float:
        """The leader's runs tell how short a run can be, and still show a search at work."""
        outcomes = [run.outcome for run in self.survivors[0].runs if run.outcome.is_solved]
        if not outcomes:
            return FULL
        firsts = [FIRST_SOLUTIONS * (each.scores[0][0] if each.scores else each.seconds) for each in outcomes]
        steps = [FEWEST_STEPS * each.seconds / each.iterations if each.iterations else 0 for each in outcomes]
        seconds = max(median(firsts), median(steps), FEWEST_SECONDS)
        return self._at_least(max(share, seconds / self.training_set.time_limit))

    def _at_least(self, share: float) -> float:
        return next((each for each in (SHORT, MEDIUM) if each >= share), FULL)

    def _seed(self, share: float, deadline: float) -> Task[None]:
        """It tries short runs even if the start is too slow for them, since another term may not be."""
        self.share = self._shortest()
        hybrids = self.proposer.hybrids(self.survivors, min(LARGEST_GENERATION, self._room(self.share, deadline)))
        yield from self._select([*self.proposer.known(), *hybrids], self.share, deadline, DEPTH // 2)
        yield from self._generations(self.proposer.hybrids, share, deadline, DEPTH // 2)

    def _breed(self, share: float, deadline: float) -> Task[None]:
        if self.training_set.affordable(deadline, share) < FEWEST_RUNS_TO_BREED:
            share = min(share, MEDIUM)
        swept = self._long_enough(share)
        entrants = self.proposer.swept(self.survivors[0], Breeder.with_each_heuristic, self._room(swept, deadline) // 2)
        if entrants:
            yield from self._select(entrants, swept, deadline, DEPTH)
        yield from self._generations(self.proposer.mutants, share, deadline, DEPTH)

    def _pool(self, share: float, deadline: float) -> Task[None]:
        ranked = yield from self._race_sweep(Breeder.in_pools, share, deadline)
        self.survivors = list(dict.fromkeys([*ranked[:2], *self.survivors]))[:SURVIVORS]

    def _end_exactly(self, share: float, deadline: float) -> Task[None]:
        """It comes late. Once it solves the training instances, no race can tell what larger ones need."""
        leader = self.survivors[0]
        ranked = yield from self._race_sweep(Breeder.with_each_exact_search, share, deadline)
        proving = [] if _proves_all(leader) else [each for each in ranked if _proves_all(each)]
        gaining = [each for each in ranked if each is leader or _gains_exactly(each, leader)]
        self.survivors = (proving or gaining)[:1]

    def _add_reserve(self, share: float, deadline: float) -> Task[None]:
        """Easy instances favour the narrowest search, which stalls on harder ones. So a tie goes to the safer one."""
        leader, losses = self.survivors[0], self.race.losses
        easy = sum(losses.is_easy((instance, share)) for instance in self.race.instances)
        if losses.kind != "final" or leader is self.proposer.start or 2 * easy <= len(self.race.instances):
            return
        if any(run.is_dead_end for runs in losses.blocks.values() for run in runs):
            yield from self._unless_worse(Breeder.with_restarted_start, share, (self.training_set.spent + deadline) / 2)
        self.has_reserve = yield from self._unless_worse(Breeder.with_reserve, share, deadline)

    def _unless_worse(self, sweep: Sweep, share: float, deadline: float) -> Task[bool]:
        """The changed leader takes its place, unless it solves fewer runs or ends significantly worse."""
        leader, count = self.survivors[0], min(SWEPT_DEPTH, self.training_set.affordable(deadline, share) // 2)
        for changed in self.proposer.swept(leader, sweep, count):
            cases = self.race.cases(count, [share])
            runs = yield from self.race.run([(each, case) for case in cases for each in (changed, leader)])
            verdict, solved = compare(runs[::2], runs[1::2], "", "final"), [run.outcome.is_solved for run in runs]
            is_worse = sum(solved[::2]) < sum(solved[1::2]) or (verdict.measure, verdict.finding) == ("score", "worse")
            if not (is_worse or any(run.outcome.error for run in runs)):
                self.survivors = [changed]
        return self.survivors[0] is not leader

    def _race_sweep(self, sweep: Sweep, share: float, deadline: float) -> Task[list[Candidate]]:
        """Such a change often pays on only some instances, so each term meets several before any drops out."""
        leader, shares = self.survivors[0], [share] * min(SWEPT_INSTANCES, len(self.race.instances))
        entrants = self.proposer.swept(leader, sweep, self.training_set.affordable(deadline, share) // len(shares) - 1)
        return (yield from self.race.rank(entrants, shares, deadline, SWEPT_DEPTH, leader))

    def _generations(
        self, breed: Callable[[Sequence[Candidate], int], list[Candidate]], least: float, deadline: float, depth: int
    ) -> Task[None]:
        largest = max(LARGEST_GENERATION, 4 * self.training_set.slots)
        while (room := self._room(share := self._long_enough(least), deadline)) >= SMALLEST_GENERATION:
            known, self.share = self._for_longer_runs(room) if share > self.share else [], share
            children = breed(self.survivors, max(SMALLEST_GENERATION, min(largest, room) - len(known)))
            if not children:
                return
            yield from self._select([*known, *children], share, deadline, depth)

    def _for_longer_runs(self, room: int) -> list[Candidate]:
        """Short runs favour climbing. Known terms and other criteria may pay only now."""
        count = max(1, min(LARGEST_GENERATION, room) // 2)
        return [*self.proposer.known(), *self.proposer.with_other_criteria(self.survivors, count)]

    def _room(self, share: float, deadline: float) -> int:
        return self.training_set.affordable(deadline, share) // RUNS_PER_CHILD

    def _select(
        self,
        entrants: Sequence[Candidate],
        share: float,
        deadline: float,
        depth: int,
        favourite: Candidate | None = None,
    ) -> Task[None]:
        favourite = favourite or self.survivors[0]
        ranked = yield from self.race.rank([*self.survivors, *entrants], [share], deadline, depth, favourite)
        self.survivors = list(dict.fromkeys(self._as_parent(each, share) for each in ranked[:SURVIVORS]))

    def _as_parent(self, candidate: Candidate, share: float) -> Candidate:
        """Dead parts would draw mutations. Only an open template can lose them and still breed."""
        met = {run.instance for run in candidate.runs if run.share == share}
        is_known = self.proposer.template.is_open and len(met) >= min(DEPTH, len(self.race.instances))
        return self.proposer.without_dead_parts(candidate, share) if is_known else candidate

    def _tune_numbers(self, share: float, deadline: float) -> Task[None]:
        leader, template, share = self.survivors[0], self.proposer.template, self._long_enough(share)
        space = Space(self.proposer, leader)
        if space.size() <= MOST_ENUMERATED:
            found = [each for point in space.all_points() if (each := space.candidate(point))]
            yield from self._select(found, share, deadline, DEPTH if template.breeds else FINAL_DEPTH)
            return
        self.seed += 1
        search = NumericSearch(self.race, space, template.breeds or bool(template.starts), self.seed)
        begun = self.training_set.spent
        seconds = (deadline - begun) * (0.85 if template.breeds else 1)
        if (rough := self._long_enough(SHORT if share < FULL else MEDIUM)) < share:
            yield from search.explore(rough, begun + ROUGH_SHARE * seconds)
        yield from search.explore(share, begun + seconds)
        found = search.best()
        if template.breeds:
            self.survivors, others = self.survivors[:1], self.survivors[1:]
            yield from self._select(found, share, deadline, DEPTH, next(iter(found), None))
            self.survivors = list(dict.fromkeys([*self.survivors, *others]))[:SURVIVORS]
        else:
            self.survivors = list(dict.fromkeys([*found, leader]))

    def _shorten(self, share: float, deadline: float) -> Task[None]:
        if self.proposer.template.is_open:
            ablation = Ablation(self.race, self.proposer, [self._long_enough(share)])
            shorter = yield from ablation.shortened(self.survivors[0], deadline)
            self.survivors = list(dict.fromkeys([shorter, *self.survivors]))[:SURVIVORS]

    def _final(self, share: float, deadline: float) -> Task[None]:
        finalists, shares = [*self.survivors, self.proposer.start], [share, LONG, share, MEDIUM]
        self.survivors = yield from self.race.rank(finalists, shares, deadline, FINAL_DEPTH, finalists[0])

    def _simplify(self, share: float, deadline: float) -> Task[None]:
        longer = self.survivors[0]
        self.survivors = [(yield from Ablation(self.race, self.proposer, [share, MEDIUM]).shortened(longer, deadline))]
        self._count_removed(longer)

    def _measure(self, share: float, deadline: float) -> Task[None]:
        longer, ablation = self.survivors[0], Ablation(self.race, self.proposer, [share])
        self.survivors = [ablation.unwrapped((yield from ablation.alive(longer, deadline)))]
        self._count_removed(longer)
        self.worths = yield from ablation.worths(self.survivors[0], deadline)

    def _count_removed(self, longer: Candidate) -> None:
        self.removed += len(list(parts(longer.term))) - len(list(parts(self.survivors[0].term)))


def _proves_all(candidate: Candidate) -> bool:
    """Whether it has proved each instance that it met, so that no term can end better on them."""
    proved = {run.instance for run in candidate.runs if run.share <= FULL and run.outcome.status == "optimal"}
    return bool(proved) and all(run.instance in proved for run in candidate.runs)


def _gains_exactly(candidate: Candidate, parent: Candidate) -> bool:
    """Whether its new exact search has improved a solution. Otherwise it won by luck, or by its quicker cooling."""
    inherited, used = {part for _, part in parts(parent.term)}, usage(candidate.term, candidate.outcomes())
    new = [path for path, part in parts(candidate.term) if part not in inherited and not has_steps(part)]
    return any(used[path].improvements for path in new)
