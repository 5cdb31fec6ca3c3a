"""How the members of a TEAM pass on their best solutions and bounds."""

import math
import threading
import time
from collections import deque
from functools import partial
from typing import NamedTuple

from salsa.kernel import Ints
from salsa.search.turnstile import Turnstile
from salsa.search.worker import NEVER, SECONDS_PER_WORK, Notice, Worker

# In seconds: the limits for a round that is a share of the time left, and its length if that time has no end.
SHORTEST_ROUND, LONGEST_ROUND, UNTIMED_ROUND = 0.005, 1.0, 0.05
# On the wall clock nobody waits. A member looks again this much later, when the others have polled and reported too.
SECONDS_TO_REPORT = 0.002


class Report(NamedTuple):
    score: float
    stamp: int
    values: Ints
    bound: float


class Exchange:
    """On the wall clock a member hears the latest reports of the others."""

    def __init__(self, length: float, is_share: bool, builders: set[Worker]) -> None:
        self.length, self.is_share, self.builders = length, is_share, builders
        self.changed, self.notice = threading.Condition(), Notice()

    def begin(self, parent: Worker, members: list[Worker]) -> None:
        self.building, self.may_hope = set(self.builders), dict.fromkeys(members, True)
        left, self.seconds = parent.deadline - parent.now, self.length
        if self.is_share:
            self.seconds = (
                min(max(self.length * left, SHORTEST_ROUND), LONGEST_ROUND) if left < math.inf else UNTIMED_ROUND
            )
        self.began = parent.now
        best = parent.best
        self.post(Report(best.score, best.stamp, best.values.to_array(), parent.bound))
        for member in members:
            member.notice = self.notice
            member.meet, member.step_out = partial(self.meet, member), partial(self.step_out, member)
            self.schedule(member)

    def post(self, summary: Report) -> None:
        self.summary, self.notice.score, self.notice.bound = summary, summary.score, summary.bound

    def schedule(self, member: Worker) -> None:
        ended = self.began + (member.now - self.began) // self.seconds * self.seconds
        looks_again = self.began < ended and member.meeting_time < ended + SECONDS_TO_REPORT
        member.meeting_time = member.now + SECONDS_TO_REPORT if looks_again else ended + self.seconds

    def await_solution(self, member: Worker) -> None:
        """An improver has nothing to do until a builder has reported."""
        while member not in self.builders and not member.current.exists() and not member.must_stop():
            if not self.builders or not self.may_hope[member]:
                return
            self.idle(member)
            member.take_news()

    def idle(self, member: Worker) -> None:
        time.sleep(SECONDS_TO_REPORT)
        member.poll.call()
        self.meet(member)

    def take_report(self, member: Worker) -> None:
        self.post(_combined(self.summary, _report(member, self.summary)))

    def meet(self, member: Worker) -> None:
        with self.changed:
            self.take_report(member)
            self.may_hope[member] = bool(self.building)
        _hear(member, self.summary)
        self.schedule(member)

    def step_out(self, member: Worker) -> None:
        """It is about to wait for branches of its own."""

    def leave(self, member: Worker) -> None:
        with self.changed:
            self.take_report(member)
            self.building.discard(member)


class OrderlyExchange(Exchange):
    """On the work clock a member waits until all have done the round's work, so each run hears the same."""

    def __init__(self, length: float, is_share: bool, builders: set[Worker], turnstile: Turnstile) -> None:
        super().__init__(length, is_share, builders)
        self.turnstile = turnstile

    def begin(self, parent: Worker, members: list[Worker]) -> None:
        self.first_work = parent.work
        # Each report comes with the number of rounds that its member had then completed.
        self.reports = {member: deque[tuple[int, Report]]() for member in members}
        self.heard = dict.fromkeys(members, 0)
        super().begin(parent, members)

    def rounds_done(self, member: Worker) -> int:
        return (member.work - self.first_work) // self.round_work()

    def round_work(self) -> int:
        return max(1, int(self.seconds / SECONDS_PER_WORK))

    def schedule(self, member: Worker) -> None:
        member.meeting_work = min(NEVER, self.first_work + (self.rounds_done(member) + 1) * self.round_work())

    def meet(self, member: Worker) -> None:
        rounds, summary = self.rounds_done(member), self.summary
        self.hand_in(member, rounds)
        self.turnstile.leave()
        with self.changed:
            self.changed.wait_for(lambda: all(own and own[-1][0] >= rounds for own in self.reports.values()))
            oldest_wanted, self.may_hope[member] = min(self.heard.values()), False
            for reporter, own in self.reports.items():
                done, report = next(entry for entry in own if entry[0] >= rounds)
                summary = _combined(summary, report)
                self.may_hope[member] |= reporter in self.builders and done < NEVER
                while own[0][0] < min(oldest_wanted, own[-1][0]):
                    own.popleft()
            self.heard[member] = rounds
        self.turnstile.enter()
        _hear(member, summary)
        self.schedule(member)

    def idle(self, member: Worker) -> None:
        member.next_poll = 0
        member.spend(member.meeting_work - member.work)

    def step_out(self, member: Worker) -> None:
        """Nobody can tell when it will be back, and all would wait for that. So from now on it only listens."""
        self.hand_in(member, NEVER)

    def leave(self, member: Worker) -> None:
        self.hand_in(member, NEVER)
        self.heard[member] = NEVER

    def hand_in(self, member: Worker, rounds: int) -> None:
        with self.changed:
            own = self.reports[member]
            if not own or own[-1][0] < NEVER:
                own.append((rounds, _report(member, own[-1][1] if own else self.summary)))
            self.changed.notify_all()


def _report(member: Worker, known: Report) -> Report:
    best = member.best
    if best.score <= known.score:
        return known._replace(bound=member.bound)
    return Report(best.score, best.stamp, best.values.to_array(), member.bound)


def _combined(one: Report, other: Report) -> Report:
    return (other if other.score > one.score else one)._replace(bound=min(one.bound, other.bound))


def _hear(member: Worker, report: Report) -> None:
    if member.beats(report.score, member.best.score):
        member.best.values.assign(report.values)
        member.best.score, member.best.stamp, member.has_news = report.score, report.stamp, True
    member.tighten(report.bound)
