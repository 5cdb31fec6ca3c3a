"""What is known: the problem's own terms, and other problems' terms as patterns for its heuristics (Caseau 3.1)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import attrs

from salsa import api
from salsa.api.generic import generic_term
from salsa.errors import InputError
from salsa.lab.tuning.grammar import Grammar, size
from salsa.language import Sort, Term, read_term
from salsa.language.parameters import Parameter
from salsa.language.terms import Slot
from salsa.plugin import Instance, Model
from salsa.plugin.discovery import bundled_terms, installed, is_bundled, load_entry
from salsa.search.operators.colgen import COLGEN
from salsa.search.sorts import Randomised

# How often a heuristic is one that the parent spends its time with.
FAVOURITE_CHANCE = 0.6
# How often a part of the problem's own terms keeps its heuristics.
UNCHANGED_CHANCE = 0.7
# It is for a start that a tuning does not have.
REPLAN = "replan"

# The seconds that were spent with each heuristic, by its role and name.
Favourites = Mapping[tuple[str, str], float]


def own_terms(instance: Instance, with_bundled: bool) -> Iterator[Term]:
    """The problem's `auto` comes first, whatever files the user has. The generic term is always among them."""
    problem = instance.problem
    files = bundled_terms(problem) if with_bundled else {}
    names = sorted(files, key=lambda name: name != problem.auto_for(instance.data))
    texts = [files[name].read_text(encoding="utf-8") for name in names if name != REPLAN]
    texts.insert(len(texts) if "auto" in files else 0, generic_term(problem, instance))
    for text in texts:
        with suppress(InputError):  # A plugin may also bundle improvers.
            if not (term := api.load_term(text, problem, Sort.BUILDER)).has_holes:
                yield term


def other_terms(name: str) -> list[Term]:
    """Those of the bundled problems but the named one."""
    problems = [load_entry(entry) for known, entry in installed().items() if is_bundled(entry) and known != name]
    files = [file for problem in problems for known, file in bundled_terms(problem).items() if known != REPLAN]
    return [read_term(file.read_text(encoding="utf-8")) for file in files]


def _arguments(term: Term) -> Iterator[tuple[Slot, Term]]:
    """At any depth, but not the pricing searches, which suit no other place."""
    for slot, _, argument in term.arguments():
        if isinstance(argument, Term) and not isinstance(term, COLGEN):
            yield slot, argument
            yield from _arguments(argument)


class Patterns:
    """The known terms' parts, by the parameter that they fill and by operator. Short and common ones weigh more."""

    def __init__(self, grammar: Grammar, own: list[Term], others: list[Term]) -> None:
        self.grammar, self.rng, self.problem, self.own = grammar, grammar.rng, grammar.instance.problem, own
        self.own_parts = {*own, *(part for term in own for _, part in _arguments(term))}
        self.others = [term for term in others if self._is_supported(term)]
        self.known: dict[Parameter | type[Term], dict[Term, float]] = {}
        for term in (*own, *others):
            for slot, part in dict.fromkeys(_arguments(term)):
                for key in (slot.parameter, type(part)) if self._is_supported(part) else ():
                    weights = self.known.setdefault(key, {})
                    weights[part] = weights.get(part, 0.0) + 1 / size(part)

    def _is_supported(self, term: Term) -> bool:
        return self.grammar.unsupported.isdisjoint([type(term), *(type(part) for _, part in _arguments(term))])

    def own_for(self, parameter: Parameter) -> list[Term]:
        return [part for part in self.known.get(parameter, ()) if part in self.own_parts]

    def draw(self, key: Parameter | type[Term], favourites: Favourites) -> Term:
        if not (weights := self.known.get(key)):
            raise InputError("no known term has such a part")
        return self.filled(self.rng.choices(list(weights), list(weights.values()))[0], favourites)

    def filled(self, pattern: Term, favourites: Favourites) -> Term:
        """With this problem's heuristics. Each of the pattern's gives way to the same one throughout."""
        if pattern in self.own_parts and self.grammar.chance(UNCHANGED_CHANCE):
            return pattern
        chosen: dict[tuple[object, ...], str] = {}

        def swapped(given: Any, role: str, weights: dict[str, float]) -> tuple[Any, str]:
            if isinstance(given, Randomised):
                name = swapped(given.heuristic, role, weights)[1]
                return attrs.evolve(given, heuristic=name), name  # type: ignore[call-arg]
            if (key := (role, given, *weights)) not in chosen:
                chosen[key] = self._pick(role, weights, favourites)
            return chosen[key], chosen[key]

        def fill(term: Term, models: tuple[Model, ...]) -> Term:
            models = (self.problem.pricing,) if isinstance(term, COLGEN) and self.problem.pricing else models
            term = term.mapped(lambda _, held: fill(held, models) if isinstance(held, Term) else held)
            changes, variable = {}, ""
            for slot in term.slots():
                if role := slot.parameter.role:
                    offer = self._offer(role, models, variable)
                    changes[slot.field], name = swapped(getattr(term, slot.field), role, offer)
                    variable = name if role == "variable" else variable
            return attrs.evolve(term, **changes) if changes else term

        return fill(pattern, self.problem.models)

    def _offer(self, role: str, models: tuple[Model, ...], variable: str) -> dict[str, float]:
        """Each heuristic with its weight. A plugin tends to list its best first."""
        if role == "fragment":
            lists = [self.problem.fragments]
        elif role == "variable":
            lists = [model.variables for model in models]
        else:
            lists = [model.values for model in models if any(each.name == variable for each in model.variables)]
        return {each.name: (1 + (place == 0)) / len(found) for found in lists for place, each in enumerate(found)}

    def _pick(self, role: str, weights: dict[str, float], favourites: Favourites) -> str:
        seconds = [favourites.get((role, name), 0.0) for name in weights]
        follows = any(seconds) and self.grammar.chance(FAVOURITE_CHANCE)
        return self.rng.choices(list(weights), seconds if follows else list(weights.values()))[0]


def favourites_of(seconds: Mapping[Term, float]) -> Favourites:
    found: dict[tuple[str, str], float] = defaultdict(float)
    for part, spent in seconds.items():
        for slot, _, given in part.arguments():
            names = [name for _, _, name in given.arguments()] if isinstance(given, Term) else [given]
            for name in names if slot.parameter.role else ():
                found[slot.parameter.role, str(name)] += spent
    return found
