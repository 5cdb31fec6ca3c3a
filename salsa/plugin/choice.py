"""Picking among candidates. The space scores them; how the scores are used is the search's business."""

import math

from salsa.kernel import Stream, compiled

NOTHING = -1


@compiled
class Choice:
    """A space calls `offer` for each candidate, then `pick`.

    `heuristic` says how to score: it counts from 0 in the model's own list. `stream` is for heuristics that
    are noisy by design.
    """

    heuristic: int
    stream: Stream
    leader: int
    best_score: float
    second_score: float
    closeness: float

    def __init__(self, heuristic: int, stream: Stream) -> None:
        self.heuristic, self.stream = heuristic, stream
        self.leader, self.best_score, self.second_score = NOTHING, -math.inf, -math.inf
        self.closeness = 0.0

    def offer(self, candidate: int, score: float) -> None:
        """Candidates are natural numbers. Scores are not negative; the highest wins, the first among equals."""
        if score > self.best_score:
            self.leader, self.best_score, self.second_score = candidate, score, self.best_score
        elif score > self.second_score:
            self.second_score = score

    def contends(self, score: float) -> bool:
        """Whether a candidate with this score could matter; if not, it need not be examined further."""
        return score > self.second_score

    def pick(self) -> int:
        """The winner, or NOTHING. Sets `closeness` to the runner-up's share of its score, and starts afresh."""
        winner = self.leader
        if self.second_score == -math.inf:
            self.closeness = 0.0
        elif self.second_score == self.best_score or self.best_score <= 0:
            self.closeness = 1.0
        else:
            self.closeness = self.second_score / self.best_score
        self.leader, self.best_score, self.second_score = NOTHING, -math.inf, -math.inf
        return winner
