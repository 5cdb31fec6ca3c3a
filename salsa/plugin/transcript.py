"""A run's output in a field's own lines, as its competitions and drivers read them."""

from collections.abc import Callable
from typing import Any, Protocol


class Transcript(Protocol):
    """One serves one run. Each method gives whole lines, each with its newline, or "" for none."""

    def improved(self, objective: Any, solution: Callable[[], Any]) -> str:
        """There is a new best. Calling `solution` decodes and checks it, which takes time.

        A best that is soon beaten may be skipped, but the last one comes here before `ended`.
        """

    def ended(self, status: str, objective: Any, solution: Any, complete: bool) -> str:
        """The status is optimal, feasible, infeasible or unknown. With the last two the solution is None.

        `complete` says that nothing is left to find: there is a proof, or `improved` has been given every solution.
        """
