"""What an LNS step frees: a list of strips, planned or not. The spaces add the twins."""

from salsa.kernel import compiled
from salsa.plugin import Fragment, Heuristic, Solution

from .tasks import Pass, Tasks

HEURISTICS = (Heuristic("run", ""), Heuristic("requests", ""))
RUN, REQUESTS = range(2)


@compiled
class Fragments:
    tasks: Tasks

    def __init__(self, data: Pass) -> None:
        self.tasks = data.tasks

    def select(self, solution: Solution, fragment: Fragment) -> int:
        tasks, plan = self.tasks, solution.values
        wanted = fragment.wanted(plan.size)
        position = fragment.places.below(plan.size + wanted - 1) - wanted + 1
        while wanted > 0 and position < plan.size:
            if position < 0:
                wanted -= 1
            elif fragment.dice.uniform() >= fragment.noise / 2:
                wanted -= 1
                strip = plan[position] >> 1
                if fragment.heuristic == RUN:
                    fragment.items.append(strip)
                else:
                    request = tasks.request[strip]
                    for member in range(tasks.first_member[request], tasks.first_member[request + 1]):
                        fragment.items.append(tasks.members[member])
            position += 1
        return 100
