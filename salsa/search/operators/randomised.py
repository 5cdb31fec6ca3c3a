"""Randomised heuristics (Gomes, Selman and Kautz; Otten 3.1 and 3.2)."""

from salsa.language import Percent, Term, heuristic, number, operator
from salsa.plugin.lottery import AMONG_TIES, BY_RANK, BY_SHORTFALL
from salsa.search.scope import fixed
from salsa.search.sorts import Randomised


@operator
class TIES(Randomised):
    """Picks uniformly among the choices that score within H% of the best."""

    heuristic: int | str = heuristic("", "f", "scores the choices")
    leeway: float | Percent | Term = number(
        "H",
        "in percent; 0 takes exact ties only",
        default=0,
        high=100,
        whole=False,
        share=True,
        drawn=False,
        usual=(0, 50),
    )

    def rule(self) -> tuple[int, float]:
        (leeway,) = self.leeway.extremes() if isinstance(self.leeway, Term) else (self.leeway,)
        return AMONG_TIES, fixed(leeway if isinstance(leeway, Percent) else Percent(leeway))


@operator
class EXPONENTIAL(Randomised):
    """Picks with probability proportional to b^-s.

    Where less is better, as with the size of a domain, s is that measure. Otherwise it is the percentage by
    which a score falls short of the best.
    """

    heuristic: int | str = heuristic("", "f", "scores the choices")
    base: float | Term = number(
        "b", "1 is uniform; more is greedier", low=1, high=10**9, whole=False, drawn=False, usual=(1.1, 10)
    )

    def rule(self) -> tuple[int, float]:
        return BY_SHORTFALL, fixed(self.base)


@operator
class UNIFORM(Randomised):
    """Picks any choice, each as likely as the others."""

    BARE = True

    heuristic: int | str = heuristic("", "f", "selects the model, and lists the choices", default=1, named=True)

    def rule(self) -> tuple[int, float]:
        return BY_RANK, 1.0


@operator
class BIASED(Randomised):
    """Picks the i-th best choice with probability proportional to q^(i-1)."""

    ratio: float | Term = number(
        "q", "0 is greedy; 1 is uniform", high=1000, whole=False, drawn=False, usual=(0.05, 0.8)
    )
    heuristic: int | str = heuristic("", "f", "ranks the choices", default=1, named=True)

    def rule(self) -> tuple[int, float]:
        return BY_RANK, fixed(self.ratio)
