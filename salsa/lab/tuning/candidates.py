"""Proposing terms: Optuna fills TUNE and CHOICE, and evolution fills ANY."""

import random
import warnings
from contextlib import suppress
from typing import Any

import attrs
import optuna

from salsa import api
from salsa.errors import InputError
from salsa.lab.tuning.breeding import Breeder, Place
from salsa.lab.tuning.grammar import DEEPEST, Grammar, size
from salsa.lab.tuning.template import Opening, Template
from salsa.language import Sort, Term
from salsa.plugin import Instance
from salsa.search.operators.holes import ANY, TUNE

# For this share of the time terms are drawn afresh, and later with this chance.
EXPLORING_SHARE, FRESH_CHANCE = 0.08, 0.08
CROSS_CHANCE, FURTHER_MUTATION_CHANCE = 0.2, 0.4
# The mean rank of a parent at the start and at the end.
FIRST_PARENT_RANK, LAST_PARENT_RANK = 10.0, 1.5
SHORTER_PARENT_CHANCE = 0.25
LARGEST_FILLING = 70
MOST_TRIES = 200


@attrs.define(eq=False)
class Candidate:
    """`value` is its mean loss, or an estimate of that if it was dropped early."""

    term: Term
    trial: optuna.Trial
    fillings: dict[str, Any]
    value: float = 0.0


class Proposer:
    def __init__(self, template: Template, instance: Instance, sort: Sort, seed: int) -> None:
        self.template, self.instance, self.sort, self.rng = template, instance, sort, random.Random(seed)
        self.grammar = Grammar(instance, self.rng) if template.breeds else None
        with warnings.catch_warnings(action="ignore"):
            sampler = optuna.samplers.TPESampler(seed=seed % 2**32, multivariate=True, group=True, constant_liar=True)
        self.study = optuna.create_study(sampler=sampler)
        self.ranked: list[Candidate] = []
        self.seen: set[Term] = set()

    def first(self) -> Candidate:
        """The starting term."""
        starts = {
            opening.name: self.template.start_of(opening) if isinstance(opening.hole, TUNE) else 0
            for opening in self.template.openings.values()
            if not isinstance(opening.hole, ANY)
        }
        for _ in range(MOST_TRIES if self.grammar else 1):
            self.study.enqueue_trial(starts)
            try:
                return self._candidate(self.study.ask(), None, 0.0)
            except InputError as error:
                fault = error
        raise InputError(f"the template's starting term is wrong: {fault}")

    def propose(self, progress: float) -> Candidate | None:
        """None if nothing new turns up."""
        for _ in range(MOST_TRIES):
            is_fresh = progress < EXPLORING_SHARE or self.rng.random() < FRESH_CHANCE * (1 - progress)
            trial = self.study.ask()
            for _ in range(10 if self.grammar else 1):
                with suppress(InputError):
                    return self._candidate(trial, {} if is_fresh else self._parent(progress).fillings, progress)
            # Told as the worst, so that the sampler moves away from what is wrong or known.
            self.study.tell(trial, self.ranked[-1].value)
        return None

    def carry_over(self, count: int) -> list[Candidate]:
        """The best so far, to be ranked anew on longer runs."""
        best, self.ranked = self.ranked[:count], []
        return best

    def report(self, candidate: Candidate, value: float | None) -> None:
        """Without a value it counts as the worst, and never breeds."""
        self.study.tell(candidate.trial, self.ranked[-1].value if value is None else value, skip_if_finished=True)
        if value is not None:
            candidate.value = value
            self.ranked = sorted([*self.ranked, candidate], key=lambda each: (each.value, size(each.term)))

    def _candidate(self, trial: optuna.Trial, inherited: dict[str, Any] | None, progress: float) -> Candidate:
        fillings: dict[str, Any] = {}
        bred = self.rng.choice(list(inherited)) if inherited else None

        def pick(opening: Opening) -> Any:
            if not isinstance(opening.hole, ANY):
                return self._suggest(trial, opening, is_start=inherited is None)
            fillings[opening.name] = self._filling(opening, inherited, opening.name == bred, progress)
            return fillings[opening.name]

        term = api.load_term(self.template.fill(pick), self.instance.problem, self.sort)
        if term in self.seen or any(size(filling) > LARGEST_FILLING for filling in fillings.values()):
            raise InputError("it is known, or too large")
        self.seen.add(term)
        return Candidate(term, trial, fillings)

    def _suggest(self, trial: optuna.Trial, opening: Opening, is_start: bool) -> Any:
        options = opening.hole.examples()
        if not isinstance(opening.hole, TUNE):
            return options[trial.suggest_categorical(opening.name, range(len(options)))]
        span = opening.span()
        if span.whole:
            return span.argument(
                trial.suggest_int(opening.name, int(span.low), int(span.high), log=span.is_logarithmic)
            )
        value = trial.suggest_float(opening.name, span.low, span.high, log=span.is_logarithmic)
        # The start is not rounded.
        return (span._replace(low=value, high=value) if is_start else span).argument(value)

    def _filling(self, opening: Opening, inherited: dict[str, Any] | None, breeds: bool, progress: float) -> Any:
        assert self.grammar is not None
        grammar, parameter = self.grammar, attrs.evolve(opening.parameter, sort=opening.hole.sort)
        if inherited is None:
            return self._shortest(grammar, Place((), None, parameter, opening.role))
        if opening.name not in inherited:
            return grammar.draw(parameter, opening.role)
        place, breeder = Place((), inherited[opening.name], parameter, opening.role), Breeder(grammar)
        donor = self._parent(progress).fillings.get(opening.name)
        if breeds and donor is not None and grammar.chance(CROSS_CHANCE):
            return breeder.cross(place, place._replace(value=donor))
        while breeds:
            place, breeds = place._replace(value=breeder.mutate(place)), grammar.chance(FURTHER_MUTATION_CHANCE)
        return place.value

    def _shortest(self, grammar: Grammar, place: Place) -> Any:
        drawn, parameter = [], place.parameter
        if parameter.sort is not Sort.NUMBER:
            parameter = attrs.evolve(parameter, usual=())
        for _ in range(MOST_TRIES):
            with suppress(InputError):
                drawn.append(grammar.draw(parameter, place.role, DEEPEST))
        wanted = place.parameter.sort
        return min(drawn, key=lambda value: (isinstance(value, Term) and value.sort is not wanted, size(value)))

    def _parent(self, progress: float) -> Candidate:
        mean_rank = FIRST_PARENT_RANK * (LAST_PARENT_RANK / FIRST_PARENT_RANK) ** min(1.0, progress)
        pair = [self.ranked[int(self.rng.expovariate(1 / mean_rank)) % len(self.ranked)] for _ in range(2)]
        return min(pair, key=lambda each: size(each.term)) if self.rng.random() < SHORTER_PARENT_CHANCE else pair[0]
