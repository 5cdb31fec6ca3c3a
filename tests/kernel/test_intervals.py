"""The propagators for tasks in time, against all the schedules that there are."""

import itertools
import random

import pytest

from salsa.kernel.intervals import Cumulative, Intervals, NoOverlap


def filled(tasks):
    intervals = Intervals(len(tasks))
    for item, task in enumerate(tasks):
        intervals.add(item, *task)
    return intervals


def windows(intervals):
    return list(zip(intervals.earliest_start.tolist(), intervals.latest_end.tolist(), strict=True))


def schedules(tasks, capacity):
    for starts in itertools.product(*(range(start, end - duration + 1) for start, end, duration, _ in tasks)):
        placed = [
            (start, start + duration, demand) for start, (*_, duration, demand) in zip(starts, tasks, strict=True)
        ]
        if all(sum(demand for start, end, demand in placed if start <= time < end) <= capacity for time in starts):
            yield placed


@pytest.mark.parametrize("capacity", [1, 3])
def test_no_schedule_is_lost(capacity):
    failed = narrowed = 0
    for rng in map(random.Random, range(400)):
        drawn = [(rng.randint(-3, 6), rng.randint(1, 4), rng.randint(0, 5)) for _ in range(rng.randint(1, 4))]
        tasks = [(start, start + length + slack, length, rng.randint(1, capacity)) for start, length, slack in drawn]
        intervals = filled(tasks)
        before = windows(intervals)
        fits = NoOverlap(intervals).narrow() if capacity == 1 else Cumulative(intervals).narrow(capacity)
        failed, narrowed = failed + (not fits), narrowed + (fits and windows(intervals) != before)
        for placed in schedules(tasks, capacity):
            assert fits, tasks
            for (start, end, _), (earliest, latest) in zip(placed, windows(intervals), strict=True):
                assert earliest <= start and end <= latest, tasks
    assert failed > 10 and narrowed > 40


def test_edge_finding_puts_a_task_after_two_that_leave_it_no_room():
    intervals = filled([(0, 30, 4, 1), (1, 10, 4, 1), (1, 10, 4, 1)])
    assert NoOverlap(intervals).narrow()
    assert windows(intervals)[0] == (9, 30)


def test_time_tabling_moves_a_task_past_a_compulsory_part():
    intervals = filled([(0, 6, 4, 2), (0, 20, 3, 2), (0, 20, 3, 1)])
    assert Cumulative(intervals).narrow(3)
    assert windows(intervals) == [(0, 6), (4, 20), (0, 20)]
