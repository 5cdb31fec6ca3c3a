"""Running a term without each of its parts: what the part is worth, and whether it can go."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from statistics import fmean
from typing import NamedTuple

import attrs

from salsa.errors import InputError
from salsa.lab.runs.lab import Task
from salsa.lab.tuning.candidates import Candidate, Proposer
from salsa.lab.tuning.hybrids import is_mixture
from salsa.lab.tuning.measures import Measures, mean_gap
from salsa.lab.tuning.parts import Path, children, extras, outlasts, parts, replaced, usage, without
from salsa.lab.tuning.race import Race
from salsa.language import Sort, Term, Variadic
from salsa.language.printer import flat, outline
from salsa.search.operators.accept import ACCEPT
from salsa.search.operators.adapt import ADAPT
from salsa.search.operators.do import DO
from salsa.search.operators.lns import LNS
from salsa.search.operators.loop import LOOP
from salsa.search.operators.pool import POOL

FEWEST_RUNS, MOST_RUNS = 2, 24
# In standard errors: the loss from which a part is plainly needed.
PLAIN_LOSS = 3.5
# In deviations of one run's loss: what a removal may seem to cost and still be tried, and what a part must gain.
TOLERANCE, LEAST_WORTH = 0.5, 0.1
MEASURING_SHARE = 0.6


class Removal(NamedTuple):
    """Of a part at all its places: with all that it holds, or if it `is_wrapper`, in favour of that.

    With the field of one of its `extras`, only that goes.
    """

    part: Term
    paths: tuple[Path, ...]
    is_wrapper: bool = False
    extra: str = ""

    def label(self, names: Mapping[Term, str]) -> str:
        if self.extra:
            slot, _, held = next(each for each in self.part.arguments() if each[0].field == self.extra)
            return f"{slot.label}{held} in {names.get(self.part) or type(self.part).__name__}"
        return outline(self.part) if self.is_wrapper else names.get(self.part) or flat(self.part, names)


@attrs.frozen
class Worth:
    """`loss` is by how many percentage points the mean of the `measure` grows through the `removal`.

    That is over the paired runs that both terms solve. In `worse` of all `runs` the term did worse without it, and in
    `unsolved` it found nothing. `time` is the part's share of the running time.
    """

    removal: Removal
    loss: float
    worse: int
    unsolved: int
    runs: int
    time: float
    measure: str


def removals(term: Term, time_limit: float) -> Iterator[Removal]:
    places: dict[tuple[Term, bool, str], list[Path]] = defaultdict(list)
    for path, part in parts(term):
        held = children(part, path)
        wraps = isinstance(part, POOL) or (len(held) == 1 and not isinstance(part, LNS | Variadic))
        if wraps and not outlasts(part, time_limit):
            places[part, True, ""].append(path)
        builds_twice = isinstance(part, DO) and part.improver.sort is Sort.BUILDER
        for place, child in held if builds_twice or (isinstance(part, Variadic) and len(held) > 1) else held[1:]:
            places[child, False, ""].append(place)
        for field in extras(part):
            places[part, False, field].append(path)
    return (Removal(part, tuple(paths), *kind) for (part, *kind), paths in places.items())  # type: ignore[arg-type]


def idle_wrappers(term: Term) -> list[Removal]:
    """Those that change no search, so that only noise could keep them. An inner ACCEPT overrides an outer one."""

    def is_idle(part: Term) -> bool:
        if isinstance(part, LOOP):
            return part.times == 1 and is_mixture(part.body)
        if isinstance(part, ADAPT):
            return is_mixture(part) and len(set(part.parts())) == 1
        return isinstance(part, ACCEPT) and isinstance(part.body, ACCEPT)

    return [Removal(part, (path,), is_wrapper=True) for path, part in parts(term) if is_idle(part)]


def removed(term: Term, gone: Sequence[Removal]) -> Term | None:
    """Raises `InputError` if what is left does not fit together."""
    dropped, unwrapped = set[Path](), set[Path]()
    for removal in gone:
        for path in removal.paths:
            if removal.extra:
                term = replaced(term, (*path, (removal.extra, 0)), extras(removal.part)[removal.extra])
            else:
                (unwrapped if removal.is_wrapper else dropped).add(path)
    return without(term, dropped, unwrapped)


class Ablation:
    """Its runs take the `shares` of the time limit in turn. The first one tells which parts never run."""

    def __init__(self, race: Race, proposer: Proposer, shares: Sequence[float]) -> None:
        self.race, self.proposer, self.training_set = race, proposer, race.training_set
        self.shares, self.share = shares, shares[0]

    def shortened(self, candidate: Candidate, deadline: float) -> Task[Candidate]:
        """Without the parts that never run, and those that gain nothing."""
        candidate = yield from self.alive(candidate, deadline)
        begun = self.training_set.spent
        pairs = yield from self._measure(candidate, begun + MEASURING_SHARE * (deadline - begun))
        chain = [candidate, *self._chain(candidate, pairs)]
        ranked = yield from self.race.rank(chain, self.shares, deadline, MOST_RUNS, chain[-1], LEAST_WORTH)
        return ranked[0]

    def worths(self, candidate: Candidate, deadline: float) -> Task[list[Worth]]:
        pairs = yield from self._measure(candidate, deadline)
        return [self._worth(candidate, removal, runs) for removal, runs in pairs.items()]

    def alive(self, candidate: Candidate, deadline: float) -> Task[Candidate]:
        """Without the parts that never run. It first meets each instance, as far as there is time."""
        met = {run.instance for run in candidate.runs if run.share == self.share}
        cases = self.race.cases_of_all(self.share, but=met)[
            : max(1, self.training_set.affordable(deadline, self.share))
        ]
        yield from self.race.run([(candidate, case) for case in cases])
        return self.proposer.without_dead_parts(candidate, self.share)

    def unwrapped(self, candidate: Candidate) -> Candidate:
        return self._without(candidate, idle_wrappers(candidate.term)) or candidate

    def _without(self, candidate: Candidate, gone: Sequence[Removal]) -> Candidate | None:
        with suppress(InputError):
            term = removed(candidate.term, gone)
            return self.proposer.of_term(term) if term else None
        return None

    def _measure(self, candidate: Candidate, deadline: float) -> Task[dict[Removal, list[tuple[Measures, Measures]]]]:
        """For each removal, pairs of runs with and without the part. Those in doubt get more."""
        variants = {
            each: smaller
            for each in removals(candidate.term, self.training_set.time_limit)
            if (smaller := self._without(candidate, [each]))
        }
        room = self.training_set.affordable(deadline, fmean(self.shares)) // FEWEST_RUNS - 1
        doubtful = sorted(variants, key=lambda each: (bool(each.extra), len(each.paths[0])))[: max(0, room)]
        pairs: dict[Removal, list[tuple[Measures, Measures]]] = {each: [] for each in variants if each in doubtful}
        while doubtful and len(pairs[doubtful[0]]) < MOST_RUNS:
            count = min(FEWEST_RUNS, self.training_set.affordable(deadline, fmean(self.shares)) // (len(doubtful) + 1))
            if count == 0:
                break
            entrants = [candidate, *(variants[each] for each in doubtful)]
            cases = self.race.cases(count, self.shares)
            runs = yield from self.race.run([(each, case) for case in cases for each in entrants])
            for place, removal in enumerate(doubtful, start=1):
                pairs[removal] += zip(runs[:: len(entrants)], runs[place :: len(entrants)], strict=True)
            error = self.race.noise([candidate]) * math.sqrt(2 / len(pairs[doubtful[0]]))
            doubtful = [each for each in doubtful if self._loss(pairs[each]) <= PLAIN_LOSS * error]
        return {removal: runs for removal, runs in pairs.items() if runs}

    def _loss(self, pairs: Sequence[tuple[Measures, Measures]]) -> float:
        return fmean(self.race.losses[smaller] - self.race.losses[whole] for whole, smaller in pairs)

    def _chain(self, candidate: Candidate, pairs: dict[Removal, list[tuple[Measures, Measures]]]) -> list[Candidate]:
        """Ever shorter terms. Two parts may each be free only because the other does the same, so these race again."""
        losses, tolerance = (
            {each: self._loss(runs) for each, runs in pairs.items()},
            TOLERANCE * self.race.noise([candidate]),
        )
        gone, chain = list[Removal](), list[Candidate]()
        for removal in sorted(losses, key=losses.__getitem__):
            if losses[removal] <= tolerance and (smaller := self._without(candidate, [*gone, removal])):
                gone.append(removal)
                chain.append(smaller)
        return chain

    def _worth(self, candidate: Candidate, removal: Removal, pairs: Sequence[tuple[Measures, Measures]]) -> Worth:
        def measure(run: Measures) -> float:
            if not run.has_objective:
                return 100 * run.outcome.answered_after / run.time_limit
            return run.integral if self.race.losses.kind == "anytime" else run.gap

        name = "primal integral" if self.race.losses.kind == "anytime" else "gap"
        solved = [(whole, smaller) for whole, smaller in pairs if whole.outcome.is_solved and smaller.outcome.is_solved]
        used = usage(candidate.term, [whole.outcome for whole, _ in pairs])
        return Worth(
            removal,
            loss=mean_gap([measure(smaller) - measure(whole) for whole, smaller in solved] or [0.0]),
            worse=sum(self.race.losses[smaller] > self.race.losses[whole] for whole, smaller in pairs),
            unsolved=sum(whole.outcome.is_solved and not smaller.outcome.is_solved for whole, smaller in pairs),
            runs=len(pairs),
            time=min(1.0, sum(used[path].seconds for path in removal.paths) / (used[()].seconds or 1)),
            measure=name if any(whole.has_objective for whole, _ in pairs) else "time to an answer",
        )
