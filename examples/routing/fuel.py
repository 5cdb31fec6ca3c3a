"""A vehicle burns more fuel while it is heavy, so heavy orders should leave it early.

Run it with `python fuel.py orders.csv`, or with `salsa run auto orders.csv --problem fuel.py`.
"""

import csv
import sys
from pathlib import Path

import numpy as np

import salsa
from salsa.problems.routing import Routing


def fuel_for_the_load(route, kg, rate):
    """Each order is carried from the depot to its visit."""
    cost = driven = 0.0
    for position, visit in enumerate(route.visits):
        driven += route.legs[position]
        cost += rate * kg[visit] * driven
    return cost


def model(path):
    orders = list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))
    day = Routing()
    day.vehicles(4, depot=(0, 0), capacity=900)
    for order in orders:
        day.visit((float(order["x"]), float(order["y"])), demand=float(order["kg"]), name=order["order"])
    day.rule(fuel_for_the_load, kg=np.array([float(order["kg"]) for order in orders]), rate=0.002)
    return day


if __name__ == "__main__":
    day = model(sys.argv[1])
    for route in day.routes(salsa.solve("auto", day, time_limit=2)):
        print(route.vehicle, route.visits, round(route.cost, 1))
