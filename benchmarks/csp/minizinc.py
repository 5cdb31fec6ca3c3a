"""A solver behind the MiniZinc driver."""

import json
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from benchmarks.csp.outcomes import Outcome
from benchmarks.csp.processes import execute, last_line

NATIVE_GLOBALS = Path(__file__).with_name("native_globals.mzn")
SECONDS_TO_FLATTEN = 90
SECONDS_TO_VERIFY = 20


def configure_gecode(folder: Path) -> Path:
    """A configuration of Debian's Gecode 6.2 with a library that suits Debian's MiniZinc 2.6.

    Gecode's own library is older than the compiler. With it, no model that includes globals.mzn compiles, and
    alldifferent and table are decomposed. Ours attaches Gecode's propagators to the hooks that the compiler now calls.
    """
    solvers = json.loads(subprocess.run(["minizinc", "--solvers-json"], capture_output=True, check=True).stdout)
    gecode = next(solver for solver in solvers if solver["id"] == "org.gecode.gecode")
    directories = json.loads(subprocess.run(["minizinc", "--config-dirs"], capture_output=True, check=True).stdout)
    old, library = Path(directories["mznStdlibDir"], "gecode"), folder / "gecode"
    library.mkdir()
    for file in (NATIVE_GLOBALS, old / "gecode.mzn", *old.glob("redefinitions*.mzn")):
        shutil.copy(file, library)
    for hook in re.findall(r"predicate (fzn_\w+)", NATIVE_GLOBALS.read_text()):
        stem = re.sub(r"(maximum|minimum)_arg", lambda match: f"arg_{match[1][:3]}", hook)
        (library / f"{stem}.mzn").write_text(f'include "{NATIVE_GLOBALS.name}";\n')
    settings = {key: gecode[key] for key in ("name", "version", "executable", "stdFlags")}
    configuration = folder / "gecode.msc"
    configuration.write_text(json.dumps(settings | {"id": "org.gecode.native", "mznlib": str(library)}))
    return configuration


def solve(solver: Path, arguments: Sequence[Path | str], limit: int, threads: int) -> tuple[Outcome, str]:
    """The outcome, and the last solution as a data file's text. The limit starts after flattening."""
    output = ["--output-mode", "dzn", "--output-objective", "--intermediate"]
    words = ["minizinc", "--solver", solver, "-p", threads, "--solver-time-limit", limit * 1000, *output]
    done = execute([*words, *arguments], limit + SECONDS_TO_FLATTEN)
    *solutions, ending = done.output.split("----------\n")
    trouble = done.trouble or (f"error: {last_line(done.errors)}" if "=====ERROR=====" in ending else "")
    if not solutions:
        return Outcome("infeasible" if "=====UNSATISFIABLE=====" in ending else "unknown", trouble=trouble), ""
    line = re.search(r"^_objective = (-?\d+);\n", solutions[-1], re.MULTILINE)
    if not line:
        return Outcome("feasible", trouble=trouble), solutions[-1]
    status = "optimal" if "==========" in ending else "feasible"
    return Outcome(status, int(line[1]), trouble=trouble), solutions[-1].replace(line[0], "")


def objection(gecode: Path, files: Sequence[Path], solution: str, objective: int | None) -> str:
    """What Gecode has against the model with the solution as further data. Empty if nothing."""
    data = gecode.with_name("solution.dzn")
    data.write_text(solution)
    # A solution may list variables that the model defines. The flag turns their values into constraints.
    again, _ = solve(gecode, ["--allow-multiple-assignments", *files, data], SECONDS_TO_VERIFY, threads=1)
    if again.trouble:  # Some models cannot be evaluated once an optional variable is known to be absent.
        stated = gecode.with_name("solution.mzn")
        stated.write_text(re.sub(r"^(?=\w+ =)", "constraint ", solution, flags=re.MULTILINE))
        again, _ = solve(gecode, [*files, stated], SECONDS_TO_VERIFY, threads=1)
    return "" if again.has_solution and again.objective == objective else f"given back to Gecode: {again}"
