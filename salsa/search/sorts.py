"""What an operator of each sort implements, besides its declaration."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from salsa.language import Sort, Term
from salsa.search.parts import Attempts, Course, Runner

if TYPE_CHECKING:
    from salsa.search.scope import Scope


class Search(Term):
    """A builder or an improver."""

    __slots__ = ()

    def wire(self, scope: "Scope") -> Runner:
        """Make the object that runs this term in the scope, and give its method."""
        raise NotImplementedError


class Criterion(Term):
    __slots__ = ()
    SORT = Sort.CRITERION

    def wire(self, scope: "Scope", course: Course) -> Callable[[], None]:
        """A method that tells `Worker.tolerate` the worst score that the coming LNS step may move to."""
        raise NotImplementedError


class Schedule(Term):
    __slots__ = ()
    SORT = Sort.SCHEDULE

    def wire(self, scope: "Scope", attempts: Attempts) -> Callable[[], int]:
        """A method that gives the cutoff of the coming attempt."""
        raise NotImplementedError


class Randomised(Term):
    """Stands in the place of a variable or value heuristic, and draws among the choices that it scores."""

    __slots__ = ()
    SORT = Sort.HEURISTIC

    heuristic: int | str

    def rule(self) -> tuple[int, float]:
        """The rule and the strength of a `Lottery`."""
        raise NotImplementedError
