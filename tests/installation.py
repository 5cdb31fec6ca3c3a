"""Installs salsa as a stranger would, and runs each problem there. `make test-install` runs it; pytest does not."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROBLEMS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]["salsa.problems"]
WAYS = ("wheel", "sdist", "git")
# Root may write anywhere, unless it gives that right up.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
LITTER = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")


def call(*words, **how):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False, **how)
    assert done.returncode == 0, f"{' '.join(done.args)} ended with {done.returncode}:\n{done.stdout}{done.stderr}"
    return done


def requirement(way, folder):
    """What to give to pip. The wheel is built from the sdist, so that one lacks nothing either."""
    if way == "git":
        return f"git+{ROOT.as_uri()}"
    shutil.copytree(ROOT, folder / "source", ignore=LITTER)
    call(sys.executable, "-m", "build", "--outdir", folder / "dist", folder / "source")
    shutil.rmtree(folder / "source")
    return next((folder / "dist").glob("*.whl" if way == "wheel" else "*.tar.gz"))


def try_problem(name, instance, salsa, how):
    """Two first runs at once, and then one that must find their machine code."""
    settings = "--time-limit", "1", "--clock", "work", "--json"
    commands = [[*salsa, "run", "auto", instance, *settings, "--out", f"{name}{number}"] for number in range(3)]
    first = [
        subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **how)
        for words in commands[:2]
    ]
    outputs = [process.communicate() for process in first]
    assert [process.returncode for process in first] == [0, 0], outputs
    later = call(*commands[2], **how)
    assert any("Compiling" in progress for _, progress in outputs) and "Compiling" not in later.stderr
    for number, output in enumerate([*(output for output, _ in outputs), later.stdout]):
        result = json.loads(output)
        checked = json.loads(call(*salsa, "check", instance, f"{name}{number}", "--json", **how).stdout)
        assert (result["problem"], checked) == (name, {"valid": True, "objective": result["objective"]})
    print(f"  {name}: {result['status']}", flush=True)


def try_minizinc(salsa, how):
    """The library is installed with the package, and the driver finds both without the PATH's help."""
    configuration = call(*salsa, "minizinc", **how).stdout.strip()
    library = Path(json.loads(Path(configuration).read_text())["mznlib"])
    assert library.is_relative_to(salsa[-1].resolve().parent.parent) and (library / "redefinitions.mzn").is_file()
    if shutil.which("minizinc"):
        model = 'include "circuit.mzn"; array[1..3] of var 1..3: x; constraint circuit(x); solve maximize x[1];'
        (how["cwd"] / "model.mzn").write_text(model)
        output = call(*UNPRIVILEGED, "minizinc", "--solver", configuration, "model.mzn", **how).stdout
        assert "[3, 1, 2]" in output and output.endswith("==========\n"), output
        print("  minizinc: optimal", flush=True)


def try_way(way, folder):
    programs, home = folder / "environment" / "bin", folder / "home"
    call(sys.executable, "-m", "venv", programs.parent)
    shutil.copytree(ROOT / "examples" / "plugin", folder / "plugin", ignore=LITTER)
    for package in (requirement(way, folder), folder / "plugin"):
        call(programs / "pip", "install", package, cwd=folder)
    home.mkdir()
    how = {"cwd": home, "env": {"PATH": os.environ["PATH"], "HOME": str(home)}}
    salsa = [*UNPRIVILEGED, programs / "salsa"]
    call("chmod", "-R", "a-w", programs.parent)
    try:
        probe = [*UNPRIVILEGED, "touch", next(programs.parent.glob("lib/*/site-packages/salsa")) / "probe"]
        assert b"Permission denied" in subprocess.run(probe, capture_output=True, check=False, **how).stderr
        for name in PROBLEMS:
            call(*salsa, "generate", name, name, **how)
            try_problem(name, name, salsa, how)
        try_problem("tsp", folder / "plugin" / "grid200.tsp", salsa, how)
        try_minizinc(salsa, how)
    finally:
        call("chmod", "-R", "u+w", programs.parent)


if __name__ == "__main__":
    for way in sys.argv[1:] or WAYS:
        if way not in WAYS:
            sys.exit(f"choose from {', '.join(WAYS)}, not {way}")
        print(f"From {way}:", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            try_way(way, Path(scratch))
