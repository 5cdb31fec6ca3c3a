"""Being late is allowed, but costs more with each minute.

Run it with `python lateness.py orders.csv`, or with `salsa run auto orders.csv --problem lateness.py`.
"""

import csv
import sys
from pathlib import Path

import numpy as np

import salsa
from salsa.problems.routing import Routing


def squared_lateness(route, due, rate):
    cost = 0.0
    for position, visit in enumerate(route.visits):
        cost += rate * max(0.0, route.starts[position] - due[visit]) ** 2
    return cost


def model(path):
    orders = list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))
    day = Routing()
    day.vehicles(4, depot=(0, 0), capacity=900)
    for order in orders:
        day.visit((float(order["x"]), float(order["y"])), demand=float(order["kg"]), service=10, name=order["order"])
    day.rule(squared_lateness, due=np.array([float(order["due"]) for order in orders]), rate=0.1)
    return day


if __name__ == "__main__":
    day = model(sys.argv[1])
    for route in day.routes(salsa.solve("auto", day, time_limit=2)):
        print(route.vehicle, route.visits, round(route.cost, 1))
