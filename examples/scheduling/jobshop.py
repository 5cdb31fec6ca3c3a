"""A job shop. Each job is a list of steps, and each step a machine with a duration."""

import salsa
from salsa.problems.scheduling import Scheduling

jobs = [[(0, 3), (1, 2), (2, 4)], [(1, 4), (0, 2), (2, 1)], [(2, 3), (0, 4), (1, 3)]]

shop = Scheduling()
machines = [shop.machine(name) for name in ("saw", "lathe", "drill")]
for job in jobs:
    shop.chain(shop.task(duration, on=machines[m]) for m, duration in job)
result = salsa.solve("auto", shop, time_limit=5)
for step in shop.schedule(result).values():
    print(step.job, step.machine, step.start, step.end)
