"""Two kilns fire a day's batches, and pay for power by the hour.

Run it with `python energy.py batches.csv`, or with `salsa run auto batches.csv --problem energy.py`.
"""

import csv
import sys
from pathlib import Path

import numpy as np

import salsa
from salsa.problems.scheduling import Scheduling

# Of a kilowatt hour, from 06:00 on. Times are hours since then.
PRICES = [0.18, 0.27, 0.34, 0.31, 0.22, 0.15, 0.11, 0.09, 0.10, 0.14, 0.24, 0.36, 0.41, 0.33, 0.25, 0.19]


def energy_bill(schedule, kilowatts, prices):
    bill = 0.0
    for task in range(len(kilowatts)):
        for hour in range(schedule.starts[task], schedule.ends[task]):
            bill += kilowatts[task] * prices[hour]
    return bill


def model(path, hourly_wage=8.0):
    batches = list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))
    shop = Scheduling(horizon=len(PRICES))
    kilns = [shop.machine(name) for name in ("east kiln", "west kiln")]
    for batch in batches:
        shop.task(int(batch["hours"]), on=kilns, name=batch["batch"])
    shop.minimize(makespan=hourly_wage)
    shop.rule(energy_bill, kilowatts=np.array([float(batch["kw"]) for batch in batches]), prices=np.array(PRICES))
    return shop


if __name__ == "__main__":
    shop = model(sys.argv[1])
    for firing in shop.schedule(salsa.solve("auto", shop, time_limit=2)).values():
        print(firing.task, firing.machine, f"{6 + firing.start}:00 to {6 + firing.end}:00")
