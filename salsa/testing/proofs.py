"""Holding proofs and bounds to each other, and to brute force."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from salsa import api
from salsa.errors import InvalidSolution
from salsa.plugin import Instance, Stated
from salsa.plugin.stated import instance_of
from salsa.search.result import Result
from salsa.search.run import Settings
from salsa.testing.spaces import Diver
from salsa.testing.terms import RandomTerms
from salsa.testing.verdict import Claims, during


def check_proofs(
    instance: Instance | Stated,
    plans: Iterable[Any] | None = None,
    *,
    terms: int = 10,
    seed: int = 0,
    seconds: float = 0.05,
) -> list[Result]:
    """Run random complete terms on a tiny instance, and raise `Violation` unless all their claims are true.

    `plans` must include every valid plan; the checker sorts out the others. Without them, brute force walks the whole
    tree of each exhaustive model, if that is small. Each term gets `seconds` on the work clock.
    """
    instance = instance_of(instance)
    problem, claims, random_terms = instance.problem, Claims(), RandomTerms(instance, seed)
    if not random_terms.exhaustive:
        return []
    if plans is not None:
        claims.add_proof("brute force", _best_score(instance, plans))
    for model in random_terms.exhaustive if plans is None else ():
        with during(source := f"walking the tree of {model.variables[0].name}"):
            diver = Diver(instance, model, 0, 0, seed)
            is_complete = diver.walk()
        best = max((found.score for found in diver.found), default=-math.inf)
        claims.add(source, best, best if is_complete else math.inf)
    results = []
    for number in range(seed, seed + terms):
        term = random_terms.complete()
        with during(source := f"{term} with seed {number}"):
            run = api.prepare(term, instance, Settings(seed=number, time_limit=seconds, clock="work", workers=2))
            run.compile()
            results.append(result := run.search())
        score = -math.inf if result.solution is None else problem.score(instance.data, result.solution)
        if result.stop_reason == "proof":
            claims.add_proof(source, score)
        else:
            claims.add(source, score, run.worker.bound)
    return results


def _best_score(instance: Instance, plans: Iterable[Any]) -> float:
    best = -math.inf
    for plan in plans:
        with suppress(InvalidSolution):
            instance.check(plan)
            best = max(best, instance.problem.score(instance.data, plan))
    return best
