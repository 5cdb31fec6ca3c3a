"""What the two kinds of instance share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

import attrs

from salsa.errors import InputError
from salsa.plugin import Baseline, Fragmenter, Heuristic, Master, Prices, Space, option
from salsa.plugin.tables import ReplanOptions, Row

NONE = -1

# For each pairing, its crew member, who is "" if it is open.
Plan = dict[str, str]
# The header comes first.
Sheet = Iterator[tuple[str | float | datetime, ...]]

NO_REPLANNING = "an OR-Library file cannot be re-planned, since its crews have no names that a plan could keep"

VARIABLES = (
    Heuristic("regret", "the pairing that loses most if it misses its cheapest crew member"),
    Heuristic("earliest", "the pairing that starts first; on OR-Library files, each heuristic is this one"),
    Heuristic("longest", "the pairing with the most credit"),
)
REGRET, EARLIEST, LONGEST = range(3)
VALUES = (Heuristic("cheapest", "the cheapest of the next few crew members who can take it"),)
FRAGMENTS = (
    Heuristic("exchange", "N pairings, each in the way of an earlier one on a roster that wishes for that"),
    Heuristic("rosters", "the whole rosters of N crew members who wish for each other's pairings"),
    Heuristic("window", "N pairings of one base that are close in time; on OR-Library files, each frees N chains"),
)
EXCHANGE, ROSTERS, WINDOW = range(3)


@attrs.frozen
class Options(ReplanOptions):
    crews: int = option(0, "for an OR-Library file, exactly how many crews")
    pricing: str = option("path", "for tables: the path constraint, or the plain reduced cost", words=("path", "plain"))


class Task(ABC):
    """An instance of either kind. A solution has the number of each pairing's crew member, or NONE."""

    options: Options

    @property
    @abstractmethod
    def pairing_names(self) -> Sequence[str]: ...

    @property
    @abstractmethod
    def crew_names(self) -> Sequence[str]: ...

    @abstractmethod
    def cost(self, plan: Plan) -> float:
        """The checker."""

    @abstractmethod
    def space(self) -> Space: ...

    @abstractmethod
    def fragmenter(self) -> Fragmenter: ...

    @abstractmethod
    def master(self) -> Master: ...

    @abstractmethod
    def pricing_space(self, prices: Prices) -> Space: ...

    @abstractmethod
    def bars(self, plan: Plan) -> list[tuple[str, Any, Any, str]]:
        """For the chart: the row, the start, the end and the kind of each."""

    def pairing_in(self, row: Row) -> str:
        """Of a solution's table."""
        return row.text("pairing", needed=True)

    def weighted_cost(self, plan: Plan) -> float:
        """What the spaces minimise."""
        return self.cost(plan)

    def items(self) -> Sequence[str]:
        raise InputError(NO_REPLANNING)

    def replanned(self, baseline: Baseline) -> "Task":
        raise InputError(NO_REPLANNING)

    def sheets(self, plan: Plan) -> dict[str, Sheet]:
        """What a workbook has beside the solution."""
        return {}

    def remarks(self) -> Sequence[str]:
        return ()

    def notes(self, plan: Plan) -> Sequence[str]:
        return ()

    def encode(self, plan: Plan) -> list[int]:
        numbers = {name: number for number, name in enumerate(self.crew_names)}
        return [numbers.get(plan.get(pairing, ""), NONE) for pairing in self.pairing_names]
