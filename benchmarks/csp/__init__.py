"""Constraint satisfaction and optimisation."""

from collections.abc import Callable

from benchmarks.csp import answers, challenge, competition, gecode, reading, small

FIGURES: dict[str, Callable[[], None]] = {
    "csp-answers": answers.answers,
    "csp-gecode": gecode.race,
    "csp-small": small.small,
    "csp-competition": competition.competition,
    "csp-challenge": challenge.challenge,
    "csp-reading": reading.reading,
}
