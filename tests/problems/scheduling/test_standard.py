"""Job shops, FJSPLIB, PSPLIB and Patterson files."""

import csv
import gzip
import random
import runpy

import attrs
import pytest

from salsa import InputError
from salsa.plugin.discovery import installed, load_problem
from salsa.problems.scheduling import standard
from salsa.problems.scheduling.check import cost
from salsa.problems.scheduling.instance import Mode, Placement
from salsa.problems.scheduling.options import Options
from salsa.problems.scheduling.plans import write_plan

JOBSHOP = "2 3\n0 5 1 6 2 7\n2 8 0 9 1 10\n"
ORLIB = f" +++++++\n\n instance tiny\n\n +++++++\n a 2x3 shop\n{JOBSHOP} +++++++\n +++ EOF +++\n"
BARE_TAILLARD = "2 3\n5 6 7\n8 9 10\n1 2 3\n3 1 2\n"
TAILLARD = "Nb of jobs, Nb of Machines, Seeds, Bounds\n2 3 11 12 27 27\nTimes\n5 6 7\n8 9 10\nMachines\n1 2 3\n3 1 2\n"
FJSPLIB = "2 3 1.33\n2 2 1 4 3 5 1 2 6\n1 1 3 7\n"
PATTERSON = "4 2\n3 5\n\n0 0 0 2 2\n 3\n4 3 0 1 4\n6 1 5 1 4\n0 0 0 0\n"
PSPLIB = """\
*****
projects : 1
jobs (incl. supersource/sink ): 4
RESOURCES
 - renewable : 2 R
 - nonrenewable : 0 N
 - doubly constrained : 0 D
*****
PROJECT INFORMATION:
pronr. #jobs rel.date duedate tardcost MPM-Time
 1 2 0 9 1 6
*****
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
 1 1 2 2 3
 2 1 1 4
 3 1 1 4
 4 1 0
*****
REQUESTS/DURATIONS:
jobnr. mode duration R 1 R 2
-----
 1 1 0 0 0
 2 1 4 3 0
 3 1 6 1 5
 4 1 0 0 0
*****
RESOURCEAVAILABILITIES:
 R 1 R 2
 3 5
*****
"""
MULTI_MODE = (
    PSPLIB.replace("2 R\n", "1 R\n")
    .replace("0 N", "1 N")
    .replace("R 2", "N 1")
    .replace(" 2 1 1 4", " 2 2 1 4")
    .replace(" 2 1 4 3 0\n", " 2 1 4 3 0\n   2 7 1 2\n")
)
SAMPLES = (JOBSHOP, ORLIB, BARE_TAILLARD, TAILLARD, FJSPLIB, PATTERSON, PSPLIB)


@pytest.fixture
def read(tmp_path):
    def read(text, name="instance", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return standard.read(tmp_path / name, Options(**options))

    return read


def others_that_claim(path):
    return [name for name in installed() if name != "scheduling" and load_problem(name).recognises(path)]


@pytest.mark.parametrize(
    ("text", "machines"),
    [
        (JOBSHOP, "012201"),
        (ORLIB, "012201"),
        (TAILLARD, "123312"),
        (BARE_TAILLARD, "123312"),
        ("2 3\n1 5 2 6 3 7 -1 -1\n3 8 1 9 2 10", "123312"),
    ],
)
def test_job_shops(read, text, machines):
    shop = read(text)
    assert [task.name for task in shop.tasks] == ["J1-O1", "J1-O2", "J1-O3", "J2-O1", "J2-O2", "J2-O3"]
    assert [task.job for task in shop.tasks] == ["J1"] * 3 + ["J2"] * 3
    assert [task.modes for task in shop.tasks] == [
        (Mode(name=name, duration=duration, machine=int(name) - int(machines[0])),)
        for duration, name in enumerate(machines, start=5)
    ]
    assert [machine.name for machine in shop.machines] == list(machines[:3])
    assert shop.precedences == ((0, 1, 0), (1, 2, 0), (3, 4, 0), (4, 5, 0))


@pytest.mark.parametrize("mean", [" 1.33", " 1,33", ""])
def test_flexible_shops(read, mean):
    modes = [[attrs.astuple(mode)[:3] for mode in task.modes] for task in read(FJSPLIB.replace(" 1.33", mean)).tasks]
    assert modes == [[("1", 4, 0), ("3", 5, 2)], [("2", 6, 1)], [("3", 7, 2)]]


def test_projects(read):
    project = read(PATTERSON)
    assert project == read(PSPLIB)
    assert project.tasks[2].name == "3"
    assert project.tasks[2].modes == (Mode(name="1", duration=6, demands=((0, 1), (1, 5))),)
    assert [(one.name, one.capacity) for one in project.resources] == [("R1", 3), ("R2", 5)]
    assert project.precedences == ((0, 1, 0), (0, 2, 0), (1, 3, 0), (2, 3, 0))
    assert {task.release for task in read(PSPLIB.replace("1 2 0 9", "1 2 3 9")).tasks} == {3}


def test_nonrenewable_resources_that_cannot_bind(read):
    project = read(MULTI_MODE.replace(" 3 5\n", " 3 7\n"))
    assert [attrs.astuple(mode)[:2] for mode in project.tasks[1].modes] == [("1", 4), ("2", 7)]
    assert len(project.resources) == 1
    assert "non-renewable resources were ignored" in project.remarks[0]


@pytest.mark.parametrize("text", SAMPLES)
def test_as_people_save_them(read, tmp_path, text):
    plain, commented = read(text), "# größe\n\n" + text.replace("\n", " # a note\r\n").replace(" ", "\t ")
    for content in (text.encode(), gzip.compress(text.encode()), commented.encode("utf-16")):
        assert read(content, "other.txt") == read(content, "misnamed.rcp") == plain
        assert standard.recognises(tmp_path / "other.txt")
        assert not others_that_claim(tmp_path / "other.txt")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "1: the file is empty"),
        ("hello\nworld\n", "1: the file fits none of the formats"),
        (JOBSHOP.replace("2 3", "3 3"), "3: the file ends before job 3 of 3"),
        (JOBSHOP[:-3], "3: job 2 needs pairs"),
        (JOBSHOP.replace(" 9 ", " 9.5 "), "3: a duration of job 2 must be whole"),
        (JOBSHOP.replace(" 9 ", " -9 "), "3: a duration of job 2 must be from 0"),
        (JOBSHOP.replace("2 8", "3 8"), "3: .* both a machine 0 and a machine 3"),
        (JOBSHOP * 2, "4: .* only one instance"),
        ("4 2\n" + "0 5 1 6\n" * 3 + "0 5", "5: .* seems cut off"),
        (ORLIB * 2, "14: the second of 2 instances"),
        (TAILLARD * 3, "9: the second of 3 instances"),
        (TAILLARD.replace("Times", "processing times :"), "3: .* open shops"),
        (BARE_TAILLARD[:-3], "5: the machines of job 2 must be 3 values"),
        (FJSPLIB[:-3], "3: the line ends before operation 1 of job 2"),
        (FJSPLIB.replace("3 7", "4 7"), "3: a machine of operation 1 of job 2 must be from 0 to 3"),
        ("4 2\n3 5\n0 0 0 1 2\n4 3 0 1 3\n6 1 5 1 2\n0 0 0 0\n", "4: .*cycle: '2' before '3' before '2'"),
        (PATTERSON.replace(" 2 2\n", " 3 2\n").replace("\n 3\n", " 3\n"), "4: task 1 announces 3 successors"),
        (PSPLIB.replace(" 3 1 1 4", " 3 1 1 3"), "17: .*cycle: '3' before '3'"),
        (PSPLIB.replace(" 3 1 1 4", " 3 1 1 5"), "17: a successor of task 3 must be from 1 to 4"),
        (PSPLIB.replace(" 3 1 6 1 5\n", ""), "25: mode 1 of task 3 should come next"),
        (PSPLIB.replace("0 D", "1 D"), "7: doubly constrained"),
        (PSPLIB * 2, "33: .* only one instance"),
        (MULTI_MODE, "31: non-renewable .* 7 of N1, which has 5"),
    ],
)
def test_faults(read, text, message):
    with pytest.raises(InputError, match=f"instance:{message}"):
        read(text)


def test_a_short_last_job_may_be_vouched_for(read):
    shop = read("4 2\n" + "0 5 1 6\n" * 3 + "0 5", format="jobshop")
    assert len(shop.tasks) == 7
    assert "instance:5: this job has 1 operations" in shop.remarks[0]


def test_content_that_fits_two_formats(read):
    text = "1 3\n1 2 1 3 2 3\n"
    with pytest.raises(InputError, match="format=jobshop or fjsplib"):
        read(text)
    assert len(read(text, "a.jsp").tasks) == 3
    assert len(read(text, "a.FJS.txt").tasks) == len(read(text, "a.jsp", format="fjsplib").tasks) == 1


@pytest.mark.parametrize("text", SAMPLES)
def test_damage_never_gives_a_traceback(read, text):
    rng, refused = random.Random(1), []
    for _ in range(50):
        at = rng.randrange(len(text))
        try:
            read(
                text[:at]
                + rng.choice(["", "x", "-1", "\n", "9" * 30, " 0 ", "²"])
                + text[at + rng.choice([1, 4, 999]) :]
            )
        except InputError as error:
            refused.append(str(error))
    assert len(refused) > 15
    assert all("instance:" in message for message in refused)


@pytest.mark.parametrize(("text", "format"), [(JOBSHOP, "jobshop"), (FJSPLIB, "fjsplib"), (PSPLIB, "patterson")])
def test_writing(read, tmp_path, text, format):
    workload, path = read(text), tmp_path / "written"
    standard.write(workload, path, format)
    assert standard.read(path, Options()) == workload
    with pytest.raises(InputError, match="cannot hold"):
        standard.write(workload, path, "jobshop" if format != "jobshop" else "patterson")


def test_long_first_lines_are_recognised(tmp_path):
    for text in ("2 3000\n" + "0 5 " * 3000, "2 3 1\n3000 " + "1 2 50 " * 3000):
        (tmp_path / "long").write_text(text)
        assert standard.recognises(tmp_path / "long")


def test_each_public_file_has_one_problem(shared, tmp_path):
    for path in (path for path in (shared / "data").rglob("*") if path.is_file()):
        is_ours = path.parent.name == "scheduling" and path.suffix != ".csv"
        assert standard.recognises(path) == is_ours, path
        if is_ours:
            (tmp_path / "bare").write_bytes(path.read_bytes())
            assert standard.recognises(tmp_path / "bare"), path
            assert not others_that_claim(tmp_path / "bare"), path


def test_public_files_and_plans_agree_with_the_referee(shared, read, tmp_path):
    referee = runpy.run_path(str(shared / "referee" / "scheduling.py"))
    for path in (path for path in (shared / "data" / "scheduling").iterdir() if path.suffix != ".csv"):
        workload, (modes, precedences, capacities) = read(path.read_bytes()), referee["read"](path)
        names = list(workload.numbers)
        assert {(names[one], names[other]) for one, other, _ in workload.precedences} == set(precedences)
        for task in workload.tasks:
            assert [mode.duration for mode in task.modes] == [time for time, _ in modes[task.name].values()]
        if len(names) <= 60:
            plan, now = {}, 0
            for task in (workload.tasks[number] for number in workload.order):
                plan[task.name] = Placement(now, None, task.modes[-1].name)
                now += task.modes[-1].duration
            write_plan(workload, plan, tmp_path / "plan.csv")
            rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
            assert referee["makespan"](modes, precedences, capacities, rows) == cost(workload, plan) == now
