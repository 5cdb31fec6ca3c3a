"""The finding of Otten, Grönkvist and Dubhashi: random search has a long tail, and restarts cut it off."""

from itertools import count, product
from statistics import mean

import salsa
from benchmarks.common import experiment, table, target
from salsa.problems.tail import Tail
from salsa.problems.tail.airline import Airline
from salsa.problems.tail.generate import GeneratorOptions, generate

SEARCH = "DFS(TIES(min_size),BIASED(0.3))"
SEEDS = 200
# For each shape: the generator's share of restricted flights, and the seeds for each way to restart.
SHAPES = {"1d30v": (0.3, 100), "3d74v": (0.03, 40)}
GIVE_UP = 3000
MARKS = (10, 20, 50, 100, 300, 1000, GIVE_UP)
CUTOFFS = (10, 30, 100, 300)
SCHEDULES = {"constant": "CONSTANT({})", "Luby": "LUBY({})", "geometric, 1.2": "GEOMETRIC({},1.2)"}


def instance(shape: str, number: int) -> salsa.Instance:
    options = GeneratorOptions(shape=shape, restricted=SHAPES[shape][0], costs=False)
    return salsa.Instance(Tail(), Airline(generate(options, number)))


def runs(shape: str, number: int, terms: list[str], seeds: range) -> list[list[int]]:
    """The backtracks of each term with each seed."""
    limited = [f"RESTART(CONSTANT({GIVE_UP}), {term}, times=1)" for term in terms]
    cells = experiment(limited, {shape: instance(shape, number)}, seeds=seeds, time_limit=600)[shape]
    return [[run.backtracks for run in cell] for cell in cells.values()]


def first_that_thrashes(shape: str) -> int:
    """The generator's first seed on which a quarter to three quarters of some trial runs get stuck."""
    trials = range(1000, 1012)
    return next(n for n in count() if 3 <= runs(shape, n, [SEARCH], trials)[0].count(GIVE_UP) <= 9)


def _mean(counts: list[int]) -> str:
    return f"{'≥ ' * (GIVE_UP in counts)}{mean(counts):.0f}"


def restarts() -> None:
    numbers = {shape: first_that_thrashes(shape) for shape in SHAPES}
    plain = {shape: runs(shape, number, [SEARCH], range(SEEDS))[0] for shape, number in numbers.items()}
    table(
        ("instance", *(f"{mark:,}" for mark in MARKS), "mean"),
        [
            (
                f"{shape}, seed {numbers[shape]}",
                *(f"{mean(n < mark for n in counts):.0%}" for mark in MARKS),
                _mean(counts),
            )
            for shape, counts in plain.items()
        ],
    )
    rows, gains = [], []
    for (shape, number), (name, schedule) in product(numbers.items(), SCHEDULES.items()):
        terms = [
            f"RESTART({schedule.format(c)}, {SEARCH}, memory={memory})" for c in CUTOFFS for memory in (False, True)
        ]
        counts = runs(shape, number, terms, range(SHAPES[shape][1]))
        rows.append(
            (shape, name, *(f"{_mean(a)} / {_mean(b)}" for a, b in zip(counts[::2], counts[1::2], strict=True)))
        )
        gains.append(mean(plain[shape]) / min(map(mean, counts)))
    table(("instance", "schedule", *map(str, CUTOFFS)), rows)
    target(f"at its best cutoff each schedule saves backtracks: at least {min(gains):.0f}x", min(gains) > 1)
