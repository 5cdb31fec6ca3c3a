"""What a step costs with a rule, and on a large day."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import attrs
import numpy as np

import salsa
from benchmarks.common import WORKERS, command, judge_file, table, target
from benchmarks.routing.quality import FOLDER, SEEDS
from examples.routing import fuel, incompatible, lateness
from salsa.plugin import Rule
from salsa.problems.routing.data import RoutingData

STEPS = 200_000
STEP = "ACCEPT(ANNEAL(0.5,0.015, per=unit), LNS(strings,RANDOM(5,15),100, LDS(mixed,0,0,100)))"
MEND = "REPAIR(ACCEPT(THRESHOLD(0), LNS(trouble,RANDOM(5,15),80, LDS(absent,0,0,100))))"


def microseconds(instance: salsa.Instance, seed: int) -> float:
    """For a step."""
    term = f"DO(THEN(LDS(far,0,0,100, value=spread), {MEND}), LOOP({STEPS}, {STEP}))"
    (loop,) = (row for row in salsa.solve(term, instance, seed=seed).subterms if row.term.startswith("LOOP"))
    return 1e6 * loop.seconds / STEPS


def with_rules() -> None:
    shares = list[float]()

    def rows() -> Iterator[tuple[str, ...]]:
        for name in ("X-n420-k130.vrp", "X-n1001-k43.vrp", "RC1_4_1.txt"):
            plain = salsa.read(FOLDER / name, "routing")
            day, rng = plain.data.day, np.random.default_rng(0)
            goods, kg = rng.integers(4, size=len(day.visits)), np.array([visit.demand[0] for visit in day.visits])
            reach = day.travel.distance(0, np.array([visit.place for visit in day.visits]))
            opens = np.array([visit.windows[0][0] if visit.windows else 0.0 for visit in day.visits])
            rules = (
                Rule(lateness.squared_lateness, {"due": np.maximum(opens, 1.5 * reach), "rate": 0.01}),
                Rule(incompatible.kept_apart, {"is_food": goods == 0, "is_chemical": goods == 1}),
                Rule(fuel.fuel_for_the_load, {"kg": kg, "rate": 0.5 / day.types[0].capacity[0]}),
            )
            ruled = [attrs.evolve(plain, data=RoutingData(attrs.evolve(day, rules=(rule,)))) for rule in rules]
            # They take turns, so that a slow spell of the machine hits all alike.
            usual, *own = np.median([[microseconds(each, seed) for each in (plain, *ruled)] for seed in SEEDS], axis=0)
            shares.extend(usual / each for each in own)
            yield Path(name).stem, f"{usual:.1f} µs", *(f"{usual / each:.2f}" for each in own)

    table(("instance", "a step without a rule", "speed with lateness", "incompatible goods", "fuel"), rows())
    target(f"a step keeps at least a third of its speed: {min(shares):.2f}", min(shares) >= 1 / 3)


def large() -> None:
    firsts, megabytes, ratios = list[float](), list[float](), list[float]()

    def rows() -> Iterator[tuple[object, ...]]:
        for windows in (0, 1):
            steps = []
            for visits in (2000, 20_000):
                with tempfile.TemporaryDirectory() as folder:
                    file, plan = Path(folder, "day.vrp"), Path(folder, "plan.sol")
                    salsa.generate("routing", file, {"visits": visits, "windows": windows}, seed=1)
                    command("run", "auto", file, "--time-limit", 0, statuses=(0, 1))  # To compile.
                    process = command("run", "auto", file, "--workers", WORKERS, "--out", plan, "--json")
                    judge_file("routing", file, plan)
                result = json.loads(process.output)
                firsts.append(process.seconds - result["wall_seconds"] + result["trace"][0][0])
                megabytes.append(process.megabytes)
                subterms = result["subterms"]
                loops = [number for number, row in enumerate(subterms) if row["term"] == "UNTIL(100%)"]
                annealing = [row for row in subterms[loops[-1] :] if row["term"].startswith("LNS")]
                steps.append(1e6 * sum(row["seconds"] for row in annealing) / sum(row["calls"] for row in annealing))
                yield (
                    f"{visits:,}",
                    "yes" if windows else "no",
                    f"{firsts[-1]:.1f} s",
                    f"{steps[-1]:.1f} µs",
                    f"{megabytes[-1]:.0f} MB",
                )
            ratios.append(steps[1] / steps[0])

    table(("visits", "windows", "first plan, with start-up and files", "a step", "memory"), rows())
    target("a first plan within 5 s, under 1 GB", max(firsts) <= 5 and max(megabytes) < 1000)
    target(f"a step at most twice as dear at 20,000 as at 2,000: {max(ratios):.2f}", max(ratios) <= 2)
