"""What an LNS step frees. Its items are tasks."""

import numpy as np

from salsa.kernel import IntList, Ints, Stream, compiled
from salsa.plugin import Fragment, Heuristic, Solution

from .arrays import NEVER, Lists, Shop
from .prices import Tariff
from .timetable import DRAFT_SCORE, END, MODE, PREVIOUS

HEURISTICS = (
    Heuristic("window", "the N tasks that start nearest to a random one"),
    Heuristic(
        "critical", "up to N tasks on a longest path to a task whose end costs or is too late; with resources, any"
    ),
    Heuristic("job", "N tasks in whole jobs: all that precedences link to random tasks"),
    Heuristic("resource", "the N tasks nearest in time on the machine or a resource of a random task"),
    Heuristic("random", "any N tasks"),
)
WINDOW, CRITICAL, JOB, RESOURCE, RANDOM = range(5)

# While the solution stays, so many steps look for another longest path.
NEW_PATH_SHARE = 0.25


@compiled
class Fragments:
    """The noise is the share of tasks that are drawn at random instead. `path` is of the solution with the `stamp`."""

    shop: Shop
    tariff: Tariff
    freed_in: Ints
    candidates: IntList
    distance: Ints
    path: IntList
    stamp: int

    def __init__(self, shop: Shop, tariff: Tariff) -> None:
        self.shop, self.tariff, self.candidates = shop, tariff, IntList()
        self.path, self.stamp = IntList(), 0
        self.freed_in, self.distance = np.zeros((2, shop.tasks), np.int64)

    def select(self, solution: Solution, fragment: Fragment) -> int:
        tasks, values, work = self.shop.tasks, solution.values, 100
        if tasks == 0:
            return 0
        wanted = fragment.wanted(tasks)
        at_random = int(wanted * fragment.noise + fragment.dice.uniform())
        # Any task that takes a resource can hold others up.
        if fragment.heuristic == RANDOM or (fragment.heuristic == CRITICAL and self.shop.has_resources):
            at_random = wanted
        elif fragment.heuristic == CRITICAL:
            if solution.stamp != self.stamp or fragment.dice.uniform() < NEW_PATH_SHARE:
                self.find_path(self.costly_task(solution, fragment.places), values, fragment.dice)
                self.stamp, work = solution.stamp, work + 15 * self.path.size + 4 * len(self.tariff.watched)
            self.free_some(wanted - at_random, fragment)
        elif fragment.heuristic == JOB:
            self.free_jobs(wanted - at_random, fragment)
        else:
            self.free_nearest(wanted - at_random, values, fragment)
            work += 100 * tasks
        self.free_at_random(fragment.items.size + at_random, fragment)
        return work + 15 * fragment.items.size

    def free(self, task: int, fragment: Fragment) -> None:
        if self.freed_in[task] != fragment.stamp:
            self.freed_in[task] = fragment.stamp
            fragment.items.append(task)

    def free_at_random(self, size: int, fragment: Fragment) -> None:
        """Each goes to a random place in the fragment, since some models give the tasks their turns in that order."""
        items = fragment.items
        while items.size < size:
            last = items.size
            self.free(fragment.dice.below(self.shop.tasks), fragment)
            if items.size > last:
                place = fragment.dice.below(items.size)
                items[place], items[last] = items[last], items[place]

    def free_some(self, count: int, fragment: Fragment) -> None:
        path = self.path
        for place in range(min(count, path.size)):
            drawn = place + fragment.dice.below(path.size - place)
            path[place], path[drawn] = path[drawn], path[place]
            self.free(path[place], fragment)

    def cell(self, values: IntList, row: int, task: int) -> int:
        return values[row * (self.shop.tasks + 1) + task]

    def start(self, values: IntList, task: int) -> int:
        return int(self.cell(values, END, task) - self.shop.duration[self.cell(values, MODE, task)])

    def costly_task(self, solution: Solution, stream: Stream) -> int:
        """In a draft, one that misses its deadline. In a re-plan, often one that has changed."""
        tariff, values, candidates, makespan = self.tariff, solution.values, self.candidates, 0
        candidates.clear()
        for place in range(len(tariff.watched)):
            makespan = max(makespan, self.cell(values, END, tariff.watched[place]))
        for place in range(len(tariff.watched)):
            task = tariff.watched[place]
            end = self.cell(values, END, task)
            if solution.score < DRAFT_SCORE:
                is_costly = end > self.shop.latest_end[self.cell(values, MODE, task)]
            else:
                is_last = end == makespan and tariff.makespan_rate > 0
                is_costly = is_last or (tariff.has_end_costs and tariff.end_cost(task, end) > 0)
            if is_costly:
                candidates.append(task)
        for task in range(self.shop.tasks if tariff.is_replan and solution.score > DRAFT_SCORE else 0):
            if tariff.is_change(task, self.cell(values, MODE, task), self.start(values, task)):
                candidates.append(task)
        return candidates[stream.below(candidates.size)] if candidates.size > 0 else stream.below(self.shop.tasks)

    def find_path(self, task: int, values: IntList, dice: Stream) -> None:
        """Back from the task, each time to the task that lets it start last. A coin breaks a tie."""
        shop, before, coins = self.shop, self.shop.before, dice.below(2**31)
        self.path.clear()
        while task != shop.tasks:
            self.path.append(task)
            cause = self.cell(values, PREVIOUS, task)
            ready = self.cell(values, END, cause)
            if shop.has_setups:
                ready += shop.setup(shop.machine[self.cell(values, MODE, task)], cause, task)
            for arc in range(before.first[task], before.first[task + 1]):
                time = self.cell(values, END, before.item[arc]) + before.amount[arc]
                cause, ready = (before.item[arc] if time + (coins & 1) > ready else cause), max(time, ready)
                coins = coins >> 1 | (coins & 1) << 30
            task = cause if ready >= shop.release[task] else shop.tasks

    def free_jobs(self, size: int, fragment: Fragment) -> None:
        items, visited = fragment.items, 0
        while items.size < size:
            if visited == items.size:
                self.free(fragment.dice.below(self.shop.tasks), fragment)
            else:
                self.free_linked(items[visited], self.shop.before, size, fragment)
                self.free_linked(items[visited], self.shop.after, size, fragment)
                visited += 1

    def free_linked(self, task: int, arcs: Lists, size: int, fragment: Fragment) -> None:
        for arc in range(arcs.first[task], arcs.first[task + 1]):
            if fragment.items.size < size:
                self.free(arcs.item[arc], fragment)

    def free_nearest(self, size: int, values: IntList, fragment: Fragment) -> None:
        shop, seed = self.shop, fragment.places.below(self.shop.tasks)
        mode, resource = self.cell(values, MODE, seed), -1
        first, count = shop.demands.first[mode], shop.demands.first[mode + 1] - shop.demands.first[mode]
        drawn = fragment.dice.below(count + (shop.machine[mode] < shop.machines))
        if drawn < count:
            resource = shop.demands.item[first + drawn]
        self.candidates.clear()
        for task in range(shop.tasks):
            own = self.cell(values, MODE, task)
            shares = shop.machine[own] == shop.machine[mode] if resource < 0 else self.uses(own, resource)
            is_apart = fragment.heuristic == RESOURCE and not shares
            self.distance[task] = abs(self.start(values, task) - self.start(values, seed)) + NEVER * is_apart
            self.candidates.append(task)
        self.candidates.sort_by(self.distance)
        for place in range(size):
            self.free(self.candidates[place], fragment)

    def uses(self, mode: int, resource: int) -> bool:
        demands, uses = self.shop.demands, False
        for use in range(demands.first[mode], demands.first[mode + 1]):
            uses |= demands.item[use] == resource
        return uses
