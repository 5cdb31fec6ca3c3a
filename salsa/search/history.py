"""What a tree search remembers from one restart to the next (Otten 4.4)."""

import math

from salsa.kernel import IntList, compiled
from salsa.search.parts import Attempts

ROOT = 0
NONE = -1
REFUTED = -2
# Random runs rarely meet again, so alone they would take for ever to finish a proof. Runs without draws all work
# on one tree, and finish it.
RUNS_PER_PLAIN_RUN = 8
# 48 MB. Beyond it only the plain runs add nodes, and these give back as many as they take.
MOST_NODES = 2_000_000


@compiled
class History:
    """A tree with a node for each sequence of decisions that was posted. A refuted node loses its children.

    A refutation holds for one neighbourhood, and for searches that must beat at least `to_beat`.
    """

    attempts: Attempts
    enabled: bool
    series: int
    runs: int
    to_beat: float
    trusted: bool
    decision: IntList
    first_child: IntList
    next_sibling: IntList
    discarded: IntList
    path: IntList

    def __init__(self, attempts: Attempts | None) -> None:
        self.attempts, self.enabled = attempts or Attempts(), attempts is not None
        self.series, self.runs, self.to_beat, self.trusted = NONE, 0, -math.inf, True
        self.decision, self.first_child, self.next_sibling = IntList(), IntList(), IntList()
        self.discarded, self.path = IntList(), IntList()

    def begin_run(self, to_beat: float) -> None:
        if self.series != self.attempts.series or to_beat < self.to_beat:
            self.series, self.runs, self.to_beat = self.attempts.series, 0, to_beat
            self.decision.size = self.first_child.size = self.next_sibling.size = self.discarded.size = 0
            self.allocate()
        self.runs += 1
        self.trusted = True
        self.path.clear()
        self.path.append(ROOT)

    def is_plain_run(self) -> bool:
        return self.runs % RUNS_PER_PLAIN_RUN == 0

    def find(self, decision: int) -> int:
        """The node that this decision leads to from here, or NONE."""
        here = self.path[self.path.size - 1]
        node = NONE if here == NONE else self.first_child[here]
        while node != NONE and self.decision[node] != decision:
            node = self.next_sibling[node]
        return node

    def is_refuted(self, decision: int) -> bool:
        node = self.find(decision)
        return node != NONE and self.first_child[node] == REFUTED

    def enter(self, decision: int) -> bool:
        """True if no run has been there."""
        here, node = self.path[self.path.size - 1], self.find(decision)
        is_new = node == NONE
        if is_new and here != NONE and (self.decision.size < MOST_NODES or self.is_plain_run()):
            node = self.allocate()
            self.decision[node], self.next_sibling[node] = decision, self.first_child[here]
            self.first_child[here] = node
        self.path.append(node)
        return is_new

    def refute(self, depth: int, to_beat: float) -> None:
        """The search is done with the decision at this depth, counted from 1, and goes back to before it."""
        # Once a branch is skipped, all that follows rests on a refutation that was never proved.
        self.trusted &= depth == self.path.size - 1
        node = self.path[depth]
        self.path.size = depth
        if self.trusted and node != NONE:
            self.discard(self.first_child[node])
            self.first_child[node], self.to_beat = REFUTED, to_beat

    def discard(self, node: int) -> None:
        """With its later siblings and all below them, which `allocate` takes apart when it needs them."""
        if node > ROOT:
            self.discarded.append(node)

    def allocate(self) -> int:
        if self.discarded.size == 0:
            self.decision.append(NONE)
            self.first_child.append(NONE)
            self.next_sibling.append(NONE)
            return self.decision.size - 1
        node = self.discarded.pop()
        self.discard(self.first_child[node])
        self.discard(self.next_sibling[node])
        self.first_child[node] = NONE
        return node
