"""Tiny instances of each plugin, on which a complete search soon ends."""

import random
import tempfile
from functools import cache
from pathlib import Path

import salsa
from salsa.plugin.discovery import load_problem

PLUGIN = Path(__file__).parent.parent.parent / "examples" / "plugin"
PLAIN_TSP, FAST_TSP = (PLUGIN / "salsa_tsp" / name for name in ("plain.py", "fast.py"))


def write_cities(path, seed, count=7):
    rng = random.Random(seed)
    rows = "".join(f"{city + 1} {rng.randrange(100)} {rng.randrange(100)}\n" for city in range(count))
    path.write_text(f"TYPE: TSP\nDIMENSION: {count}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{rows}EOF\n")


def write_chains(path, seed, count=8):
    rng = random.Random(seed)
    starts = sorted(rng.sample(range(100), count))
    pairs = [(a, b) for a in range(count) for b in range(count) if starts[a] + 5 <= starts[b] and rng.random() < 0.8]
    rows = [
        (count, 70),
        *((start, start + 5) for start in starts),
        *((a + 1, b + 1, rng.randrange(30)) for a, b in pairs),
    ]
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))


# The problem; a function that writes the file, or generator options in place of its `tiny`; and its own options.
KINDS = {
    "satellite": ("satellite", None, {}),
    "tail": ("tail", None, {}),
    "gta": ("gta", None, {}),
    "csp": ("csp", None, {}),
    "general csp": ("csp", None, {"general": True}),
    "partial csp": ("csp", {"variables": 6, "values": 3, "density": 0.8, "tightness": 0.6}, {"partial": True}),
    "sat": ("sat", None, {}),
    "roundrobin": ("roundrobin", None, {}),
    "crew": ("crew", None, {}),
    "chains": ("crew", write_chains, {"crews": 4}),
    "routing": (
        "routing",
        {"visits": 5, "route_size": 3, "windows": 2, "pairs": 0.4, "optional": 0.3, "costs": True},
        {},
    ),
    "vrplib": ("routing", None, {}),
    "scheduling": (
        "scheduling",
        {
            "kind": "mixed",
            "jobs": 2,
            "machines": 2,
            "resources": 1,
            "families": 2,
            "breaks": 1,
            "due": 0.5,
            "dated": True,
        },
        {},
    ),
    "jobshop": ("scheduling", {"jobs": 3, "machines": 2}, {}),
    "fjsplib": ("scheduling", {"jobs": 2, "machines": 3, "flexibility": 2}, {}),
    "patterson": ("scheduling", {"kind": "project", "activities": 6, "resources": 2}, {}),
    "plain tsp": (PLAIN_TSP, write_cities, {}),
    "fast tsp": (FAST_TSP, write_cities, {}),
}


def write_tiny(kind, path, seed=0):
    problem, making, _ = KINDS[kind]
    if callable(making):
        making(path, seed)
    else:
        salsa.generate(problem, path, making or load_problem(problem).tiny, seed)


@cache
def tiny(kind, seed=0):
    problem, _, options = KINDS[kind]
    with tempfile.TemporaryDirectory() as folder:
        write_tiny(kind, Path(folder, f"seed{seed}"), seed)
        return salsa.read(Path(folder, f"seed{seed}"), problem, options)
