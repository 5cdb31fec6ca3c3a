"""How far the model's turns are from the true ones.

The model sees two points from above their middle, on flat ground. In truth the ground is round, the points lie to
one side, and the satellite moves on as it turns.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from .. import check
from ..instance import Plan
from .geometry import angle
from .survey import SurveyedPass

# Less than this many seconds are rounding.
NEGLIGIBLE = 0.05


class Turn(NamedTuple):
    """In seconds: what the plan leaves between two acquisitions, and what the model and the true geometry need."""

    allowed: float
    modelled: float
    true: float

    @property
    def is_tight(self) -> bool:
        return self.allowed - self.modelled < NEGLIGIBLE


def turns(data: SurveyedPass, plan: Plan) -> Iterator[Turn]:
    """The true angle is between the lines of sight at the plan's times."""
    track, options = data.track, data.options
    for ((one, way), begun), ((other, next_way), start) in pairwise(zip(plan, check.starts(track, plan), strict=True)):
        finish = begun + track.strips[one].duration
        before = data.views[one].ends[1 - way] - data.orbit.position(finish)
        after = data.views[other].ends[next_way] - data.orbit.position(start)
        yield Turn(
            allowed=start - finish,
            modelled=check.transition(
                track.options, track.strips[one].ends[1 - way], track.strips[other].ends[next_way]
            ),
            true=options.settle_time + math.radians(angle(before, after)) / options.slew_rate,
        )


def notes(data: SurveyedPass, plan: Plan) -> list[str]:
    if not (found := list(turns(data, plan))):
        return []
    errors = [abs(turn.true - turn.modelled) for turn in found if turn.is_tight]
    lacks = [turn.true - turn.allowed for turn in found if turn.true - turn.allowed >= NEGLIGIBLE]
    note = "the model's geometry is flat: "
    if errors:
        note += f"where a turn has no time to spare, it is up to {max(errors):.1f} s from the true one; "
    if not lacks:
        return [f"{note}in the true geometry each turn has time enough"]
    margin = math.ceil(10 * (data.options.turn_margin + max(lacks))) / 10
    return [
        f"{note}in the true geometry {len(lacks)} of {len(found)} turns lack time, up to {max(lacks):.1f} s;"
        f" to allow for that, try --set turn_margin={margin:g}"
    ]
