"""The state of one line of search: the run itself, one branch of a BEST, or one member of a TEAM."""

import math
from collections.abc import Callable, Iterable

from salsa.kernel import compiled
from salsa.kernel.routine import Routine
from salsa.plugin import Solution

NEVER = 2**62
SECONDS_PER_WORK = 1e-9
# Only a start solution has this stamp. Each worker then counts on from its own multiple of 2^48.
START_STAMP = 1


@compiled
class Notice:
    """The best score and the tightest bound that a team has heard of."""

    score: float
    bound: float

    def __init__(self) -> None:
        self.score, self.bound = -math.inf, math.inf


@compiled
class Worker:
    """Improvers move `current`; `best` is never lost. A builder's solution counts only above `floor`.

    If it `has_news`, its best came from a teammate and it has not moved there yet. A solution that scores
    below `least_legal` is a draft: it breaks a rule, and is never reported.
    """

    current: Solution
    best: Solution
    floor: float
    bound: float
    least_legal: float
    last_stamp: int
    has_news: bool

    # How the last LNS step went. During a probe the floor is gone, and the step is undone below `least_kept`.
    best_rejected: float
    cutoffs: int
    exhaustions: int
    least_kept: float
    probed_loss: float

    work: int
    next_poll: int
    # When its team meets next, on the wall clock or on the work clock.
    meeting_time: float
    meeting_work: int
    notice: Notice
    counts_work_as_time: bool
    now: float
    deadline: float
    node_limit: int
    backtrack_limit: int
    solution_limit: int
    target: float
    stopped: bool
    proved: bool

    nodes: int
    backtracks: int
    restarts: int
    iterations: int
    improvements: int
    solutions: int

    poll: Routine
    announce: Routine

    def __init__(self, number: int, clock: str, least_legal: float = -math.inf) -> None:
        self.current, self.best = Solution(), Solution()
        self.floor, self.bound, self.least_legal, self.target = -math.inf, math.inf, least_legal, math.inf
        self.last_stamp = (number << 48) + START_STAMP
        self.work = self.next_poll = 0
        self.counts_work_as_time = clock == "work"
        self.now, self.deadline = 0.0, math.inf
        self.node_limit = self.backtrack_limit = self.solution_limit = NEVER
        self.stopped = self.proved = False
        self.nodes = self.backtracks = self.restarts = self.iterations = self.improvements = self.solutions = 0
        self.notice = Notice()
        self.has_news, self.meeting_time, self.meeting_work = False, math.inf, NEVER
        self.best_rejected, self.cutoffs, self.exhaustions = -math.inf, 0, 0
        self.least_kept, self.probed_loss = -math.inf, 0.0
        # The supervisor replaces these two, and a team the other two.
        self.poll = self.announce = Routine(lambda: None)
        self.meet: Callable[[], None] = lambda: None
        self.step_out: Callable[[], None] = lambda: None
        # For BEST: the worker that waits for this one, and the work after which a sibling's proof has won.
        self.parent: Worker | None = None
        self.outrun_at = NEVER

    def start_from(self, values: Iterable[int], score: float) -> None:
        for value in values:
            self.current.values.append(value)
        self.adopt(score, START_STAMP)

    def branch_from(self, parent: "Worker") -> None:
        """Take over a parent's solutions, clock and limits. Counts start at 0, so limits are what is left."""
        self.current.copy_from(parent.current)
        self.best.copy_from(parent.best)
        self.floor, self.bound, self.proved, self.stopped = parent.floor, parent.bound, parent.proved, parent.stopped
        self.work, self.now, self.deadline, self.target = parent.work, parent.now, parent.deadline, parent.target
        self.node_limit = parent.node_limit - parent.nodes
        self.backtrack_limit = parent.backtrack_limit - parent.backtracks
        self.solution_limit = parent.solution_limit - parent.solutions
        self.nodes = self.backtracks = self.restarts = self.iterations = self.improvements = self.solutions = 0
        self.next_poll, self.outrun_at, self.has_news = 0, NEVER, parent.has_news
        self.meeting_time, self.meeting_work = math.inf, NEVER
        self.best_rejected, self.cutoffs, self.exhaustions = -math.inf, 0, 0

    def add_counts(self, branch: "Worker") -> None:
        self.nodes += branch.nodes
        self.backtracks += branch.backtracks
        self.restarts += branch.restarts
        self.iterations += branch.iterations
        self.improvements += branch.improvements
        self.solutions += branch.solutions
        self.cutoffs += branch.cutoffs
        self.exhaustions += branch.exhaustions
        self.best_rejected = max(self.best_rejected, branch.best_rejected)

    def spend(self, work: int) -> None:
        """Count work, and now and then read the clock and hear of a request to stop."""
        self.work += work
        if self.counts_work_as_time:
            self.now = self.work * SECONDS_PER_WORK
        if self.work >= self.next_poll:
            self.poll.call()

    def is_due_to_meet(self) -> bool:
        """On the wall clock, only if it or its team has something to tell."""
        mine, theirs = self.best.score, self.notice.score
        differs = self.beats(mine, theirs) or self.beats(theirs, mine) or self.bound != self.notice.bound
        return self.work >= self.meeting_work or (self.now >= self.meeting_time and differs)

    def must_stop(self) -> bool:
        return (
            self.stopped
            | self.proved
            | (self.now >= self.deadline)
            | (self.nodes >= self.node_limit)
            | (self.backtracks >= self.backtrack_limit)
            | (self.solutions >= self.solution_limit)
            | (self.current.score >= self.target)
        )

    def is_legal(self, solution: Solution) -> bool:
        return solution.exists() and solution.score >= self.least_legal

    def beats(self, score: float, other: float) -> bool:
        """By more than the order of a summation can explain. A huge score still tells cents apart, if doubles do."""
        size = min(abs(score), 1e300)
        return score - min(1e-12 * size, max(1e-3, 1e-15 * size)) > other

    def new_stamp(self) -> int:
        self.last_stamp += 1
        return self.last_stamp

    def adopt(self, score: float, stamp: int) -> None:
        """`current.values` now hold a new solution."""
        self.current.score, self.current.stamp = score, stamp
        self.floor = score
        self.solutions += 1
        if self.beats(score, self.best.score):
            self.best.copy_from(self.current)
            self.improvements += 1
            if score >= self.least_legal:
                self.announce.call()
            self.look_for_proof()

    def tolerate(self, score: float) -> None:
        """Let the coming step move to this score itself, too."""
        self.floor = score - 1e-11 * abs(score) - 1e-300

    def probe(self) -> None:
        """Let the coming step run to its end however bad it is, so that its loss is seen. The floor applies after."""
        self.least_kept, self.floor = self.floor, -math.inf

    def take_news(self) -> bool:
        """Move to a teammate's record, if one has come."""
        is_taken = self.has_news and self.best.score > self.current.score
        if is_taken:
            self.return_to(self.best)
            self.solutions += 1
        self.has_news = False
        return is_taken

    def return_to(self, solution: Solution) -> None:
        self.current.copy_from(solution)
        self.floor = solution.score

    def tighten(self, bound: float) -> None:
        """No solution of the whole problem scores more than `bound`."""
        self.bound = min(self.bound, bound)
        self.look_for_proof()

    def look_for_proof(self) -> None:
        self.proved = self.bound < self.least_legal or not self.beats(self.bound, self.best.score)
