"""The pre-emptive upper bound (Caseau 2.3).

Each undecided strip becomes a job that lasts for its duration and its diameter, has a value per second, and
may be cut into pieces. Taking jobs greedily by that value solves this relaxation exactly.
"""

import math

import numpy as np

from salsa.kernel import Floats, IntList, compiled

from ..tasks import LEEWAY, NONE
from .chains import REQUIRED, UNKNOWN, Chains
from .neighbours import Neighbours
from .timetable import Timetable

LONGEST_INTERVAL_IN_WINDOWS = 4


@compiled
class Bound:
    chains: Chains
    neighbours: Neighbours
    timetable: Timetable
    jobs: IntList
    # By strip.
    release: Floats
    deadline: Floats
    length: Floats
    loss_per_second: Floats
    # By request.
    available: Floats
    fastest: Floats
    first_release: Floats
    last_deadline: Floats

    def __init__(self, neighbours: Neighbours) -> None:
        self.chains, self.neighbours = neighbours.chains, neighbours
        tasks, requests = self.chains.tasks, len(self.chains.gains.worth)
        longest = LONGEST_INTERVAL_IN_WINDOWS * (tasks.longest_window + tasks.duration.max() + tasks.settle_time)
        self.timetable, self.jobs = Timetable(tasks.strip_count + 3, float(longest)), IntList()
        self.release, self.deadline, self.length, self.loss_per_second = np.zeros((4, tasks.strip_count))
        self.available, self.fastest, self.first_release, self.last_deadline = np.zeros((4, requests))

    def compute(self) -> float:
        chains, timetable = self.chains, self.timetable
        if chains.loose.size == 0:
            return chains.gains.total()
        timetable.clear()
        self.reserve_sub_chains()
        self.list_jobs()
        total = chains.gains.total() + self.value_jobs()
        self.jobs.sort_by(self.loss_per_second)
        for index in range(self.jobs.size):
            strip = self.jobs[index]
            seconds = timetable.fill(self.release[strip], self.deadline[strip], self.length[strip])
            total -= seconds * self.loss_per_second[strip]
        chains.work += timetable.work + 80 * self.jobs.size
        timetable.work = 0
        return total

    def busy(self, task: int) -> float:
        """A little short, so that rounding cannot make the bound too low."""
        return float(max(0.0, self.chains.tasks.duration[task] + self.neighbours.diameter[task] - LEEWAY))

    def reserve_sub_chains(self) -> None:
        chains = self.chains
        for index in range(chains.tails.size):
            head = tail = chains.tails[index]
            length = 0.0
            while chains.has_predecessor(head):
                head = chains.preceding[head]
                length += chains.tasks.duration[head] + chains.turn_to_following(head)
                chains.work += 5
            length = max(length, chains.earliest[tail] - chains.latest[head]) + self.busy(tail)
            self.timetable.take(chains.earliest[head], chains.latest[tail] + self.busy(tail) + LEEWAY, length)

    def list_jobs(self) -> None:
        chains = self.chains
        self.jobs.clear()
        for index in range(chains.loose.size):
            task = chains.loose[index]
            strip, length = task >> 1, self.busy(task)
            release, deadline = chains.earliest[task], chains.latest[task] + length + LEEWAY
            if chains.status[task] == REQUIRED:
                self.timetable.take(release, deadline, length)
            elif task & 1 and chains.status[task ^ 1] == UNKNOWN:
                self.release[strip] = min(self.release[strip], release)
                self.deadline[strip] = max(self.deadline[strip], deadline)
                self.length[strip] = min(self.length[strip], length)
            else:
                self.jobs.append(strip)
                self.release[strip], self.deadline[strip], self.length[strip] = release, deadline, length
                request = chains.tasks.request[strip]
                self.available[request] = self.fastest[request] = 0.0
                self.first_release[request], self.last_deadline[request] = math.inf, -math.inf

    def value_jobs(self) -> float:
        """Set each job's value per second, negated for sorting. Gives the value of those that take no time."""
        gains, request_of = self.chains.gains, self.chains.tasks.request
        for index in range(self.jobs.size):
            strip = self.jobs[index]
            request, share = request_of[strip], gains.share[strip] * self.part(strip)
            self.available[request] += share
            self.fastest[request] = max(self.fastest[request], share / max(self.length[strip], 1e-100))
            self.first_release[request] = min(self.first_release[request], self.release[strip])
            self.last_deadline[request] = max(self.last_deadline[request], self.deadline[strip])
        instant = 0.0
        for index in range(self.jobs.size):
            strip = self.jobs[index]
            request = request_of[strip]
            # Task intervals: no more of a request is acquired than its span of time allows.
            span = self.last_deadline[request] - self.first_release[request]
            more = min(self.available[request], span * self.fastest[request])
            value = gains.pro_rata(strip, more) * self.part(strip)
            self.loss_per_second[strip] = -value / self.length[strip] if self.length[strip] > 0 else 0.0
            instant += 0.0 if self.length[strip] > 0 else value
        return instant

    def part(self, strip: int) -> float:
        """Twins share what they earn."""
        return 1.0 if self.chains.tasks.twin[2 * strip] == NONE else 0.5
