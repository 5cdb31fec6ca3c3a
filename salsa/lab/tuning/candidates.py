"""Proposing terms: each fills the template's holes."""

import random
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import attrs

from salsa import api
from salsa.errors import InputError
from salsa.lab.runs.job import Outcome
from salsa.lab.tuning.breeding import Breeder, Place, Share
from salsa.lab.tuning.grammar import DEEPEST, Grammar, size
from salsa.lab.tuning.hybrids import with_greedy_start
from salsa.lab.tuning.measures import Measures
from salsa.lab.tuning.parts import parts, pruned, rewritten, usage
from salsa.lab.tuning.patterns import Patterns, other_terms, own_terms
from salsa.lab.tuning.template import Opening, Template
from salsa.lab.tuning.tidying import Tidier
from salsa.language import Sort, Term
from salsa.plugin import Instance
from salsa.search.operators.holes import ANY, CHOICE

CROSS_CHANCE, FURTHER_MUTATION_CHANCE, OTHER_CHOICE_CHANCE = 0.1, 0.2, 0.3
# How many of the hybrids are rather whole terms of other problems, or mutants.
WHOLE_PATTERN_CHANCE, MUTANT_CHANCE = 0.08, 0.15
MEAN_PARENT_RANK = 1.2
# A child may be larger only if its parent is.
LARGEST_FILLING = 120
MOST_TRIES = 200

Sweep = Callable[[Breeder, Place], Iterable[Any]]


@attrs.define(eq=False)
class Candidate:
    """`fillings` go by the names of the template's openings. It has none if parts of the template were removed."""

    term: Term
    fillings: dict[str, Any]
    runs: list[Measures] = attrs.Factory(list)

    def outcomes(self) -> list[Outcome]:
        return [run.outcome for run in self.runs]


class Proposer:
    """An open template begins with `start`, if that is given. `bundled` lets synthesis use the problem's own terms."""

    def __init__(
        self,
        template: Template,
        instance: Instance,
        sort: Sort,
        *,
        seed: int,
        cores: int,
        bundled: bool,
        start: Term | None,
    ) -> None:
        self.template, self.instance, self.sort, self.rng = template, instance, sort, random.Random(seed)
        self.tidier = Tidier(instance, template.time_limit, cores, template.is_open and sort is Sort.BUILDER)
        self.seen: dict[Term, Candidate] = {}
        self.bred = [opening for opening in template.openings.values() if isinstance(opening.hole, ANY)]
        if self.bred:
            self.grammar = Grammar(instance, self.rng)
            self.patterns = Patterns(self.grammar, [*own_terms(instance, bundled)], other_terms(instance.problem.name))
        self.start = self.of_term(start) if start else self._first()

    def candidate(self, fillings: dict[str, Any]) -> Candidate:
        """Raises `InputError` if they do not fit together."""
        return self._checked(self.template.filled(fillings), fillings)

    def of_term(self, term: Term) -> Candidate:
        return self._checked(term, {self.bred[0].name: term} if self.template.is_open else {})

    def _checked(self, term: Term, fillings: dict[str, Any]) -> Candidate:
        if term not in self.seen:
            self.seen[term] = Candidate(api.load_term(term, self.instance.problem, self.sort), fillings)
        return self.seen[term]

    def _first(self) -> Candidate:
        starts = {
            opening.name: opening.span().exactly(self.template.start_of(opening))
            for opening in self.template.openings.values()
            if not isinstance(opening.hole, ANY)
        }
        for attempt in range(MOST_TRIES if self.bred else 1):
            known = {opening.name: self._known(opening)[attempt:] for opening in self.bred}
            try:
                return self.candidate(starts | {o.name: (known[o.name] or [self._shortest(o)])[0] for o in self.bred})
            except InputError as error:
                fault = error
        raise InputError(f"the template's starting term is wrong: {fault}")

    def _known(self, opening: Opening) -> list[Term]:
        if self.template.is_open and self.sort is Sort.BUILDER:
            return self.patterns.own
        found = self.patterns.own_for(opening.parameter)
        return [part for part in found if opening.hole.sort.admits(part.sort) and not opening.parameter.role]

    def _shortest(self, opening: Opening) -> Any:
        drawn, parameter = [], self._place(opening, None).parameter
        if parameter.sort is not Sort.NUMBER:
            parameter = attrs.evolve(parameter, usual=())
        for _ in range(MOST_TRIES):
            with suppress(InputError):
                drawn.append(self.grammar.draw(parameter, opening.role, DEEPEST))
        return min(drawn, key=lambda value: (isinstance(value, Term) and value.sort is not parameter.sort, size(value)))

    def known(self) -> list[Candidate]:
        """The start, and the start with each known filling of an ANY."""
        found = [self.start]
        for opening in self.bred:
            for filling in self._known(opening):
                with suppress(InputError):
                    found.append(self.candidate(self.start.fillings | {opening.name: filling}))
        return list(dict.fromkeys(found))

    def hybrids(self, parents: Sequence[Candidate], count: int) -> list[Candidate]:
        def hybrid(breeder: Breeder, place: Place, opening: Opening) -> Any:
            if self.template.is_open and self.patterns.others and self.grammar.chance(WHOLE_PATTERN_CHANCE):
                return self.patterns.filled(self.rng.choice(self.patterns.others), breeder.favourites)
            is_rebuild = opening.hole.sort is Sort.BUILDER and not self.template.is_open
            if is_rebuild or self.grammar.chance(MUTANT_CHANCE):
                return breeder.mutate(place)
            return breeder.hybrid(place, opening.hole.sort)

        return self._children(parents, count, hybrid)

    def mutants(self, parents: Sequence[Candidate], count: int) -> list[Candidate]:
        def mutant(breeder: Breeder, place: Place, opening: Opening) -> Any:
            if self.grammar.chance(CROSS_CHANCE):
                return breeder.cross(place, place._replace(value=self.rng.choice(parents).fillings[opening.name]))
            value = breeder.mutate(place)
            return (
                breeder.mutate(place._replace(value=value)) if self.grammar.chance(FURTHER_MUTATION_CHANCE) else value
            )

        return self._children(parents, count, mutant)

    def with_other_criteria(self, parents: Sequence[Candidate], count: int) -> list[Candidate]:
        return self._children(parents, count, lambda breeder, place, _: breeder.with_other_criterion(place))

    def swept(self, parent: Candidate, sweep: Sweep, most: int) -> list[Candidate]:
        """All changes of one kind, as far as there is room. Chance would often miss the one that matters."""
        opening, found = self.rng.choice(self.bred), list[Candidate]()
        if not parent.fillings:
            return []
        breeder = Breeder(self.grammar, self.patterns, _shares(parent))
        for filling in sweep(breeder, self._place(opening, parent.fillings[opening.name])):
            with suppress(InputError):
                found.append(self.candidate(parent.fillings | {opening.name: self.tidier.tidied(filling)}))
        found = [each for each in dict.fromkeys(found) if each is not parent]
        return self.rng.sample(found, max(0, min(most, len(found))))

    def _children(
        self, parents: Sequence[Candidate], count: int, breed: Callable[[Breeder, Place, Opening], Any]
    ) -> list[Candidate]:
        """New ones only; fewer if those are hard to find."""
        breeders = [Breeder(self.grammar, self.patterns, _shares(parent)) for parent in parents]
        found: list[Candidate] = []
        for _ in range(20 * count):
            rank, opening = int(self.rng.expovariate(1 / MEAN_PARENT_RANK)) % len(parents), self.rng.choice(self.bred)
            fillings, known = parents[rank].fillings | self._other_choice(), len(self.seen)
            with suppress(InputError):
                place = self._place(opening, fillings[opening.name])
                filling = self.tidier.tidied(rewritten(breed(breeders[rank], place, opening), with_greedy_start))
                if size(filling) <= max(LARGEST_FILLING, size(fillings[opening.name])):
                    child = self.candidate(fillings | {opening.name: filling})
                    found += [child] * (len(self.seen) > known)
            if len(found) == count:
                break
        return found

    def _other_choice(self) -> dict[str, int]:
        """Now and then, so that an ANY in another option is bred too."""
        choices = [opening for opening in self.template.openings.values() if isinstance(opening.hole, CHOICE)]
        picked = self.rng.sample(choices, bool(choices) and self.grammar.chance(OTHER_CHOICE_CHANCE))
        return {opening.name: self.rng.randrange(len(opening.hole.examples())) for opening in picked}

    def _place(self, opening: Opening, filling: Any) -> Place:
        return Place((), filling, attrs.evolve(opening.parameter, sort=opening.hole.sort), opening.role)

    def without_dead_parts(self, candidate: Candidate, share: float) -> Candidate:
        """Without the parts that never ran with this share of the time limit."""
        outcomes = [run.outcome for run in candidate.runs if run.share == share]
        term = pruned(candidate.term, outcomes)
        with suppress(InputError):
            return self.of_term(self.tidier.tidied(term) if self.template.is_open else term)
        return candidate


def _shares(candidate: Candidate) -> dict[Term, Share]:
    used = usage(candidate.term, candidate.outcomes())
    seconds, improvements = used[()].seconds, used[()].improvements
    shares: dict[Term, Share] = {}
    for path, part in parts(candidate.term) if seconds else ():
        before = shares.get(part, Share(0.0, 0.0))
        shares[part] = Share(
            before.time + used[path].seconds / seconds,
            before.improvements + used[path].improvements / max(1, improvements),
        )
    return shares
