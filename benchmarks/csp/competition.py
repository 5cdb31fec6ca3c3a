"""salsa against ACE and Choco, on files of the 2023 XCSP3 competition.

salsa has two cores. ACE runs with two seeds side by side, a core each, and the better run counts. Choco has one core.

Nobody's limit includes start-up: each solver counts its own seconds of search, after it has started and read the
file. Each is killed if that takes another 30 s. A peer then keeps the last objective that it announced, while salsa
keeps nothing. Only salsa's solutions are checked; one that fails counts as none.
"""

import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.common import WORKERS, table, target
from benchmarks.csp import xcsp
from benchmarks.csp.outcomes import Outcome, contradictions, merit, target_none, target_wins, verdict

SEEDS = (0, 1)


def competition(limit: int = 30, only: str = "") -> None:
    """`only` is a regular expression that picks files by name."""
    if not xcsp.has_peers():
        print("Skipped: ACE and Choco need java and the pycsp3 package, which is in the bench extra.")
        return
    listed = {xcsp.FOLDER / "competition" / row["file"]: row for row in xcsp.references("competition", only)}
    outcomes = {file: _listed_outcomes(row) for file, row in listed.items()}
    verdicts: dict[str, list[str]] = {"ACE": [], "Choco": []}
    conflicts: list[str] = []

    def row(file: Path, peer: str, runs: dict[str, Outcome]) -> tuple[object, ...]:
        name, sense, ours = xcsp.short_name(file), listed[file]["sense"], outcomes[file]["salsa"]
        verdicts[peer].append(verdict(sense, ours, max(runs.values(), key=partial(merit, sense))))
        outcomes[file] |= runs
        found = dict.fromkeys(text for who in ("salsa", *runs) for text in contradictions(sense, outcomes[file], who))
        conflicts.extend(f"{name}: {text}" for text in found if f"{name}: {text}" not in conflicts)
        return name, sense, ours, *runs.values(), "; ".join([verdicts[peer][-1], *found])

    def against_ace() -> Iterator[tuple[object, ...]]:
        for file in listed:
            outcomes[file]["salsa"] = _checked_salsa(file, limit)
            runs = pool.map(partial(xcsp.ace, file, limit), SEEDS)
            yield row(file, "ACE", {f"ACE {seed}": run for seed, run in zip(SEEDS, runs, strict=True)})

    def against_choco() -> Iterator[tuple[object, ...]]:
        for file, run in zip(listed, pool.map(partial(xcsp.choco, limit=limit), listed), strict=True):
            yield row(file, "Choco", {"Choco": run})

    target("the official checker accepts a right solution and refuses wrong ones", xcsp.checker_discerns())
    xcsp.warm_up()
    print()
    with ThreadPoolExecutor(WORKERS) as pool:
        table(("file", "sense", "salsa", *(f"ACE, seed {seed}" for seed in SEEDS), "verdict"), against_ace())
        table(("file", "sense", "salsa", "Choco", "verdict"), against_choco())
    troubles = [f"{xcsp.short_name(file)}: {runs['salsa']}" for file, runs in outcomes.items() if runs["salsa"].trouble]
    solved = sum(runs["salsa"].has_solution for runs in outcomes.values())
    target_none(f"all {len(listed)} files are read, and each solution passes the checker: {solved} passed", troubles)
    target_none("no solution refutes a proof or a bound", conflicts)
    for peer in verdicts:
        target_wins(peer, limit, verdicts[peer])


def _listed_outcomes(row: dict[str, str]) -> dict[str, Outcome]:
    earlier = {
        "ACE as listed": ("optimal" if row["ace_proved"] else "feasible", row["ace_30s"]),
        "Choco as listed": ("feasible", row["choco_30s"]),
    }
    return {who: Outcome(status, int(value)) for who, (status, value) in earlier.items() if value}


def _checked_salsa(file: Path, limit: int) -> Outcome:
    with tempfile.TemporaryDirectory() as folder:
        solution = Path(folder, "solution.xml")
        result, done = xcsp.run_salsa("auto", file, limit, limit + xcsp.SECONDS_TO_START, "--out", solution)
        if done.trouble:
            return Outcome(trouble=done.trouble)
        ours = Outcome(result["status"], result["objective"], result["bound"])
        if ours.has_solution and (objection := xcsp.objection(file, solution, ours.objective)):
            return Outcome(trouble=f"claimed {ours}; {objection}")
    return ours
