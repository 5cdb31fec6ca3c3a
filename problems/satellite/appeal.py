"""What a strip is worth to a heuristic. Pay is convex, so its first strips pay far less than its last."""

import numpy as np

from salsa.kernel import Floats, Ints, Stream, compiled

from .gains import Gains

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
    rating: Floats
    rated_in: Ints
    rated_at: Floats

    def __init__(self, gains: Gains, noise: float) -> None:
        self.gains, self.search = gains, 1
        self.hope, self.hope_drawn_in = 1.0, 0
        self.luck = np.ones(len(gains.worth))
        self.luck_drawn_in, self.favoured_in = np.zeros((2, len(gains.worth)), np.int64)
        self.noise = noise
        self.rating, self.rated_at = np.zeros((2, len(gains.share)))
        self.rated_in = np.zeros(len(gains.share), np.int64)

    def forget(self) -> None:
        """A new search begins."""
        self.search += 1

    def favour(self, strip: int) -> None:
        """In this search the strip's request goes first."""
        self.favoured_in[self.gains.request[strip]] = self.search

    def of(self, strip: int, stream: Stream, noisy: bool) -> float:
        """For the strip with its twin. It is kept for as long as the search lasts and its request stands still."""
        covered = self.gains.covered[self.gains.request[strip]]
        if self.rated_in[strip] != self.search or self.rated_at[strip] != covered:
            self.rated_in[strip], self.rated_at[strip] = self.search, covered
            self.rating[strip] = self.rate(strip, stream, noisy)
        return float(self.rating[strip])

    def rate(self, strip: int, stream: Stream, noisy: bool) -> float:
        """Noise also blends what the strip pays now with what it may pay in the end."""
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
