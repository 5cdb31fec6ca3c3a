"""A plan drawn on the ground track."""

from itertools import pairwise
from typing import Any

from .instance import Plan, Track


def plot(track: Track, plan: Plan, axes: Any) -> None:
    from matplotlib.collections import LineCollection

    def path(strip: int, direction: int = 0) -> list[tuple[float, float]]:
        ends = track.strips[strip].ends
        return [(end.x / 1000, end.y / 1000) for end in (ends[direction], ends[1 - direction])]

    taken = {strip for strip, _ in plan}
    layers = (
        ("not acquired", [path(strip) for strip in track.strips if strip not in taken], "0.75", 2.0),
        ("turn", [[path(*one)[1], path(*other)[0]] for one, other in pairwise(plan)], "0.25", 0.7),
        ("acquired", [path(*one) for one in plan if not track.strips[one[0]].twin], "tab:blue", 3.5),
        ("acquired in stereo", [path(*one) for one in plan if track.strips[one[0]].twin], "tab:orange", 3.5),
    )
    for label, segments, colour, width in layers:
        if segments:
            axes.add_collection(
                LineCollection(segments, label=label, colors=colour, linewidths=width, capstyle="round")
            )
    axes.autoscale()
    axes.set(xlabel="x (km)", ylabel="y (km)", title=f"{len(plan)} of {len(track.strips)} strips acquired")
    if track.strips:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=4, frameon=False)
