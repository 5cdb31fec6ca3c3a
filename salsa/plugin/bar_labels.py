"""The labels of a Gantt chart. Importing this module imports Matplotlib."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

# In points.
FONT_SIZES = (8, 6.5, 5)
PADDING = 1
# What red, green and blue add to the brightness that the eye sees.
LUMA = (0.299, 0.587, 0.114)


class BarLabels(Artist):
    """Which labels fit is decided at each drawing, as only then are the figure's size, layout and zoom known."""

    zorder = 3

    def __init__(self, boxes: Sequence[Sequence[float]], labels: Sequence[str], colours: Sequence[Any]) -> None:
        """Each box is the x and y of one corner, and then of the opposite one."""
        super().__init__()
        self.corners, self.labels, self.colours = np.reshape(boxes, (-1, 2)), labels, colours
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        for text in self._fitting(renderer) if self.get_visible() else ():
            text.draw(renderer)

    def _fitting(self, renderer: Any) -> Iterator[Text]:
        axes: Any = self.axes
        pixels = np.clip(axes.transData.transform(self.corners), axes.bbox.min, axes.bbox.max).reshape(-1, 2, 2)
        point = renderer.points_to_pixels(1)
        rooms = np.abs(pixels[:, 1] - pixels[:, 0]) / point
        text = Text(ha="center", va="center_baseline", parse_math=False, usetex=False, transform=IdentityTransform())
        text.set_figure(axes.figure)
        for index in np.flatnonzero(rooms.min(axis=1) >= min(FONT_SIZES)).tolist():
            label, (width, height) = self.labels[index], rooms[index]
            if not label:
                continue
            text.set(text=label, fontsize=FONT_SIZES[0], rotation=0, rotation_mode="anchor")
            length_by_size = text.get_window_extent(renderer).width / point / FONT_SIZES[0]
            ways = (
                (size, rotation)
                for rotation, along, across in ((0, width, height), (90, height, width))
                for size in FONT_SIZES
                if size * length_by_size + 2 * PADDING <= along and size <= across
            )
            if way := next(ways, None):
                ink = "black" if np.dot(LUMA, to_rgb(self.colours[index])) > 0.55 else "white"
                text.set(position=pixels[index].mean(axis=0), fontsize=way[0], rotation=way[1], color=ink)
                yield text
