"""Junker and others' Figure 1, and their largest instance."""

import re
import tempfile
from itertools import zip_longest
from pathlib import Path

import salsa
from benchmarks.common import WORKERS, experiment, table, target

ROUNDS_SHOWN = 12


def experiments() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small = Path(folder, "7-0-30")
        salsa.generate("crew", small, {"crew": 7, "preassigned": 0, "pairings": 30, "days": 10})
        nodes = {}
        for kind in ("path", "plain"):
            notes = salsa.solve(
                "COLGEN(DFS(path_best), branch=false, report=true)", salsa.read(small, options={"pricing": kind})
            ).notes
            nodes[kind] = [int(match[1]) for note in notes if (match := re.match(r"round \d+: (\d+) nodes", note))]
        step = max(1, -(-max(map(len, nodes.values())) // ROUNDS_SHOWN))
        rounds = list(enumerate(zip_longest(*nodes.values(), fillvalue=""), start=1))[::step]
        table(
            ("round", *(str(number) for number, _ in rounds), "last", "rounds", "in all"),
            [
                (kind, *(counts[side] for _, counts in rounds), own[-1], len(own), sum(own))
                for side, (kind, own) in enumerate(nodes.items())
            ],
        )
        target("the path constraint needs fewer choice points", sum(nodes["path"]) < sum(nodes["plain"]))

        files = {f"seed {seed}": Path(folder, str(seed)) for seed in range(5)}
        for seed, file in enumerate(files.values()):
            salsa.generate("crew", file, {"crew": 65, "preassigned": 165, "pairings": 250}, seed)
        runs = [
            cell["junker"][0] for cell in experiment("junker", files, seeds=1, time_limit=30, workers=WORKERS).values()
        ]
    table(
        ("65-165-250", "status", "cost", "time"),
        [(run.instance, run.status, f"{run.objective:,.0f}", f"{run.seconds:.1f} s") for run in runs],
    )
    target("each is proved optimal within 30 s", all(run.status == "optimal" for run in runs))
