"""An instance that is more than a network of tables."""

import attrs

from .statement import Statement


@attrs.frozen
class IntegerModel:
    statement: Statement
