import csv
import pickle
import shutil
import socket
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from sgp4.io import fix_checksum

import salsa
from salsa.lab.plot import plot_run
from salsa.plugin.tables import write_book
from salsa.problems.satellite.tables import accuracy
from salsa.testing import check_plugin, check_proofs
from tests.support import orbits, tracks

EXAMPLES = Path(__file__).parents[3] / "examples"
LINES = orbits.elements()
START = orbits.EPOCH + timedelta(hours=10)
# The elements, and the minutes from their epoch at which a pass of half an hour starts.
PASSES = {
    "sun-synchronous": ({}, 600),
    "north pole": ({"inclination": 90, "anomaly": 300, "motion": 15.2}, 0),
    "south pole": ({"inclination": 91, "anomaly": 120}, 0),
    "antimeridian": ({"inclination": 5, "node": 190, "motion": 15}, 0),
    "low": ({"inclination": 51.6, "motion": 15.8}, 2000),
    "eccentric": ({"inclination": 63.4, "eccentricity": 0.08, "motion": 13}, 10),
}


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(EXAMPLES / "europe", tmp_path / "europe"))


def replace(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new), encoding="utf-8")


def solve(instance):
    return salsa.solve("auto", instance, time_limit=0.1, clock="work", workers=1)


def rows_of(instance, plan, file):
    salsa.write_solution(file, instance, plan)
    with file.open(encoding="utf-8-sig") as text:
        return list(csv.DictReader(text))


@pytest.mark.parametrize("name", PASSES)
def test_windows_are_those_of_a_direct_computation(name, tmp_path):
    (elements, minutes), rng = PASSES[name], np.random.default_rng(1)
    lines, start = orbits.elements(**elements), orbits.EPOCH + timedelta(minutes=minutes)
    points = orbits.near_track(lines, start, np.linspace(0, 1800, 16), 350, rng)
    if "pole" in name:
        points.append((90 if "north" in name else -90, 0))
    if name == "antimeridian":
        points += [(2, 180), (2, -180), (2, 180.5), (2, -179.9)]
    targets = [(f"T{n}", *point, 1, "no", (45, 30, 15, 85)[n % 4]) for n, point in enumerate(points)]
    data = salsa.read(orbits.write_pass(tmp_path, lines, start, 30, targets), options={"dwell": 0}).data

    times, errors = np.arange(0, 1801.0), []
    satellite = orbits.place(lines, start, times)
    for number, (target, *point, _, _, limit) in enumerate(targets, start=1):
        is_up = (satellite - orbits.wgs84.latlon(*point).at(satellite.t)).frame_latlon(orbits.wgs84.latlon(*point))
        seen = times[(orbits.off_nadir(satellite, point) <= limit) & (is_up[0].degrees > 0)]
        assert (target in data.unseen) == (len(seen) == 0)
        if len(seen):
            end = data.track.strips[number].ends[0]
            errors += [end.earliest - seen[0], end.latest - seen[-1]]
    # The direct computation has steps of a second.
    assert len(errors) >= 16 and max(map(abs, errors)) < 1.1
    assert not {f"T{n}" for n in range(16, len(points))} & set(data.unseen)

    # Nothing tears the plane apart: neighbours on the ground are as far apart on it.
    for one, other in pairwise(data.track.strips):
        flat = np.hypot(*np.subtract(*(data.track.strips[number].ends[0][:2] for number in (one, other))))
        true = np.linalg.norm(data.views[one].ends[0] - data.views[other].ends[0])
        assert true > 2e6 or flat == pytest.approx(true, rel=0.015, abs=1)


def test_a_plan_has_the_stated_gains_and_true_times(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(socket, "socket", None)
    monkeypatch.chdir(tmp_path)
    instance = pickle.loads(pickle.dumps(salsa.read(folder)))
    assert list(tmp_path.iterdir()) == [folder]
    result, orders = solve(instance), {view.order.name: view.order for view in instance.data.views.values()}
    rows = rows_of(instance, result.solution, tmp_path / "plan.csv")
    stated = {row[0]: row for name in ("targets", "strips") for row in csv.reader((folder / f"{name}.csv").open())}
    assert sum(float(row["gain"]) for row in rows) == result.objective
    assert {row["view"] for row in rows} == {"", "fore", "aft"} and any(row["direction"] for row in rows)
    sights = []
    for row in rows:
        order = orders[row["name"]]
        gain = float(stated[order.name][5 if order.is_strip else 3])
        assert float(row["gain"]) == (0 if row["view"] == "aft" else gain)
        ends = order.ends[:: -1 if row["direction"] == "reverse" else 1]
        places = [orbits.place(LINES, datetime.fromisoformat(row[column]), 0) for column in ("start", "end")]
        largest = max(map(orbits.off_nadir, places, ends))
        assert largest == pytest.approx(float(row["off_nadir"]), abs=0.06) and largest < order.max_off_nadir + 0.01
        sights.append(list(map(orbits.line_of_sight, places, ends)))
    for name in {row["name"] for row in rows if row["view"]}:
        fore, aft = (sight for sight, row in zip(sights, rows, strict=True) if row["name"] == name)
        assert fore[0].separation_from(aft[1]).degrees > 19

    true = [2.5 + one[1].separation_from(other[0]).radians / 0.05 for one, other in pairwise(sights)]
    turns = list(accuracy.turns(instance.data, result.solution))
    assert [turn.true for turn in turns] == pytest.approx(true, abs=0.1)
    assert f"up to {max(turn.true - turn.allowed for turn in turns):.1f} s; to allow" in result.notes[-1]
    careful = solve(salsa.read(folder, options={"turn_margin": 4}))
    assert "each turn has time enough" in careful.notes[-1]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.txt"])
def test_a_plan_reads_back(folder, tmp_path, name):
    instance = salsa.read(folder, options={"timezone": "+00:00"})
    result = solve(instance)
    salsa.write_solution(tmp_path / name, instance, result.solution)
    assert salsa.read_solution(tmp_path / name, instance) == result.solution
    if name == "plan.xlsx":
        assert [row[0] for row in openpyxl.load_workbook(tmp_path / name)["unseen"].values][1:] == ["Warsaw", "Lisbon"]
    else:
        header, *rows = (tmp_path / name).read_text().splitlines()
        (tmp_path / name).write_text("\n".join([header, *sorted(rows)]))
        assert salsa.read_solution(tmp_path / name, instance) == result.solution


@pytest.mark.parametrize(
    ("rows", "outcome"),
    [
        ("Salzburg", 12.5),
        ("Berlin\nBerlin", 60),
        ("Berlin", r"'Berlin' \(fore view\) needs its twin"),
        ("Rome\nVisby", r"'Visby' .* must start by 10:0\d:\d\d.\d+ UTC"),
        ("Warsaw", "'Warsaw' cannot be seen: it is 2.* degrees off nadir at best"),
        ("Rom", "row 2, column name: 'Rom' is not a known target or strip; did you mean Rome"),
    ],
)
def test_a_list_of_names_is_a_plan(folder, tmp_path, rows, outcome):
    (tmp_path / "plan.csv").write_text(f"name\n{rows}\n")
    instance = salsa.read(folder)
    if isinstance(outcome, str):
        with pytest.raises((salsa.InvalidSolution, salsa.InputError), match=outcome):
            salsa.check(instance, salsa.read_solution(tmp_path / "plan.csv", instance))
    else:
        assert salsa.check(instance, salsa.read_solution(tmp_path / "plan.csv", instance)) == outcome


def test_each_unseen_order_has_its_reason(tmp_path):
    targets = [
        ("aside", 52, 25, 1, "", 20),
        ("far", 52, -40, 1, "", 90),
        ("early", 75, 40, 1, "", ""),
        ("late", 10, 3, 1, "", ""),
        ("narrow", 50.9, 15.5, 1, "yes", 8),
    ]
    instance = salsa.read(orbits.write_pass(tmp_path, LINES, START, 8, targets, [("long", 58, 19, 42, 12, 1, "")]))
    reasons = ("off nadir at best", "below the horizon", "pass starts", "pass ends", "an aft view", "acquisition of 5")
    result = solve(instance)
    assert (result.status, result.objective, result.solution) == ("optimal", 0, ())
    for name, reason in zip(("aside", "far", "early", "late", "narrow", "long"), reasons, strict=True):
        assert any(note.startswith(f"'{name}' cannot be seen") and reason in note for note in result.notes)
    plot_run(result, instance, tmp_path / "plan.svg")


def test_proofs_hold_with_gains_that_are_not_whole(tmp_path):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        points = orbits.near_track(LINES, START, [200] * 4, 200, rng)
        targets = [(f"T{n}", *at, rng.integers(1, 9) / 10, n == seed, 22) for n, at in enumerate(points)]
        instance = salsa.read(orbits.write_pass(tmp_path, LINES, START, 8, targets), options={"dwell": 14})
        plans = tracks.all_plans(instance.data.track)
        check_proofs(instance, plans, seed=seed, terms=4)
        assert salsa.solve("exact", instance).objective == round(max(plans.values()), 1) > 0
    check_plugin("satellite", instance)


def test_other_forms_give_the_same_pass(folder, tmp_path):
    expected = salsa.read(folder).data.track.strips
    tables = {file.stem: list(csv.reader(file.open())) for file in folder.glob("*.csv")}
    write_book(tmp_path / "pass.xlsx", tables | {"TLE": [("Name", "TLE line 1", "TLE line 2"), ("A", *LINES)]})
    assert salsa.read(tmp_path / "pass.xlsx").data.track.strips == expected
    for old, new in (("satellite.tle", "tle.txt"), ("tle.txt", "orbit.txt")):
        (folder / old).rename(folder / new)
        assert (instance := salsa.read(folder)).data.track.strips == expected
        assert folder / new in instance.problem.sources(folder)

    (folder / "pass.csv").unlink()
    older = fix_checksum(LINES[0].replace("26060.0", "26055.0")), LINES[1]
    (folder / "more.tle").write_text("\n".join(["OTHER", *orbits.elements(number=99002, node=10), *older]))
    replace(folder / "targets.csv", "target,latitude,longitude,gain,", "Name,Lat (deg),Lon (°),Value,")
    replace(folder / "targets.csv", "38.72,-9.14", "38.72 N,9.14W")
    replace(folder / "targets.csv", "41.90,12.50", "41°54'N,E 12 30 0")
    options = {"pass_start": "1 March 2026 11:00", "pass_end": "2026-03-01T10:08Z", "timezone": "Europe/Paris"}
    with pytest.raises(salsa.InputError, match="--set satellite=99001"):
        salsa.read(folder, options=options)
    data = salsa.read(folder, options=options | {"satellite": 99001}).data
    assert data.track.strips == expected
    assert {view.order.name: view.order.ends[0] for view in data.views.values()}["Lisbon"] == (38.72, -9.14)


@pytest.mark.parametrize(("title", "cell"), [("seconds", "6"), ("Duration", "6 s"), ("duration (min)", "0.1")])
def test_a_duration_is_in_seconds_unless_it_says_otherwise(folder, title, cell):
    (folder / "targets.csv").write_text(f"target,lat,lon,gain,{title}\nRome,41.9,12.5,1,{cell}\n")
    assert salsa.read(folder).data.track.strips[1].duration == 6


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("targets.csv", "59.33", "95", "targets.csv, row 2, column latitude: '95' is not between -90 and 90"),
        ("targets.csv", "59.33", "95 N", "row 2, column latitude: '95 N' is not between"),
        ("targets.csv", "59.33", "59.33 E", "row 2, column latitude: .* either a sign or N or S"),
        ("targets.csv", "59.33", "59°75'", "not in degrees, minutes and seconds"),
        ("targets.csv", "40,no", "40,maybe", "row 2, column stereo: 'maybe' is neither"),
        ("targets.csv", "Visby", "Rome", "row 21, column target: 'Rome' is there twice"),
        ("strips.csv", "Po delta", "Rome", "row 4, column strip: 'Rome' is also the name of a target"),
        ("satellite.tle", "9997", "9996", "satellite.tle:2: line 1 .* checksum 6, but its digits give 7"),
        ("satellite.tle", "0001000", "0001O00", "satellite.tle:3: .* columns 27 to 34, which is no eccentricity"),
        ("satellite.tle", "   ", " ", "satellite.tle:2: line 1 of the TLE has 67 characters"),
        ("satellite.tle", LINES[1], "", "ends before line 2"),
        ("satellite.tle", LINES[0], "", "satellite.tle:3: line 2 of a TLE must follow"),
        ("satellite.tle", LINES[1], orbits.elements(number=99002)[1], "line 2 is of satellite 99002"),
        ("satellite.tle", LINES[1], orbits.elements(motion=0)[1], "satellite.tle:2: .* impossible"),
        ("satellite.tle", LINES[1], orbits.elements(motion=1.0027)[1], "the model is for low orbits"),
        ("satellite.tle", "\n".join(LINES), "\n".join(orbits.elements(motion=16.4, drag="50000-1")), "has decayed"),
        ("pass.csv", "2026-03", "2026-06", r"satellite.tle:2: the pass is 92.4 days after .* max_tle_age=93"),
        ("pass.csv", "10:08", "09:08", "pass.csv, row 2, column end: .* must be after the start"),
        ("pass.csv", "10:08", "12:08", "by at most 60 minutes"),
        ("pass.csv", "08:00\n", "08:00\n2026-03-02 10:00,\n", "row 3, column start: .* a second pass"),
    ],
)
def test_a_fault_has_its_place_and_cause(folder, file, old, new, message):
    replace(folder / file, old, new)
    with pytest.raises(salsa.InputError, match=message):
        salsa.read(folder)


def test_all_that_is_missing_is_named(folder, monkeypatch):
    assert any("9.4 days after" in note for note in read_at(folder, "2026-03-10 10:00").data.remarks)
    with pytest.raises(salsa.InputError, match="option pass_start: 'soon' is not a date"):
        read_at(folder, "soon")
    for name in ("pass.csv", "satellite.tle"):
        (folder / name).unlink()
    with pytest.raises(salsa.InputError, match=r"no orbit; .*\n.* no time; .* pass_start"):
        salsa.read(folder)
    monkeypatch.setattr("salsa.plugin.extras.find_spec", lambda _: None)
    with pytest.raises(salsa.InputError, match=r"needs skyfield; .* pip install '.\[orbits\]'"):
        salsa.read(folder)


def read_at(folder, start):
    (folder / "pass.csv").write_text("start\n")
    return salsa.read(folder, options={"pass_start": start})


def test_the_plot_names_targets_as_text(folder, tmp_path):
    replace(folder / "targets.csv", "Stockholm", "$x_$")
    instance = salsa.read(folder)
    plot_run(solve(instance), instance, tmp_path / "plan.svg")
    assert all(name in (tmp_path / "plan.svg").read_text() for name in ("$x_$", "Rome"))


@pytest.mark.parametrize("name", ["pass.csv", "targets.csv", "pass.xlsx"])
def test_a_roadef_file_and_its_plan_keep_their_format_under_any_name(tmp_path, name):
    instance = salsa.read(shutil.copy(EXAMPLES / "pass.txt", tmp_path / name), "satellite")
    assert instance.data.track == salsa.read(EXAMPLES / "pass.txt").data.track
    result, file = salsa.solve("greedy", instance), tmp_path / f"plan{Path(name).suffix}"
    salsa.write_solution(file, instance, result.solution)
    lines = [" ".join(map(str, row)) for row in (instance.data.track.label, [len(result.solution)], *result.solution)]
    if file.suffix == ".csv":
        assert file.read_text().splitlines() == lines
    else:
        assert [line for (line,) in openpyxl.load_workbook(file).active.values] == lines
    assert salsa.read_solution(file, instance) == result.solution
    assert isinstance(result.objective, int) and not result.notes
