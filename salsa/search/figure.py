"""A run's picture: the objective over time, beside the problem's own drawing. This module imports Matplotlib."""

import io
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from salsa.plugin import Instance, Objective

# In inches. A drawing with many named rows makes the figure taller.
WIDTH, LEAST_HEIGHT, MOST_HEIGHT = 13, 4.8, 12
ROW_HEIGHT, MARGINS = 0.17, 1.2


class RunFigure(Figure):
    """A notebook shows a plain figure only once pyplot has been used, and pyplot keeps each figure alive."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()


def draw_run(
    instance: Instance, solution: Any, *, title: str, trace: Sequence[tuple[float, Objective]], seconds: float
) -> Figure:
    """Without an objective in the `trace`, the drawing has the whole figure."""
    figure = RunFigure(figsize=(WIDTH, LEAST_HEIGHT), layout="constrained")
    figure.suptitle(title, parse_math=False)
    points = [(time, value[0] if isinstance(value, list) else value) for time, value in trace if value is not None]
    if points:
        progress, drawing = figure.subplots(1, 2, width_ratios=(1, 2))
        times, objectives = zip(*points, (seconds, points[-1][1]), strict=True)
        progress.step(times, objectives, where="post")
        progress.set_xscale("symlog", linthresh=0.001, linscale=0.3)
        progress.set_xlim(0, max(0.001, progress.get_xlim()[1]))
        progress.set(xlabel="seconds", ylabel="objective", title="Best so far")
        progress.grid(alpha=0.3)
    else:
        drawing = figure.subplots()
    instance.problem.plot(instance.data, solution, drawing)
    figure.set_figheight(min(MOST_HEIGHT, max(LEAST_HEIGHT, MARGINS + ROW_HEIGHT * len(drawing.get_yticks()))))
    return figure
