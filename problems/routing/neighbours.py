"""The visits that are likely to stand next to each visit. It runs as Python, and needs no full matrix."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from salsa.kernel import Floats, Ints

from .instance import Day

# Points are split into boxes of at most so many, and those of a box are compared with those of the nearest boxes.
BOX, NEAR_BOXES = 128, 12
# What a minute of unavoidable waiting counts beside a minute of travel (Vidal and others, 2013).
WAITING_WEIGHT = 0.2


def nearest(day: Day, most: int) -> tuple[Any, Any]:
    """For each visit its neighbours and their distances, the nearest first. Windows help to choose them."""
    visits, travel = day.visits, day.travel
    count, places = max(0, min(most, len(visits) - 1)), np.array([visit.place for visit in visits], np.int64)
    opens = np.array([visit.windows[0][0] if visit.windows else 0.0 for visit in visits])
    closes = np.array([visit.windows[-1][1] if visit.windows else np.inf for visit in visits])
    service, has_windows = np.array([visit.service for visit in visits]), any(visit.windows for visit in visits)

    def remoteness(origins: Ints, destinations: Ints) -> tuple[Floats, Floats]:
        distance = travel.distance(places[origins], places[destinations])
        if not has_windows:
            return distance, distance
        time = distance / travel.speed if travel.times is None else travel.time(places[origins], places[destinations])
        waiting = np.maximum(0.0, opens[destinations] - closes[origins] - service[origins] - time)
        is_late = opens[origins] + service[origins] + time > closes[destinations] + day.time_leeway
        return distance, np.where(is_late, np.inf, time + WAITING_WEIGHT * waiting)

    neighbours, distances = np.zeros((len(visits), count), np.int32), np.zeros((len(visits), count), np.float32)
    for rows, columns in _blocks(day, places) if count else ():
        distance, remote = remoteness(rows[:, None], columns)
        if has_windows or travel.matrix is not None:
            distance, remote = np.minimum((distance, remote), remoteness(columns, rows[:, None]))
        remote = np.where(rows[:, None] == columns, np.nan, remote)
        chosen = np.argpartition(remote, count - 1, axis=1)[:, :count]
        distance = np.take_along_axis(distance, chosen, 1)
        order = np.lexsort((chosen, distance), axis=1)
        neighbours[rows] = columns[np.take_along_axis(chosen, order, 1)]
        distances[rows] = np.take_along_axis(distance, order, 1)
    return neighbours, distances


def _blocks(day: Day, places: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Some visits, with those among which their neighbours are sought."""
    everything = np.arange(len(places))
    if day.travel.matrix is not None or len(places) <= BOX * NEAR_BOXES:
        yield from ((everything[first : first + BOX], everything) for first in range(0, len(places), BOX))
        return
    points = day.travel.coordinates()[places]
    boxes = list(_boxes(points, everything))
    lows, highs = (np.array([extreme(points[box], axis=0) for box in boxes]) for extreme in (np.min, np.max))
    for number, box in enumerate(boxes):
        gaps = np.maximum(0.0, np.maximum(lows - highs[number], lows[number] - highs))
        closest = np.lexsort((np.abs(np.arange(len(boxes)) - number), np.square(gaps).sum(axis=1)))[:NEAR_BOXES]
        yield box, np.concatenate([boxes[other] for other in closest])


def _boxes(points: Floats, members: Ints) -> Iterator[Ints]:
    if len(members) <= BOX:
        yield members
        return
    along = points[members, np.ptp(points[members], axis=0).argmax()]
    for half in np.array_split(members[np.argsort(along, kind="stable")], 2):
        yield from _boxes(points, half)
