"""What a solver claims, and how two claims compare. A `sense` is "min", "max" or "sat"."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

from benchmarks.common import target

SIGNS = {"min": -1, "max": 1, "sat": 0}


class Outcome(NamedTuple):
    status: str = "unknown"
    objective: int | None = None
    bound: int | None = None
    trouble: str = ""

    @property
    def has_solution(self) -> bool:
        return self.status in ("feasible", "optimal")

    def __str__(self) -> str:
        value = f"{self.objective}{' proved' if self.status == 'optimal' else ''}"
        return (self.status if self.objective is None else value) + (f" ({self.trouble})" if self.trouble else "")


def merit(sense: str, outcome: Outcome) -> tuple[bool, int, bool]:
    """Any answer beats none. Then the better objective wins, and with equal objectives a proof."""
    return outcome.status != "unknown", SIGNS[sense] * (outcome.objective or 0), outcome.status == "optimal"


def verdict(sense: str, ours: Outcome, theirs: Outcome) -> str:
    first, second = merit(sense, ours), merit(sense, theirs)
    return "win" if first > second else "loss" if first < second else "tie"


def refutes(sense: str, witness: Outcome, claim: Outcome) -> bool:
    """Whether the witness has a solution that the claim's proof or bound rules out."""
    if claim.status == "infeasible":
        return witness.has_solution
    bound = claim.objective if claim.status == "optimal" else claim.bound
    return bound is not None and witness.objective is not None and SIGNS[sense] * (witness.objective - bound) > 0


def contradictions(sense: str, outcomes: Mapping[str, Outcome], involving: str) -> list[str]:
    return [
        f"the solution of {witness} refutes the proof or bound of {claim}"
        for witness, claim in product(outcomes, repeat=2)
        if involving in (witness, claim) and refutes(sense, outcomes[witness], outcomes[claim])
    ]


def target_wins(peer: str, limit: int, verdicts: Sequence[str]) -> None:
    wins, ties, losses = map(verdicts.count, ("win", "tie", "loss"))
    target(f"at {limit} s more wins than losses against {peer}: {wins} won, {ties} tied, {losses} lost", wins > losses)


def target_none(claim: str, failures: Sequence[str]) -> None:
    target(claim + "".join(f"\n- {failure}" for failure in failures), not failures)
