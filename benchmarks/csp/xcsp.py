"""salsa, ACE, Choco and the official checker, on an XCSP3 file."""

import csv
import json
import re
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from benchmarks.common import SALSA, SHARED, WORKERS
from benchmarks.csp.outcomes import Outcome
from benchmarks.csp.processes import Finished, execute, last_line

FOLDER = SHARED / "data" / "xcsp3"
SECONDS_TO_START = 30
SECONDS_TO_COMPILE = 180
SECONDS_TO_CHECK = 60
STATUSES = {"OPTIMUM FOUND": "optimal", "UNSATISFIABLE": "infeasible"}
CONTROL = """<instance format="XCSP3" type="COP">
<variables><var id="x"> 0..5 </var><var id="y"> 0..5 </var></variables>
<constraints><intension> lt(x,y) </intension></constraints>
<objectives><minimize> y </minimize></objectives>
</instance>"""


def references(collection: str, only: str) -> list[dict[str, str]]:
    with (FOLDER / collection / "reference.csv").open() as file:
        return [row for row in csv.DictReader(file) if re.search(only, row["file"])]


def short_name(file: Path) -> str:
    return file.name.removesuffix(".xml.lzma")


def run_salsa(term: str, file: Path, limit: int, timeout: float, *flags: object) -> tuple[dict[str, Any], Finished]:
    """What `--json` printed, which is nothing if there was trouble."""
    words = [SALSA, "run", term, file, "--time-limit", limit, "--workers", WORKERS, "--json", *flags]
    done = execute(words, timeout, statuses=(0, 1))
    try:
        return {} if done.trouble else json.loads(done.output), done
    except ValueError:
        return {}, done._replace(trouble=f"no result: {last_line(done.errors)}")


def warm_up() -> None:
    """Compilation has a figure of its own."""
    for term, name in (("auto", "GolombRuler-8"), ("count", "SendMore")):
        run_salsa(term, FOLDER / "small" / f"{name}.xml.lzma", 2, SECONDS_TO_COMPILE)


def has_peers() -> bool:
    return bool(shutil.which("java") and find_spec("pycsp3"))


def ace(file: Path, limit: int, seed: int) -> Outcome:
    """By default ACE picks values at random in every third restart, so the seed changes the search."""
    return _run_peer(["java", "-jar", _jar("ace"), file, f"-t={limit}s", f"-seed={seed}", "-npc"], limit)


def choco(file: Path, limit: int) -> Outcome:
    main = "org.chocosolver.parser.xcsp.ChocoXCSP"
    return _run_peer(["java", "-cp", _jar("choco"), main, file, f"-limit=[{limit}s]", "-f"], limit)


def objection(file: Path, solution: Path, objective: int | None) -> str:
    """What the official checker has against the solution or its objective. Empty if nothing."""
    checker = "org.xcsp.parser.callbacks.SolutionChecker"
    done = execute(["java", "-cp", _jar("ace"), checker, file, solution], SECONDS_TO_CHECK)
    # Its exit status says nothing.
    if accepted := re.search(r"^OK\s+(-?\d+)\s*$", done.output, re.MULTILINE):
        return "" if int(accepted[1]) == objective else f"the checker finds the objective {accepted[1]}"
    reason = re.search(r"Violated.{,100}|Invalid.{,100}", done.output)
    return f"not accepted: {reason[0] if reason else done.trouble or last_line(done.output + done.errors)}"


def checker_discerns() -> bool:
    """It must accept a right solution, and refuse both a broken constraint and a false objective."""
    with tempfile.TemporaryDirectory() as folder:
        file, solution, accepted = Path(folder, "model.xml"), Path(folder, "solution.xml"), []
        file.write_text(CONTROL)
        for values, objective in (("1 2", 2), ("3 2", 2), ("1 2", 1)):
            solution.write_text(f"<instantiation><list> x y </list><values> {values} </values></instantiation>")
            accepted.append(not objection(file, solution, objective))
    return accepted == [True, False, False]


def _jar(solver: str) -> Path:
    """Importing pycsp3 would make it compile the running script as a model."""
    spec = find_spec("pycsp3")
    assert spec and spec.origin
    return max(Path(spec.origin).parent.glob(f"solvers/{solver}/*.jar"))


def _run_peer(words: list[object], limit: int) -> Outcome:
    """A peer that crashes or overruns keeps the last objective that it announced."""
    done = execute(words, limit + SECONDS_TO_START)
    values = re.findall(r"^o (-?[\d,]+)", done.output, re.MULTILINE)
    objective = int(values[-1].replace(",", "")) if values else None
    answer = re.search(r"^s ([A-Z ]*[A-Z])", done.output, re.MULTILINE)
    status = STATUSES.get(answer[1] if answer else "", "feasible" if values else "unknown")
    trouble = done.trouble or ("" if answer else f"no answer: {last_line(done.errors or done.output)}")
    return Outcome(status, objective, trouble=trouble)
