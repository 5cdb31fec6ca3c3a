"""Checks by flight hours, re-planning, and a very large schedule."""

import json
import random
import tempfile
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path

import attrs

import salsa
from benchmarks.common import WORKERS, command, judge, judge_file, table, target
from benchmarks.plugins.sizes import arguments
from benchmarks.tail.quality import FOLDER
from salsa.problems.tail.files import write_schedule
from salsa.problems.tail.instance import Flight, Maintenance

# A known plan, a lower bound, and the seconds allowed for a first plan.
CHECKS = {
    "checks-p20": (5986448, 5970751, 10),
    "checks-p40": (12255785, 12200203, 10),
    "checks-B01": (7858362.5, 7737870, 60),
}
SEEDS = range(1, 6)


def checks() -> None:
    in_time, closed = list[bool](), list[float]()

    def rows() -> Iterator[tuple[str, ...]]:
        for name, (known, bound, seconds) in CHECKS.items():
            instance = salsa.read(FOLDER / name)
            firsts = [salsa.solve("feasible", instance, seed=s, time_limit=seconds, workers=WORKERS) for s in SEEDS]
            in_time.append(all(first.solution and judge(FOLDER / name, instance, first.solution) for first in firsts))
            best = salsa.solve("auto", instance, seed=1, time_limit=60, workers=WORKERS)
            cost = judge(FOLDER / name, instance, best.solution)
            closed.append((known - cost) / (known - bound))
            slowest = max(first.seconds for first in firsts)
            yield name, f"{slowest:.2f} s", f"{known / bound - 1:.3%}", f"{cost / bound - 1:.3%}"

    table(("instance", "first plan", "the known plan", "auto in 60 s"), rows())
    target("a legal plan within 10 s; checks-B01 within 60 s", all(in_time))
    target(f"at least halfway from the known plan to the bound: {min(closed):.0%}", min(closed) >= 0.5)


def replan() -> None:
    instance, answered = salsa.read(FOLDER / "amadeus-B01"), list[bool]()
    schedule, old = instance.data.schedule, salsa.solve("auto", instance, time_limit=10, workers=WORKERS).solution
    routes = [(tail, route) for tail, route in schedule.routes(old).items() if len(route) > 8]
    routes = [(tail, route) for tail, route in routes if all(isinstance(each, Flight) for each in route)]

    def rows() -> Iterator[tuple[object, ...]]:
        for seed in SEEDS:
            tail, route = random.Random(seed).choice(routes)
            place, begins = route[seed].origin, route[seed].begins
            stay = Maintenance(place, place, begins, begins + timedelta(days=1), tail)
            flights = {name: attrs.evolve(flight, penalty=100_000) for name, flight in schedule.flights.items()}
            with tempfile.TemporaryDirectory() as folder:
                today = Path(folder, "today")
                write_schedule(
                    attrs.evolve(schedule, flights=flights, maintenance=[*schedule.maintenance, stay]), today
                )
                result = salsa.solve("auto", today, replan=old, seed=seed, time_limit=10, workers=WORKERS)
                answered.append(judge(today, result.instance, result.solution) == result.objective)
            lost = sum(flight.begins < stay.ends for flight in route[seed:])
            uncovered = list(result.solution.values()).count("")
            yield lost, uncovered, len(result.changes), f"{result.trace[0][0]:.1f} s", f"{result.trace[-1][0]:.1f} s"

    table(("its flights that day", "uncovered", "changes", "first plan", "best plan"), rows())
    target("an answer within 10 s", all(answered))


def large() -> None:
    (folder,), firsts, megabytes = arguments("tail", True), list[float](), list[float]()
    command("run", "auto", *arguments("tail", False), "--time-limit", 0, statuses=(0, 1))  # To compile.

    def rows() -> Iterator[tuple[object, ...]]:
        for seed in SEEDS[:3]:
            with tempfile.TemporaryDirectory() as scratch:
                plan = Path(scratch, "plan.csv")
                options = "--seed", seed, "--workers", WORKERS, "--time-limit", 20, "--out", plan, "--json"
                process = command("run", "auto", folder, *options)
                judge_file("tail", Path(folder), plan)
            result = json.loads(process.output)
            besides = process.seconds - result["wall_seconds"]
            firsts.append(result["trace"][0][0] + besides)
            megabytes.append(process.megabytes)
            gap = result["objective"] / result["bound"] - 1
            yield (
                seed,
                f"{besides:.1f} s",
                f"{result['trace'][0][0]:.1f} s",
                f"{gap:.3%}",
                f"{process.megabytes:.0f} MB",
            )

    table(("seed", "start-up, reading and writing", "first plan", "above its bound after 20 s", "memory"), rows())
    target(f"a first plan within 10 s, reading included: {max(firsts):.1f} s", max(firsts) <= 10)
    target("under 700 MB", max(megabytes) < 700)
