"""Generated shops and projects."""

import pytest

import salsa
from salsa import InputError
from salsa.problems.scheduling import SchedulingProblem, check
from salsa.problems.scheduling.generate import TINY, GeneratorOptions, generate, with_plan
from salsa.problems.scheduling.instance import Weights
from salsa.problems.scheduling.obstacles import first_obstacle

ALL = {"flexibility": 2, "families": 3, "modes": 2, "breaks": 2, "lags": 0.5, "releases": 0.5, "due": 0.7}
ALL |= {"deadlines": 0.5, "fixed": 0.2, "jobs": 4, "machines": 3, "activities": 12}
CASES = [
    ("a", TINY, False),
    ("a", {"flexibility": 3, "steps": 7}, False),
    ("a", {"kind": "project"}, False),
    ("a", {"format": "tables"}, True),
    ("a.xlsx", {}, False),
    ("a.xlsx", ALL | {"kind": "mixed", "dated": True}, False),
    *(("a", ALL | {"kind": kind, "dated": dated}, True) for kind in ("shop", "project", "mixed") for dated in (0, 1)),
    *(("a", {name: ALL[name]}, True) for name in ("families", "modes", "breaks", "lags", "due", "fixed")),
]


@pytest.mark.parametrize(("name", "options", "is_folder"), CASES)
def test_it_reads_back_equal(name, options, is_folder, tmp_path):
    salsa.generate(SchedulingProblem(), tmp_path / name, options, seed=3)
    assert (tmp_path / name).is_dir() == is_folder
    assert SchedulingProblem().recognises(tmp_path / name)
    made = generate(GeneratorOptions(**options | ({"format": "tables"} if "." in name else {})), 3)
    assert salsa.read(tmp_path / name, SchedulingProblem()).data.workload == made


@pytest.mark.parametrize("kind", ["shop", "project", "mixed"])
def test_the_plan_that_it_is_made_around_is_valid(kind):
    for seed in range(25):
        workload, plan = with_plan(GeneratorOptions(kind=kind, dated=seed % 2, longest=1 + seed, **ALL), seed)
        assert check.cost(workload, plan) >= 0
        assert first_obstacle(workload) is None


def test_a_shop_with_setups_breaks_and_tardiness():
    options = GeneratorOptions(jobs=30, machines=10, families=5, breaks=3, due=1)
    shop = generate(options, 1)
    assert (len(shop.tasks), shop.weights, len(shop.setups)) == (300, Weights(makespan=0, tardiness=1), 1)
    assert all(machine.breaks for machine in shop.machines)
    assert len({task.weight for task in shop.tasks if task.due is not None}) > 1
    assert shop == generate(options, 1) != generate(options, 2)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a", {"jobs": 100_000}, "more than 100,000 tasks"),
        ("a", {"format": "jobshop", "breaks": 1}, "cannot hold breaks"),
        ("a.xlsx", {"format": "jobshop"}, "a workbook holds tables"),
    ],
)
def test_what_cannot_be_made_is_refused(name, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        salsa.generate(SchedulingProblem(), tmp_path / name, options)
