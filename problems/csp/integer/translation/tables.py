"""Tables of allowed or forbidden tuples."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from salsa.kernel import Ints
from salsa.kernel.integers import Equality

from ...network import ANY, Relation
from .expressions import Expressions
from .functions import MOST_HOLED

MOST_ROWS = 200_000
# Of an array, in every version of NumPy.
MOST_AXES = 32


class Tables(Expressions):
    def separate(self, scope: Sequence[int]) -> list[int]:
        """With a copy in place of each variable that has stood before."""
        found: dict[int, None] = {}
        for variable in scope:
            if variable in found:
                copy = self.new_variable(None, self.lows[variable], self.highs[variable], {variable: 1}, None)
                self.model.restrict(copy, self.model.ranges(variable))
                Equality.declare(self.model, self.true, copy, variable, 1, 0)
            found[copy if variable in found else variable] = None
        return list(found)

    def post_table(self, terms: Any, relation: Relation) -> bool:
        scope, model = self.variables(terms), self.model
        if relation not in self.known:
            self.known[relation] = (relation.tuples == ANY).any(axis=0).tolist()
        starred = [variable for variable, has_stars in zip(scope, self.known[relation], strict=True) if has_stars]
        rows = math.prod(map(model.size, scope)) if len(scope) <= MOST_AXES else math.inf
        if (
            not scope
            or (rows > MOST_ROWS and not relation.allows)
            or any(model.size(each) > MOST_HOLED for each in starred)
        ):
            return False
        # Written out, a small table with stars may show that it defines a variable.
        is_written_out = not relation.allows or (starred and rows <= MOST_ROWS // 100)
        self.listed(self.separate(scope), self.allowed(scope, relation) if is_written_out else relation.tuples)
        return True

    def allowed(self, scope: Sequence[int], relation: Relation) -> Any:
        key = relation, *map(self.model.ranges, scope)
        if key not in self.known:
            axes, tuples = [self.model.values(variable) for variable in scope], relation.tuples
            is_star, is_listed = tuples == ANY, np.zeros(list(map(len, axes)), np.bool_)
            is_inside = np.column_stack([np.isin(cells, axis) for cells, axis in zip(tuples.T, axes, strict=True)])
            places = np.column_stack([axis.searchsorted(cells) for cells, axis in zip(tuples.T, axes, strict=True)])
            is_listed[tuple(places[is_inside.all(axis=1)].T)] = True
            for row in np.flatnonzero(is_star.any(axis=1) & (is_inside | is_star).all(axis=1)):
                is_listed[
                    tuple(slice(None) if star else at for star, at in zip(is_star[row], places[row], strict=True))
                ] = True
            chosen = np.nonzero(is_listed == relation.allows)
            self.known[key] = np.column_stack([axis[at] for axis, at in zip(axes, chosen, strict=True)])
        return self.known[key]

    def listed(self, scope: list[int], tuples: Ints) -> None:
        if len(scope) == 1 and ANY not in tuples:
            self.model.restrict(scope[0], self.model.as_ranges(np.unique(tuples)))
            return
        self.table(scope, tuples)
        if ("outputs", id(tuples)) not in self.known:
            self.known["outputs", id(tuples)] = tuples, _outputs(tuples)
        for column, slope in self.known["outputs", id(tuples)][1]:
            self.definitions.append((scope[column], {other: slope for other in scope if other != scope[column]}))


def _outputs(tuples: Ints) -> list[tuple[int, float]]:
    """The last or first column, if the others determine it; with its slope, if there is one other and it has one."""
    found = []
    for column in (tuples.shape[1] - 1, 0) if 1 < len(tuples) <= MOST_ROWS and ANY not in tuples else ():
        others = np.delete(tuples, column, axis=1)
        order = np.lexsort(others.T)
        if np.diff(others[order], axis=0).any(axis=1).all():
            steps = np.diff(tuples[order, column].astype(float))
            is_monotone = others.shape[1] == 1 and (steps.min() >= 0 or steps.max() <= 0)
            found.append((column, float(steps.mean()) * is_monotone))
    return found
