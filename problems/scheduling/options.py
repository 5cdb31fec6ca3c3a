"""The options of the readers."""

import attrs

from salsa.plugin.tables import ReplanOptions


@attrs.frozen
class Options(ReplanOptions):
    pass
