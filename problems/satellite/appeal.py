"""What a strip is worth to a heuristic. Pay is convex, so its first strips pay far less than its last."""

import numpy as np

from salsa.kernel import Floats, Ints, Stream, compiled

from .gains import Gains

NOISE = 0.35
FAVOUR = 1000.0


@compiled
class Appeal:
    """Noise is drawn once a search, and by request, so that a request's strips rise and fall together."""

    gains: Gains
    search: int
    hope: float
    hope_drawn_in: int
    luck: Floats
    luck_drawn_in: Ints
    favoured_in: Ints
    noise: float

    def __init__(self, gains: Gains) -> None:
        self.gains, self.search = gains, 1
        self.hope, self.hope_drawn_in = 1.0, 0
        self.luck = np.ones(len(gains.worth))
        self.luck_drawn_in, self.favoured_in = np.zeros((2, len(gains.worth)), np.int64)
        self.noise = NOISE

    def forget(self) -> None:
        """A new search begins."""
        self.search += 1

    def favour(self, strip: int) -> None:
        """In this search the strip's request goes first."""
        self.favoured_in[self.gains.request[strip]] = self.search

    def of(self, strip: int, stream: Stream, noisy: bool) -> float:
        """For the strip with its twin. Noise also blends what it pays now with what it may pay in the end."""
        request = self.gains.request[strip]
        gain = self.gains.hoped(strip)
        if noisy:
            if self.hope_drawn_in != self.search:
                self.hope, self.hope_drawn_in = stream.uniform(), self.search
            if self.luck_drawn_in[request] != self.search:
                self.luck[request] = 1 + self.noise * (2 * stream.uniform() - 1)
                self.luck_drawn_in[request] = self.search
            gain = self.luck[request] * (self.hope * gain + (1 - self.hope) * self.gains.marginal(strip))
        return max(gain, 0.0) * (FAVOUR if self.favoured_in[request] == self.search else 1.0)
