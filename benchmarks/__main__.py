import argparse
import platform
import sys
from importlib.metadata import version

from benchmarks import (
    common,
    crew,
    csp,
    engine,
    gta,
    lab,
    plugins,
    roundrobin,
    routing,
    sat,
    satellite,
    scheduling,
    tail,
)

FIGURES = {
    name: figure
    for part in (satellite, tail, gta, csp, roundrobin, sat, crew, routing, scheduling, engine, lab, plugins)
    for name, figure in part.FIGURES.items()
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Print salsa's figures, with their targets.")
    parser.add_argument("figures", nargs="*", metavar="FIGURE", help=f"{', '.join(FIGURES)}; all by default")
    names = parser.parse_args().figures or list(FIGURES)
    if unknown := set(names) - set(FIGURES):
        parser.error(f"unknown figure {unknown.pop()}")
    if not (common.SHARED / "data").is_dir() and (needy := [name for name in names if name not in plugins.FIGURES]):
        print(f"Skipped, as {common.SHARED} is absent: {', '.join(needy)}. Set SALSA_SHARED to the data's folder.")
        names = [name for name in names if name not in needy]
    print(f"Python {platform.python_version()}, Numba {version('numba')}, {platform.machine()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        FIGURES[name]()
    sys.exit(1 if common.missed else 0)


if __name__ == "__main__":
    main()
