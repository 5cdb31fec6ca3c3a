"""What an LNS step frees. Its items are crews."""

from salsa.kernel import IntSet, compiled
from salsa.plugin import Fragment, Solution

from .arrays import Successions


@compiled
class ChainFragments:
    """Crews whose tasks could follow or precede each other's."""

    tasks: Successions
    crews: IntSet

    def __init__(self, tasks: Successions) -> None:
        self.tasks, self.crews = tasks, IntSet(len(tasks.start))

    def select(self, solution: Solution, fragment: Fragment) -> int:
        tasks, task, wanted = self.tasks, fragment.places.below(solution.values.size), fragment.wanted(self.tasks.crews)
        self.crews.clear()
        for _ in range(5 * wanted):
            if not self.crews.has(solution.values[task]) and self.crews.size < wanted:
                self.crews.include(solution.values[task], True)
                fragment.items.append(solution.values[task])
            arrivals = tasks.first_arrival[task + 1] - tasks.first_arrival[task]
            links = arrivals + tasks.first_departure[task + 1] - tasks.first_departure[task]
            link = fragment.dice.below(links)
            if links == 0 or fragment.dice.uniform() < fragment.noise:
                task = fragment.dice.below(solution.values.size)
            elif link < arrivals:
                task = tasks.earlier[tasks.arrivals[tasks.first_arrival[task] + link]]
            else:
                task = tasks.later[tasks.first_departure[task] + link - arrivals]
        return 100 * wanted
