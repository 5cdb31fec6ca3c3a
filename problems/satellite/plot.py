"""A plan drawn on the ground track."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from .instance import Plan, Track

FONT_SIZE, LONGEST_LABEL, MOST_LABELS = 7, 24, 400


def plot(track: Track, plan: Plan, axes: Any, names: Mapping[int, str] | None = None) -> None:
    """`names` go by the numbers of strips."""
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
        # A target is a strip without length.
        if names and label != "turn" and (points := [one for one, other in segments if one == other]):
            axes.scatter(*zip(*points, strict=True), s=8 * width, color=colour, zorder=width)
    axes.autoscale()
    axes.set(xlabel="x (km)", ylabel="y (km)", title=f"{len(plan)} of {len(track.strips)} strips acquired")
    if names:
        wanted, acquired = ({names[strip] for strip in strips} for strips in (track.strips, taken))
        title = f"{len(acquired)} of {len(wanted)} visible targets and strips acquired"
        axes.set(xlabel="along the ground track (km)", ylabel="to its left (km)", title=title)
        axes.margins(0.08)
        acquired_first = sorted(track.strips, key=lambda strip: strip not in taken)
        _label({names[strip]: (max(path(strip)), names[strip] in acquired) for strip in acquired_first}, axes)
    if track.strips:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=4, frameon=False)


def _label(places: Mapping[str, tuple[tuple[float, float], bool]], axes: Any) -> None:
    """Each name goes beside its place, darker if it was acquired, unless it would cover another or leave the axes."""
    axes.autoscale_view()
    boxes: list[Any] = []
    for name, (place, is_acquired) in list(places.items())[:MOST_LABELS]:
        text = name if len(name) <= LONGEST_LABEL else name[: LONGEST_LABEL - 3] + "..."
        style = {"fontsize": FONT_SIZE, "color": "0.1" if is_acquired else "0.5", "parse_math": False}
        for side, up in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            anchor = {"ha": "left" if side > 0 else "right", "va": "bottom" if up > 0 else "top"}
            label = axes.annotate(text, place, (3 * side, 2 * up), textcoords="offset points", **anchor, **style)
            box = label.get_window_extent().padded(2)
            if axes.bbox.count_contains(box.corners()) == 4 and not box.count_overlaps(boxes):
                label.set_in_layout(False)
                boxes.append(box)
                break
            label.remove()
