"""Tuning on some instances, judged on others."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import salsa
from benchmarks.common import WORKERS, command, table, target
from benchmarks.lab.families import BUDGET, FAMILIES, SIGNIFICANT, TSP, Difference, Family, kept
from salsa.lab.benching.records import Record
from salsa.lab.tuning.parts import usage

TUTORIAL = Path(__file__).parent.parent.parent / "docs" / "guides" / "tuning.md"


def _beside_auto(family: Family, template: str, **settings: object) -> tuple[salsa.Term, list[Record], list[Record]]:
    training = family.files(family.training)
    settings = {"budget": BUDGET, "time_limit": family.time_limit, "problem": family.plugin} | settings
    name = f"{family.plugin.stem if family.plugin else family.problem}-from-{template.partition('(')[0]}"
    winner = kept(name, salsa.tune, template, training, workers=WORKERS, **settings)
    runs = family.judge({"winner": winner, "auto": "auto"})
    return winner, runs["winner"], runs["auto"]


def _dead_parts(term: salsa.Term, runs: list[Record]) -> int:
    return sum(used.calls == 0 for used in usage(term, runs).values())


def synthesis() -> None:
    gaps, dead = {}, {}
    for name in FAMILIES:
        winner, ours, autos = _beside_auto(FAMILIES[name], "ANY(builder)", bundled=False)
        gaps[name], dead[name] = Difference.of(ours, autos, "gap"), _dead_parts(winner, ours)
        print(name, *gaps[name].cells(), flush=True)
    columns = "problem", "winner's gap", "auto's gap", "p", "parts that never ran"
    table(columns, [(name, *gap.cells(), dead[name]) for name, gap in gaps.items()])
    no_worse = sum(gap.is_no_worse for gap in gaps.values())
    target(f"no worse than auto on four problems: {no_worse}", no_worse >= 4)
    target("no winner has a part that never runs", not any(dead.values()))


def plugin() -> None:
    """The tutorial's travelling salesman, whose `auto` is written by hand."""
    winner, ours, autos = _beside_auto(TSP, "ANY(builder)", bundled=False, budget=min(BUDGET, 300))
    gap = Difference.of(ours, autos, "gap")
    table(("winner's gap", "the hand-written term's", "p"), [gap.cells()])
    target("no worse than the term written by hand", gap.is_no_worse)
    target("the winner has no part that never runs", not _dead_parts(winner, ours))


def from_auto() -> None:
    rows, falls, dead = [], 0, 0
    for name, loss in (("scheduling", "final"), ("routing", "anytime"), ("gta", "anytime")):
        winner, ours, autos = _beside_auto(FAMILIES[name], "auto", loss=loss)
        both = [Difference.of(ours, autos, measure) for measure in ("gap", "primal_integral")]
        rows.append((name, loss, *both[0].cells(), *both[1].cells()))
        print(*rows[-1], flush=True)
        aimed = both[loss == "anytime"]
        falls += aimed.ours <= 0.8 * aimed.theirs and aimed.p_value < SIGNIFICANT
        dead += _dead_parts(winner, ours)
    table(("problem", "loss", "winner's gap", "auto's gap", "p", "winner's integral", "auto's integral", "p"), rows)
    target(f"the gap or primal integral falls by a fifth, significantly, on three problems: {falls}", falls >= 3)
    target("no winner has a part that never runs", not dead)


def tutorial() -> None:
    """The tutorial's own commands, up to its first tuning."""
    lines = re.findall(r"^salsa ((?:generate|tune) .*)", TUTORIAL.read_text(encoding="utf-8"), re.MULTILINE)
    first = next(number for number, line in enumerate(lines) if line.startswith("tune"))

    def rows(folder: str) -> Iterator[tuple[int, float, str]]:
        def words(line: str) -> list[str]:
            return [str(Path(folder, word)) if "." in word.strip("0123456789.") else word for word in line.split()]

        for line in lines[:first]:
            command(*words(line))
        for seed in range(1, 6):
            done = command(*words(lines[first]), "--seed", seed, "--quiet")
            comments = " ".join(done.output.replace("#", " ").split())
            yield seed, round(done.seconds), re.search(r"against auto, on the test instances: (.*?\)),", comments)[1]

    with tempfile.TemporaryDirectory() as folder:
        found = list(rows(folder))
    table(("seed", "seconds", "against auto, on the test instances"), found)
    gains = sum(seconds <= 120 and verdict.startswith("better") for _, seconds, verdict in found)
    target(f"a significant gain within two minutes on five of five seeds: {gains}", gains == 5)
