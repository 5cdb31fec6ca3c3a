"""An instance that is more than a network of tables."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import attrs

from ..network import Assignment
from .evaluation import Evaluation
from .statement import Statement

if TYPE_CHECKING:
    from .encoding import Encoding


@attrs.frozen(slots=False)
class IntegerModel:
    statement: Statement

    @cached_property
    def encoding(self) -> "Encoding":
        from .encoding import Encoding  # Every run imports this file, and few need the propagators.

        return Encoding(self.statement)

    def objective(self, assignment: Assignment) -> int | None:
        """Of a valid solution."""
        values, objective = [assignment[each.name] for each in self.statement.variables], self.statement.objective
        return None if objective is None else int(Evaluation(values).value(objective))

    def __getstate__(self) -> dict[str, Any]:
        return {"statement": self.statement}
