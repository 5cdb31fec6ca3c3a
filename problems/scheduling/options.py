"""The options of the readers."""

import attrs

from salsa.plugin import option
from salsa.plugin.tables import ReplanOptions

AUTO = "auto"
FORMATS = ("jobshop", "taillard", "fjsplib", "psplib", "patterson")


@attrs.frozen
class Options(ReplanOptions):
    """Each but `format` overrides the setting of that name in the tables. They are texts, so as to tell 0 from auto."""

    format: str = option(AUTO, "of a file that is no table; auto tells it by its content", words=(AUTO, *FORMATS))
    makespan: str = option(AUTO, "the weight of the last end; auto is 1 if nothing else has a weight, and else 0")
    tardiness: str = option(AUTO, "the weight of the time by which tasks end after they are due")
    flow_time: str = option(AUTO, "the weight of the time from each job's release to its end")
    setup: str = option(AUTO, "the weight of the setup times")
    cost: str = option(AUTO, "the weight of the costs of the modes")
    origin: str = option(AUTO, "the date and time at which the schedule begins, such as 2026-03-02 06:00")
    horizon: str = option(AUTO, "the time or the date by which all tasks must end")
