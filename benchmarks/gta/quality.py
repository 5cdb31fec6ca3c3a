"""`auto` beside CP-SAT."""

import math
from collections.abc import Iterator

import salsa
from benchmarks.common import SHARED, WORKERS, experiment, judge, table, target

FOLDER = SHARED / "data" / "gta"
PEER_SECONDS = 40
# What CP-SAT reached in 40 s, by the data's own notes.
RECORDED = {
    "semester-1": [62, 4.357154],
    "semester-2": [65, 4.606649],
    "semester-3": [27, 2.965865],
    "semester-4": [51, 4.109714],
    "semester-5": [54, 4.280792],
    "semester-6": [65, 4.337264],
    "northeastern-labs": [43, 4.882603],
    "faculty-700": [642, 3.449995],
}


def _spell(objective: list[float]) -> str:
    return f"{objective[0]}, {objective[1]:.4f}"


def auto() -> None:
    from benchmarks.gta import cpsat_model

    worst, peers = {}, {}

    def rows() -> Iterator[tuple[str, ...]]:
        for name, recorded in RECORDED.items():
            instance, seconds = salsa.read(FOLDER / name), 10 if name == "faculty-700" else 5
            runs = experiment("auto", {name: FOLDER / name}, seeds=3, time_limit=seconds, cores=WORKERS)[name]["auto"]
            ours = [run.objective for run in runs]
            plan, is_optimal, taken = cpsat_model.solve(instance.data.semester, PEER_SECONDS)
            worst[name], peers[name] = min(ours), judge(FOLDER / name, instance, plan)
            when = max(next((at for at, value in run.trace if value >= peers[name]), math.inf) for run in runs)
            theirs = _spell(peers[name]) + f", proved in {taken:.1f} s" * is_optimal
            yield name, _spell(min(ours)), _spell(max(ours)), theirs, f"{when:.2f} s", _spell(recorded)

    table(("instance", "auto, worst seed", "best seed", "CP-SAT", "auto had as much after", "recorded"), rows())
    target("each seed is at least as good as CP-SAT in this run", all(worst[name] >= peers[name] for name in worst))
    target("and as its recorded result", all(worst[name] >= RECORDED[name] for name in worst))
    target("all 55 posts of semester-5 are filled", worst["semester-5"][0] == 55)
    target("more posts of faculty-700 than CP-SAT", worst["faculty-700"][0] > peers["faculty-700"][0])
