"""salsa against Gecode, two threads each, on problems of the MiniZinc Challenge.

SALSA_CHALLENGE names a folder laid out as github.com/MiniZinc/mzn-challenge. `challenge.csv` lists the instances, with
the best objective and the status that the Challenge's entrants reached in 20 minutes. Those are taken from
github.com/MiniZinc/minizinc.github.io, `public/challenge/<year>/results.json`.

The instances were chosen before any measurement, by this rule. Go back by year from 2021, the last for which we had
both models and results. Take the problems in alphabetical order, each name once, with its first instance in sorted
order. Keep one if we have its files, MiniZinc 2.6.4 flattens it for Gecode within 20 s and without float variables,
and Gecode 6.2 accepts it. The first 20 are these. The next 10 were set aside for tuning.

Each solver's limit starts after flattening, and both may follow the model's search annotation. Gecode has its global
constraints: see `configure_gecode`. Each solution of salsa goes back into the model as data, and Gecode must accept it
with the same objective; one that fails counts as none. Gecode learns no clauses. Solvers that do, such as CP-SAT and
Chuffed, prove more than either of these two.
"""

import csv
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import SALSA, WORKERS, table
from benchmarks.csp import minizinc, xcsp
from benchmarks.csp.outcomes import Outcome, contradictions, target_none, target_wins, verdict
from benchmarks.csp.processes import execute

LISTING = Path(__file__).with_suffix(".csv")


def challenge(limit: int = 30, only: str = "", listing: str | Path = LISTING) -> None:
    """`only` is a regular expression that picks problems by name."""
    with Path(listing).open() as file:
        problems = [row for row in csv.DictReader(file) if re.search(only, row["name"])]
    if reason := _obstacle(problems):
        print(f"Skipped: {reason}.")
        return
    verdicts: list[str] = []
    wrong: list[str] = []
    troubles: list[str] = []

    def rows(salsa: Path, gecode: Path) -> Iterator[tuple[object, ...]]:
        for problem in problems:
            name, sense, files = problem["name"], problem["sense"], _files(problem)
            published = Outcome(problem["status"], int(problem["best"]) if problem["best"] else None)
            ours, solution = minizinc.solve(salsa, files, limit, WORKERS)
            theirs, _ = minizinc.solve(gecode, files, limit, WORKERS)
            found = contradictions(sense, {"salsa": ours, "Gecode": theirs, "the Challenge": published}, "salsa")
            objection = ours.has_solution and minizinc.objection(gecode, files, solution, ours.objective)
            found += [objection] if objection else []
            wrong.extend(f"{name}: {text}" for text in found)
            troubles.extend([f"{name}: {ours.trouble}"] if ours.trouble else [])
            verdicts.append(verdict(sense, Outcome() if objection else ours, theirs))
            yield name, sense, published, ours, theirs, "; ".join([verdicts[-1], *found])

    configured = execute([SALSA, "minizinc"], xcsp.SECONDS_TO_START)
    if configured.trouble:
        target_none("`salsa minizinc` gives a solver configuration", [configured.trouble])
        return
    xcsp.warm_up()
    with tempfile.TemporaryDirectory() as folder:
        solvers = Path(configured.output.strip()), minizinc.configure_gecode(Path(folder))
        table(("problem", "sense", "published", "salsa", "Gecode", "verdict"), rows(*solvers))
    target_none(f"salsa runs on all {len(problems)} problems", troubles)
    target_none("no wrong answer", wrong)
    target_wins("Gecode", limit, verdicts)


def _files(problem: dict[str, str]) -> list[Path]:
    return [Path(os.environ["SALSA_CHALLENGE"], problem[part]) for part in ("model", "data") if problem[part]]


def _obstacle(problems: list[dict[str, str]]) -> str:
    if not os.environ.get("SALSA_CHALLENGE"):
        return "set SALSA_CHALLENGE to a copy of github.com/MiniZinc/mzn-challenge"
    if not (shutil.which("minizinc") and shutil.which("fzn-gecode")):
        return "MiniZinc or Gecode is absent. On Debian, install minizinc"
    return next((f"{file} is absent" for problem in problems for file in _files(problem) if not file.exists()), "")
