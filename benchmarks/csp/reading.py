"""What comes before the search: compiling, once for all models, and reading a large FlatZinc file.

Each time is that of a whole fresh process, Python's start and imports included.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.common import MEASURE, SALSA, target
from benchmarks.csp.flatzinc import generate
from benchmarks.csp.processes import Finished, execute
from benchmarks.csp.xcsp import FOLDER, SECONDS_TO_COMPILE

SECONDS_TO_READ = 60
READ = "import sys, salsa; salsa.read(sys.argv[1])"


def reading() -> None:
    with tempfile.TemporaryDirectory() as folder:
        cache, small, large = Path(folder, "cache"), Path(folder, "small.fzn"), Path(folder, "large.fzn")
        first = _run(FOLDER / "small" / "GolombRuler-8.xml.lzma", cache)
        figure = first.trouble or f"{first.seconds:.1f} s"
        target(f"the first run, with compilation, within 60 s: {figure}", not first.trouble and first.seconds <= 60)
        generate(small, 20_000)
        for model in (FOLDER / "small" / "Rcpsp-Rcpsp_j30-01-01.xml.lzma", small):
            _compiles_nothing(model, cache)
        generate(large, 20_000_000)
        _read(large, cache)


def _run(model: Path, cache: Path) -> Finished:
    words = [SALSA, "run", "auto", model, "--time-limit", 1, "--json"]
    return execute(words, SECONDS_TO_COMPILE, variables={"SALSA_CACHE": str(cache)})


def _compiles_nothing(model: Path, cache: Path) -> None:
    before = _entries(cache)
    done = _run(model, cache)
    new = _entries(cache) - before
    figure = done.trouble or f"{len(new)} new entries in the cache, {done.seconds:.1f} s"
    target(f"then {model.name} compiles nothing: {figure}", bool(before) and not (done.trouble or new))


def _entries(cache: Path) -> set[tuple[Path, int]]:
    """The lock file is empty."""
    return {(file, file.stat().st_mtime_ns) for file in cache.rglob("*") if file.is_file() and file.stat().st_size}


def _read(file: Path, cache: Path) -> None:
    words = [sys.executable, "-c", MEASURE, sys.executable, "-c", READ, file]
    done = execute(words, SECONDS_TO_READ, variables={"SALSA_CACHE": str(cache)})
    subject = f"{file.stat().st_size / 1e6:.1f} MB of FlatZinc read"
    if done.trouble:
        target(f"{subject}: {done.trouble}", False)
        return
    seconds, megabytes = map(float, done.output.split()[-2:])
    target(f"{subject} within 10 s: {seconds:.1f} s", seconds <= 10)
    target(f"{subject} within 1.5 GB: {megabytes:.0f} MB", megabytes <= 1500)
