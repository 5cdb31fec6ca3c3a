"""A statement as propagators, with its structure."""

from salsa.kernel.integers import PROPAGATORS, PackedModel

from ..garbage import without_collections
from .own_calls import Predicates
from .partial_order import PartialOrder
from .statement import Statement
from .structure import Structure
from .translation import translate

# A space has all of them, so that one compilation serves all models.
FAMILIES = (*PROPAGATORS, PartialOrder, Predicates)


class Encoding:
    """Made once, and shared by all workers."""

    def __init__(self, statement: Statement) -> None:
        with without_collections():
            translated = translate(statement)
            self.statement, self.timelines, self.contradiction = (
                statement,
                translated.timelines,
                translated.contradiction,
            )
            self.partial_order = PartialOrder.declare(translated.blueprint, self.timelines)
            self.predicates = translated.blueprint.shared.get(Predicates, ())
            self.packed = PackedModel(translated.blueprint, FAMILIES)
            self.structure = Structure(statement, translated, self.packed)
