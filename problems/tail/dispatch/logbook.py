"""What the network does not know of each plane: its hours, and which aircraft of its group it is."""

from salsa.kernel import Trail, TrailedInts, compiled

from ..timetable import NONE, Timetable
from .network import Network
from .outlook import Outlook
from .task import Task


@compiled
class Logbook:
    """Each aircraft has its `last` activity, the minutes `left` until a check, and an overrun that is `foreseen`.

    `faults` has the least that the whole plan can have. `appraise` leaves a move's `cost` and `new_faults`.
    """

    timetable: Timetable
    network: Network
    task: Task
    outlook: Outlook
    last: TrailedInts
    left: TrailedInts
    foreseen: TrailedInts
    faults: TrailedInts

    cost: float
    new_faults: int
    new_left: int
    new_foreseen: int

    def __init__(self, network: Network, trail: Trail) -> None:
        self.network, self.task, self.timetable, self.outlook = (
            network,
            network.task,
            network.timetable,
            Outlook(network),
        )
        self.last, self.left, self.foreseen = (trail.ints(len(self.timetable.turn)) for _ in range(3))
        self.faults, self.cost = trail.ints(1), 0.0
        self.new_faults = self.new_left = self.new_foreseen = 0

    def enter(self, aircraft: int, state: int) -> None:
        last = self.task.behind[aircraft]
        self.last[aircraft], self.left[aircraft] = last, self.task.routes.left[last]
        self.foreseen[aircraft] = self.foresee(aircraft, state, last, self.left[aircraft])
        self.faults[0] += self.foreseen[aircraft]

    def foresee(self, aircraft: int, state: int, last: int, left: int) -> int:
        if not self.timetable.checks.are_due(aircraft):
            return 0
        return max(0, self.outlook.run_from(state, aircraft, last) - left)

    def has_turned(self, aircraft: int, trip: int) -> bool:
        """The network lets a plane come early for a maintenance that another may then take."""
        return bool(
            self.timetable.turn[aircraft] <= self.timetable.longest_turn(self.last[aircraft], self.task.heads[trip])
        )

    def appraise(self, aircraft: int, state: int, trip: int, flies: bool) -> None:
        timetable, task, last = self.timetable, self.task, self.last[aircraft]
        self.cost, self.new_faults, self.new_left = 0.0, 0, self.left[aircraft]
        if flies:
            task.meter.begin(aircraft, self.new_left, timetable.checks.landed[last])
            leg, last = task.heads[trip], task.foot[trip]
            while leg != NONE:
                self.cost += timetable.draft_cost(leg, aircraft)
                self.new_faults += timetable.owner_fault(leg, aircraft)
                task.meter.take(leg)
                leg = task.next_leg(leg)
            self.new_left, self.new_faults = task.meter.left, self.new_faults + task.meter.overrun
        onward = self.network.fly[state] if flies else self.network.stay[state]
        self.new_foreseen = self.foresee(aircraft, onward, last, self.new_left)
        self.new_faults += self.new_foreseen - self.foreseen[aircraft]
        self.network.work += 20

    def commit(self, aircraft: int, trip: int, flies: bool) -> None:
        """To the move that was appraised."""
        if flies:
            self.last[aircraft], self.left[aircraft] = self.task.foot[trip], self.new_left
        if self.new_foreseen != self.foreseen[aircraft] or self.new_faults != 0:
            self.foreseen[aircraft] = self.new_foreseen
            self.faults[0] += self.new_faults

    def are_alike(self, one: int, other: int, trip: int) -> bool:
        """Of two planes in one state."""
        timetable, checks = self.timetable, self.timetable.checks
        if (self.task.is_merged or self.task.has_free_duties) and (
            timetable.is_named[one]
            or timetable.is_named[other]
            or not (self.has_turned(one, trip) and self.has_turned(other, trip))
        ):
            return False
        if not (checks.are_due(one) or checks.are_due(other)):
            return True
        has_same_hours = checks.interval[one] == checks.interval[other] and self.left[one] == self.left[other]
        return bool(has_same_hours and checks.landed[self.last[one]] == checks.landed[self.last[other]])

    def freshness(self, aircraft: int, trip: int) -> float:
        """From 0 to 1, rising with the minutes that it would have left at this departure."""
        checks, head, left = self.timetable.checks, self.task.heads[trip], self.left[aircraft]
        if checks.is_check(
            aircraft, self.timetable.origin[head], checks.landed[self.last[aircraft]], self.timetable.start[head]
        ):
            return 1.0
        return left / (left + 600)
