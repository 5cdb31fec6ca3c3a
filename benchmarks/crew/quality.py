"""`auto` on the OR-Library's files, and on an airline's months beside CP-SAT."""

import json
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path

import salsa
from benchmarks.common import SHARED, WORKERS, command, experiment, judge, judge_file, table, target

FOLDER = SHARED / "data" / "crew"
# By Derigs and Schäfer, for each number of crews.
OPTIMA = {
    "csp50": {27: 3139, 29: 2399, 31: 1872},
    "csp100": {44: 4812, 48: 3905},
    "csp200": {93: 6914, 97: 6288},
    "csp300": {129: None, 130: 9580, 133: 9026},
    "csp500": {204: 13302, 208: 12772},
}
PEER_SECONDS = 60
# The limit; and the optimum, or else the widest gap to the bound that is allowed within 300 s.
MONTHS = {
    "gerad-1": (30, -100, 0),
    "gerad-2": (30, -68800, 0),
    "gerad-4": (30, None, 27_000),
    "gerad-7": (90, None, 41_000),
}


def or_library() -> None:
    rows, right = [], []
    for name, optima in OPTIMA.items():
        for crews, optimum in optima.items():
            instance = salsa.read(FOLDER / "orlib" / f"{name}.txt", options={"crews": crews})
            (run,) = experiment("auto", {name: instance}, seeds=1, time_limit=30, cores=WORKERS)[name]["auto"]
            right.append(run.stop_reason == "proof" and run.objective == optimum)
            rows.append((name, crews, run.status, f"{run.objective or 0:.0f}" * bool(optimum), f"{run.seconds:.1f} s"))
    table(("file", "crews", "status", "cost", "time"), rows)
    target("each value is reached and proved within 30 s", all(right))


def gerad() -> None:
    from benchmarks.crew import cpsat_model

    close, sooner, megabytes = [], [], []

    def rows() -> Iterator[tuple[str, ...]]:
        for name, (seconds, optimum, widest) in MONTHS.items():
            with tempfile.TemporaryDirectory() as folder:
                options = (
                    "--seed",
                    1,
                    "--workers",
                    WORKERS,
                    "--time-limit",
                    seconds,
                    "--out",
                    Path(folder, "roster.csv"),
                )
                process = command("run", "auto", FOLDER / name, "--json", *options)
                ours, cost = json.loads(process.output), judge_file("crew", FOLDER / name, Path(folder, "roster.csv"))
            instance = salsa.read(FOLDER / name)
            plan, is_optimal, taken = cpsat_model.solve(instance.data.month, PEER_SECONDS)
            theirs = math.inf if plan is None else judge(FOLDER / name, instance, plan)
            early = min((value for at, value in ours["trace"] if at <= 5), default=math.inf)
            close.append(cost == optimum if optimum else cost - ours["bound"] <= widest)
            sooner.append(bool(optimum) or early < theirs)
            megabytes.append(process.megabytes)
            yield (
                name,
                f"{early:,.0f}",
                f"{cost:,.0f}",
                f"{ours['bound']:,.0f}",
                f"{ours['seconds']:.1f} s" + ", proved" * (ours["status"] == "optimal"),
                f"{process.megabytes:.0f} MB",
                "none" if plan is None else f"{theirs:,.0f}" + f", proved in {taken:.1f} s" * is_optimal,
            )

    table(("instance", "auto within 5 s", "at the end", "bound", "time", "memory", "CP-SAT, 60 s"), rows())
    target("the optimum of gerad-1 and gerad-2; within 27,000 and 41,000 of the bound on the others", all(close))
    target("on those, a roster within 5 s that beats CP-SAT's", all(sooner))
    target("at most 2 GB", max(megabytes) <= 2000)
