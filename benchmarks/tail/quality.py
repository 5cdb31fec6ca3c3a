"""The bundled terms on real and grid schedules, beside HiGHS."""

import json
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import salsa
from benchmarks.common import SHARED, WORKERS, command, experiment, judge, judge_file, table, target

FOLDER = SHARED / "data" / "tail"


class Case(NamedTuple):
    """`reference` is the optimum, or the LP bound where none is known. `auto` must cost less than `enough`."""

    reference: float
    enough: float
    seconds: float = 30
    first_plan_within: float = 2


def _grid(optimum: float) -> Case:
    return Case(optimum, 1.0002 * optimum)


CASES = {
    "grid-d0.5-p10-h7": _grid(827758),
    "grid-d1-p10-h7": _grid(1924041),
    "grid-d1-p20-h15": _grid(5970751),
    "grid-d0.7-p30-h30": _grid(5621540),
    "grid-d1-p40-h7": _grid(6490572),
    "grid-d1-p40-h30": _grid(12200203),
    "amadeus-A01": Case(1078690, 1.0005 * 1078690),
    "amadeus-B01": Case(7737870, 1.003 * 7737870, 60, 15),
    # Enough is the cost of the airline's own plan. On amadeus-B01 that is 1.7% above the bound.
    "amadeus-X01": Case(41766827, 42002687.50, 300, 60),
}


def feasible() -> None:
    command("run", "feasible", FOLDER / next(iter(CASES)))
    rows, in_time, megabytes = [], [], []
    for name, case in CASES.items():
        processes = []
        for seed in range(1, 6):
            with tempfile.TemporaryDirectory() as folder:
                plan = Path(folder, "plan.csv")
                options = "--seed", seed, "--workers", WORKERS, "--time-limit", case.first_plan_within, "--out", plan
                processes.append(command("run", "feasible", FOLDER / name, "--json", *options))
                judge_file("tail", FOLDER / name, plan)
        search = max(json.loads(process.output)["seconds"] for process in processes)
        whole = max(process.seconds for process in processes)
        megabytes.append(max(process.megabytes for process in processes))
        in_time.append(search <= case.first_plan_within)
        rows.append((name, f"{search:.2f} s", f"{whole:.1f} s", f"{megabytes[-1]:.0f} MB"))
    table(("instance", "search", "whole command", "memory"), rows)
    target("a plan within 2 s; amadeus-B01 within 15 s, amadeus-X01 within 60 s", all(in_time))
    target("at most 2 GB", max(megabytes) <= 2000)


def auto() -> None:
    from benchmarks.tail import highs_model

    good_enough, proved = [], set()

    def rows() -> Iterator[tuple[str, ...]]:
        for name, case in CASES.items():

            def gap(cost: float, reference: float = case.reference) -> str:
                return f"{100 * (cost / reference - 1):.4f}%"

            instance = salsa.read(FOLDER / name)
            cells = experiment("auto", {name: FOLDER / name}, seeds=1, time_limit=case.seconds, cores=WORKERS)
            (ours,) = cells[name]["auto"]
            cost = ours.objective
            good_enough.append(cost < case.enough)
            proved.update([name] * (ours.status == "optimal"))
            when = next((seconds for seconds, objective in ours.trace if objective < case.enough), math.inf)
            proof = f", proved in {ours.seconds:.2f} s" if ours.status == "optimal" else ""
            peer, theirs = highs_model.solve(instance.data, case.seconds), "no plan"
            if peer.plan:
                theirs = gap(judge(FOLDER / name, instance, peer.plan))
                theirs += f", proved in {peer.seconds:.2f} s" if peer.is_optimal else ""
            yield (
                name,
                f"{case.seconds} s",
                gap(cost) + proof,
                gap(ours.bound),
                gap(case.enough),
                f"{when:.2f} s",
                theirs,
            )

    table(("instance", "limit", "auto", "its bound", "target", "met after", "HiGHS"), rows())
    target("auto is within its target on each instance", all(good_enough))
    smallest = {"amadeus-A01", "grid-d0.5-p10-h7", "grid-d1-p10-h7", "grid-d0.7-p30-h30"}
    target("amadeus-A01 and the three smallest grids are proved optimal", smallest <= proved)
