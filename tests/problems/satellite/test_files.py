import contextlib
import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import salsa
from salsa.problems.satellite import roadef

# A polygon of two strips, then a stereo target.
TEXT = """\
1 2 3 0 0
2 4
0 0 0
7 1000 100 2 0
8 2000 10 0 1
1 7 0 0
0 0
50 4
0 0 0 30
10000 0 0 30
2 7 0 0
0 0
20 4
10000 0 0 12
20000 0 0 12
3 8 0 4
0 0
10 2
0 0 40 50
5000 0 40 50
4 8 0 3
0 0
10 2
0 0 80 90
5000 0 80 90
"""


def read(folder, text=TEXT, encoding="utf-8", **options):
    (folder / "pass").write_bytes(text.encode(encoding))
    return salsa.read(folder / "pass", options=options)


def with_line(number, line):
    lines = TEXT.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("plan", "gain"),
    [([], 0), ([(2, 0)], 5000), ([(1, 1)], 20_000), ([(1, 0), (2, 0)], 40_000), ([(3, 1), (4, 1)], 40_000)],
)
def test_gains(tmp_path, plan, gain):
    assert salsa.check(read(tmp_path), plan) == gain


@pytest.mark.parametrize(
    ("plan", "rule"),
    [
        ([(1, 0), (1, 1)], "acquired twice"),
        ([(3, 0)], "needs its twin 4"),
        ([(3, 0), (4, 1)], "in the same direction"),
        ([(4, 0), (3, 0)], "strip 3 .* must start by 48"),
        ([(9, 0)], "no strip 9"),
    ],
)
def test_broken_rules(tmp_path, plan, rule):
    with pytest.raises(salsa.InvalidSolution, match=rule):
        salsa.check(read(tmp_path), plan)


def test_the_transition_follows_the_options(tmp_path):
    plan = [(1, 1), (2, 1)]
    turning = 2 * math.atan(20_000 / (2 * 500_000)) / 0.04
    for margin, outcome in ((-1e-6, contextlib.nullcontext()), (1e-6, pytest.raises(salsa.InvalidSolution))):
        with outcome:
            salsa.check(read(tmp_path, altitude=500, slew_rate=0.04, settle_time=4 - turning + margin), plan)


def test_a_window_that_is_met_exactly_is_used(tmp_path):
    instance = read(tmp_path, with_line(14, "10000 0 6.5 6.5"))
    for term in ("exact", "auto", "LDS(insert,0,2,0)"):
        assert salsa.solve(term, instance, time_limit=1, clock="work").objective == 80_000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", " \t\n\n"])
def test_files_as_people_save_them(tmp_path, encoding, ending):
    assert read(tmp_path, TEXT.replace("\n", ending), encoding).data == read(tmp_path).data


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[: TEXT.index("4 8 0 3")], ":20: the file ends before strip 4; line 2 announces 2 requests and 4"),
        (TEXT[:-5], ":25: end 1 of strip 4 needs 4 values"),
        (with_line(2, "3 4"), ":6: request 3 needs 5 values"),
        (with_line(2, "1 4"), ":5: strip 1 needs 4 values"),
        (with_line(2, "2 3"), ":21: the file should end before this line"),
        (with_line(2, "2 999999999999"), ":25: the file ends before strip 5"),
        (with_line(4, "7 1000 0 2 0"), ":4: the request's surface must be from"),
        (with_line(4, "7 1000 100 1 0"), ":4: the request's type must be 0 or 2, not '1'"),
        (with_line(5, "7 2000 10 0 1"), ":5: request 7 is listed twice"),
        (with_line(6, "1 9 0 0"), ":6: strip 1 belongs to request 9, which is not listed"),
        (with_line(8, "nan 4"), ":8: the strip's surface must be a number, not 'nan'"),
        (with_line(8, "50 -4"), ":8: the duration must be from 0"),
        (with_line(8, "50,5 4"), ":8: the strip's surface must be a number, not '50,5' (write decimals"),
        (with_line(9, "0 0 0 1e999"), ":9: the latest time must be from"),
        (with_line(11, "1 7 0 0"), ":11: strip 1 is listed twice"),
        (with_line(16, "3 8 0 99"), ":16: strip 3 has the unknown twin 99"),
        (with_line(21, "4 8 0 99"), ":21: strip 4 has the unknown twin 99"),
        (with_line(16, "3 8 0 3"), ":16: strip 3 is its own twin"),
        (with_line(21, "4 8 0 0"), ":16: strip 3 has the twin 4, whose own twin is none"),
        (with_line(21, "4 7 0 3"), ":16: strip 3 and its twin 4 belong to different requests"),
    ],
    ids=lambda value: value if value.startswith(":") else "",
)
def test_a_broken_instance_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(salsa.InputError, match=re.escape("pass" + message)):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9 9 9\n0\n", ":1: this is a solution of instance 9_9_9, not of 1_2_3"),
        ("1 2 3\n2\n1 0\n", ":3: the file ends before acquisition 2"),
        ("1 2 3\n1\n1 0\n2 0\n", ":4: the file should end"),
        ("1 2 3\n1\n5 0\n", ":3: the instance has no strip 5"),
        ("1 2 3\n1\n1 2\n", ":3: the direction must be 0 or 1"),
        ("", ":1: the file ends before a solution's header"),
    ],
)
def test_a_broken_solution_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "plan").write_text(text)
    with pytest.raises(salsa.InputError, match=re.escape("plan" + message)):
        salsa.read_solution(tmp_path / "plan", read(tmp_path))


def test_a_solution_is_written_in_the_challenges_format(tmp_path):
    instance = read(tmp_path)
    salsa.write_solution(tmp_path / "plan", instance, [(1, 0), (2, 0)])
    assert (tmp_path / "plan").read_bytes() == b"1 2 3\n2\n1 0\n2 0\n"
    assert salsa.read_solution(tmp_path / "plan", instance) == ((1, 0), (2, 0))


WORDS = st.sampled_from(["", "0", "1", "2", "4", "8", "-3", "0.001", "1e12", "-1e12", "x", "inf", "\n"])


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(0, len(TEXT.split()) - 1), WORDS), min_size=1, max_size=3))
def test_a_damaged_instance_is_refused_or_solved(tmp_path_factory, edits):
    pieces = re.split(r"(\s)", TEXT)
    for position, word in edits:
        pieces[2 * position] = word
    try:
        instance = read(tmp_path_factory.getbasetemp(), "".join(pieces))
    except salsa.InputError as error:
        assert re.search(r"pass:\d+: ", str(error))
    else:
        proved = salsa.solve("exact", instance)
        term = "DO(LDS(insert,0,1,0),LOOP(9,THEN(LNS(run_rival,2,50,DFS(insert)),LNS(rival,3,50,DFS()))))"
        assert proved.status == "optimal"
        assert salsa.solve(term, instance).objective <= proved.objective * (1 + 1e-9) + 1


@pytest.mark.parametrize("strips", [0, 1, 2, 57])
def test_generated_instances_have_the_size_asked_for_and_read_back(tmp_path, strips):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        salsa.generate("satellite", tmp_path / name, {"strips": strips, "stereo": 0.5}, seed)
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text() != (tmp_path / "c").read_text()
    track = salsa.read(tmp_path / "a").data.track
    roadef.write_instance(track, tmp_path / "b")
    assert (len(track.strips), salsa.read(tmp_path / "b").data.track) == (strips, track)
