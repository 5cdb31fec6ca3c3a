"""What an LNS step keeps of a schedule: the other tasks' modes, and enough of their order to avoid all conflicts."""

import numpy as np

from salsa.kernel import Flags, IntList, Ints, compiled
from salsa.plugin import Fragment

from ..arrays import Shop
from ..timetable import Timetable
from .network import Network
from .sharing import Sharing


@compiled
class Relaxation:
    """A partial order schedule (Policella and others): each unit of a resource passes from task to task.

    `holders` are the tasks that have had units last, and `held` says how many.
    """

    shop: Shop
    network: Network
    sharing: Sharing
    timetable: Timetable
    by_start: IntList
    is_free: Flags
    rank: Ints
    members: IntList
    demand: Ints
    holders: IntList
    held: Ints

    def __init__(self, sharing: Sharing, timetable: Timetable) -> None:
        self.shop, self.network, self.sharing, self.timetable = timetable.shop, sharing.network, sharing, timetable
        self.by_start, self.members, self.holders = IntList(), IntList(), IntList()
        self.is_free = np.zeros(self.shop.tasks, np.bool_)
        self.rank, self.demand, self.held = np.zeros((3, self.shop.tasks), np.int64)

    def keep_all_but(self, fragment: Fragment, horizon: int) -> None:
        """Of the timetable. With rules the other tasks keep their starts too."""
        network, timetable = self.network, self.timetable
        timetable.sort_by_start(self.by_start)
        network.open_windows(self.by_start.items, horizon)
        self.is_free[:] = False
        for index in range(fragment.items.size):
            self.is_free[fragment.items[index]] = True
        for place in range(self.shop.tasks):
            task = self.by_start[place]
            self.rank[task] = place
            if not self.is_free[task]:
                network.choose_mode(task, timetable.mode[task])
                if timetable.tariff.has_rules:
                    network.narrow(task, timetable.start_of(task), timetable.end[task])
        for group in range(self.sharing.groups.real):
            self.chain(group)

    def chain(self, group: int) -> None:
        all_members, members, unused = self.sharing.groups.members, self.members, self.sharing.groups.capacity[group]
        members.size = self.holders.size = 0
        for member in range(all_members.first[group], all_members.first[group + 1]):
            task = self.shop.task[all_members.item[member]]
            if not self.is_free[task] and self.timetable.mode[task] == all_members.item[member]:
                members.append(task)
                self.demand[task] = all_members.amount[member]
        members.sort_by(self.rank)
        for place in range(members.size):
            task = members[place]
            needed = self.demand[task] - min(unused, self.demand[task])
            unused -= self.demand[task] - needed
            if needed > 0:
                self.take_over(task, needed)
            self.holders.append(task)
            self.held[task] = self.demand[task]
        self.network.work += 100 * members.size

    def take_over(self, task: int, needed: int) -> None:
        """From the holders that have ended, the longest there first, which leaves the freed tasks the most room."""
        holders, kept = self.holders, 0
        for index in range(holders.size):
            holders[kept] = holder = holders[index]
            if needed > 0 and self.timetable.end[holder] <= self.timetable.start_of(task):
                taken = min(needed, self.held[holder])
                needed, self.held[holder] = needed - taken, self.held[holder] - taken
                self.network.link(holder, task, 0)
            kept += self.held[holder] > 0
        self.network.work += 3 * holders.size
        holders.size = kept
