"""The usual MIP: a time-space network for each set of interchangeable aircraft, solved by HiGHS, family by family."""

import time
from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

import highspy
import numpy as np
from scipy.sparse import csc_array

from benchmarks.common import WORKERS
from salsa.problems.tail.airline import Airline
from salsa.problems.tail.instance import Plan


class Outcome(NamedTuple):
    plan: Plan | None
    is_optimal: bool
    seconds: float


class Network:
    """For one set of aircraft. A node is a leg that they may take; they wait from one to the next at its airport."""

    def __init__(self, airline: Airline, legs: range, fleet: list[int]) -> None:
        self.timetable, self.fleet = airline.timetable, fleet
        self.legs = [leg for leg in legs if self.timetable.cost(leg, fleet[0]) < np.inf]
        self.departures: dict[int, list[int]] = defaultdict(list)
        for leg in self.legs:
            self.departures[self.timetable.origin[leg]].append(leg)

    def node_after(self, activity: int) -> int | None:
        timetable = self.timetable
        departures = self.departures[timetable.destination[activity]]
        for leg in departures[bisect_left(departures, activity + 1 if activity < timetable.leg_count else 0) :]:
            if timetable.longest_turn(activity, leg) >= timetable.turn[self.fleet[0]]:
                return leg
        return None

    def next_node(self, leg: int) -> int | None:
        departures = self.departures[self.timetable.origin[leg]]
        return next(iter(departures[bisect_left(departures, leg + 1) :]), None)

    def assign(self, flown: list[int], values: list[int]) -> None:
        """Split the flow into routes: each leg goes to any of the aircraft that are ready for it."""
        timetable, last = self.timetable, {aircraft: self.timetable.leg_count + aircraft for aircraft in self.fleet}
        for leg in flown:
            values[leg] = next(
                aircraft
                for aircraft, activity in last.items()
                if timetable.destination[activity] == timetable.origin[leg]
                and timetable.longest_turn(activity, leg) >= timetable.turn[aircraft]
            )
            last[values[leg]] = leg


def build(airline: Airline, family: int) -> tuple[highspy.Highs, list[Network]]:
    """Each network has two columns for each of its legs, to fly and to wait, and a row that balances the node."""
    timetable, groups = airline.timetable, defaultdict(list)
    legs, owners = range(*timetable.first_leg[family : family + 2]), set(timetable.owner[: timetable.leg_count])
    for aircraft in range(*timetable.first_aircraft[family : family + 2]):
        groups[timetable.kind[aircraft], aircraft if aircraft in owners else -1].append(aircraft)
    networks = [Network(airline, legs, fleet) for fleet in groups.values()]
    entries, costs, sides = [], [], [1.0] * len(legs)
    for network in networks:
        row = {leg: len(sides) + index for index, leg in enumerate(network.legs)}
        sides += [0.0] * len(row)
        for aircraft in network.fleet:
            if (node := network.node_after(timetable.leg_count + aircraft)) is not None:
                sides[row[node]] += 1
        for leg in network.legs:
            entries.append((leg - legs.start, len(costs), 1))
            for target, cost in (
                (network.node_after(leg), timetable.cost(leg, network.fleet[0])),
                (network.next_node(leg), 0),
            ):
                entries += [(row[leg], len(costs), 1)] + ([] if target is None else [(row[target], len(costs), -1)])
                costs.append(cost)
    rows, columns, coefficients = np.array(entries).T
    matrix = csc_array((coefficients.astype(float), (rows, columns)), shape=(len(sides), len(costs)))
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.col_lower_, model.col_upper_ = (
        costs,
        np.zeros(len(costs)),
        np.tile([1, np.inf], len(costs) // 2),
    )
    model.row_lower_ = model.row_upper_ = sides
    model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    model.integrality_ = [highspy.HighsVarType.kInteger, highspy.HighsVarType.kContinuous] * (len(costs) // 2)
    solver = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", WORKERS), ("mip_rel_gap", 1e-7)):
        solver.setOptionValue(option, value)
    solver.passModel(model)
    return solver, networks


def solve(airline: Airline, seconds: float) -> Outcome:
    """The smallest family goes first, and the largest gets all the time that is left. Building is not counted."""
    values, spent, is_optimal = [0] * len(airline.legs), 0.0, True
    for family in sorted(set(airline.timetable.family.tolist())):
        solver, networks = build(airline, family)
        solver.setOptionValue("time_limit", max(0.0, seconds - spent))
        started = time.perf_counter()
        solver.run()
        spent += time.perf_counter() - started
        if solver.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return Outcome(None, False, spent)
        is_optimal &= solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        flies = iter(solver.getSolution().col_value[::2])
        for network in networks:
            network.assign([leg for leg in network.legs if next(flies) > 0.5], values)
    pairs = zip(airline.legs, values, strict=True)
    return Outcome(
        {flight.name: airline.fleet[value].tail for leg, value in pairs for flight in leg.flights}, is_optimal, spent
    )
