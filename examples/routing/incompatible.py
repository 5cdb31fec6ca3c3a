"""Food and chemicals may not share a vehicle.

Run it with `python incompatible.py orders.csv`, or with `salsa run auto orders.csv --problem incompatible.py`.
"""

import csv
import math
import sys
from pathlib import Path

import numpy as np

import salsa
from salsa.problems.routing import Routing


def kept_apart(route, is_food, is_chemical):
    has_food = has_chemical = False
    for visit in route.visits:
        has_food = has_food or is_food[visit]
        has_chemical = has_chemical or is_chemical[visit]
    return math.inf if has_food and has_chemical else 0.0


def model(path):
    orders = list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))
    day = Routing()
    day.vehicles(4, depot=(0, 0), capacity=900)
    for order in orders:
        day.visit((float(order["x"]), float(order["y"])), demand=float(order["kg"]), name=order["order"])
    goods = np.array([order["goods"] for order in orders])
    day.rule(kept_apart, is_food=goods == "food", is_chemical=goods == "chemicals")
    return day


if __name__ == "__main__":
    day = model(sys.argv[1])
    for route in day.routes(salsa.solve("auto", day, time_limit=2)):
        print(route.vehicle, route.visits, round(route.cost, 1))
