"""Plugins from files and from other packages, sound or broken."""

import json
import os
import pickle
import shutil
import subprocess
import sys

import pytest

import salsa
from salsa.plugin.discovery import load_problem
from tests.support.tiny import PLAIN_TSP, PLUGIN, write_cities

SOUND = f"""
from salsa.plugin.discovery import load_problem
Tsp = type(load_problem({str(PLAIN_TSP)!r}))
"""
BROKEN = {
    "absent": ("", "ModuleNotFoundError"),
    "misspelt": ("def (", "SyntaxError"),
    "raising": ("print('hello')\n1 / 0", "ZeroDivisionError: division by zero (", "raising.py, line 2)"),
    "leaving": ("raise SystemExit(3)", "SystemExit"),
    "foreign": ("class Plugin: pass", "Plugin is not a subclass of salsa.plugin.Problem"),
    "unfinished": ("from salsa.plugin import Problem\nclass Plugin(Problem): pass", "abstract"),
}
NOSY = SOUND + "class Plugin(Tsp):\n    def recognises(self, path): raise OSError('no')"
GREEDY = SOUND + "class Plugin(Tsp):\n    def recognises(self, path): return path.name != 'cities'"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The command, with all of the above installed, and a package that claims a bundled name."""
    site = tmp_path_factory.mktemp("site")
    sources = {name: source for name, (source, *_) in BROKEN.items()} | {"nosy": NOSY, "greedy": GREEDY}
    for name, source in sources.items():
        if source:
            (site / f"{name}.py").write_text(source)
    shutil.copytree(PLUGIN / "salsa_tsp", site / "salsa_tsp")
    entries = [
        *(f"{name} = {name}:Plugin" for name in sources),
        "satellite = raising:Plugin",
        "Tsp = salsa_tsp.plain:Tsp",
    ]
    for package, lines in (("others", entries), ("damaged", ["no equals sign"])):
        (site / f"{package}-1.dist-info").mkdir()
        (site / f"{package}-1.dist-info" / "METADATA").write_text(f"Name: {package}\nVersion: 1\n")
        (site / f"{package}-1.dist-info" / "entry_points.txt").write_text("\n".join(["[salsa.problems]", *lines]))

    def run(*words):
        command, environment = [sys.executable, "-m", "salsa", *map(str, words)], os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(command, capture_output=True, text=True, check=False, env=environment)

    return run


def test_broken_plugins_leave_the_others_working(run, example, tmp_path):
    done = run("run", "LDS(insert,0,0,100)", example, "--json", "--quiet")
    assert (json.loads(done.stdout)["problem"], done.stderr) == ("satellite", "")
    write_cities(tmp_path / "cities", seed=0)
    toured = json.loads(run("run", "DFS()", tmp_path / "cities", "--json").stdout)
    assert (toured["problem"], toured["status"]) == ("tsp", "optimal")  # Routing knows the file too, but gives way.
    listing = " ".join(run("describe").stdout.split())
    assert "the leaving plugin of others is broken" in listing
    assert "shortest round trip" in listing and "agile satellite" in listing


def test_a_broken_plugin_is_named_where_it_may_matter(run, tmp_path):
    (tmp_path / "cities").write_text("unknown")
    faults = run("run", "auto", tmp_path / "cities").stderr.splitlines()
    for name, (_, *causes) in BROKEN.items():
        (fault,) = (line for line in faults if f"the {name} plugin of others is broken" in line)
        assert all(cause in fault for cause in causes)
    assert any("the nosy plugin's `recognises` is broken: OSError" in line for line in faults)
    done = run("run", "auto", tmp_path / "cities", "--problem", "leaving")
    assert (done.returncode, done.stderr.startswith("error: the leaving plugin")) == (2, True)


@pytest.mark.parametrize(
    ("source", "suffix", "message"),
    [
        ("x = 1", "", "defines no subclass"),
        ("import nothing_like_it", "", r"ModuleNotFoundError: .*mine.py, line 1\)"),
        (SOUND + "class A(Tsp): pass\nclass B(Tsp): pass", "", r"several problems; name one, as in .*mine.py:A or"),
        (SOUND + "class Mine(Tsp): pass", ":Mien", "did you mean Mine"),
        (SOUND + "class Mine(Tsp.__base__): name = 'mine'", "", "Mine does not set maximise, models"),
    ],
    ids=["none", "import", "two", "misspelt", "incomplete"],
)
def test_a_fault_in_a_plugins_file_is_named(source, suffix, message, tmp_path, example):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(salsa.InputError, match=message):
        salsa.read(example, f"{tmp_path}/mine.py{suffix}")


def test_a_file_may_have_any_name_and_use_its_neighbours(tmp_path):
    """Here it has the name of one of Python's modules. The lab's processes must find it too."""
    (folder := tmp_path / "my plugins v1.0").mkdir()
    (folder / "neighbour_of_json.py").write_text(SOUND)
    (folder / "json.py").write_text(
        "import json, neighbour_of_json\nclass Mine(neighbour_of_json.Tsp): dumps = json.dumps"
    )
    write_cities(tmp_path / "cities", seed=0)
    instance = pickle.loads(pickle.dumps(salsa.read(tmp_path / "cities", folder / "json.py")))
    (record,) = salsa.bench(["DFS()"], [tmp_path / "cities"], problem=f"{folder}/json.py:Mine", seeds=1).runs
    assert (record.status, record.objective) == ("optimal", salsa.solve("DFS()", instance).objective)


def test_no_output_replaces_the_plugin(run, tmp_path):
    (tmp_path / "mine.py").write_text(SOUND + "class Mine(Tsp): pass")
    write_cities(tmp_path / "cities", seed=0)
    done = run("run", "DFS()", tmp_path / "cities", "--problem", tmp_path / "mine.py", "--out", tmp_path / "mine.py")
    assert "--out would overwrite the plugin" in done.stderr


def test_one_plugins_neighbour_never_stands_in_for_anothers(tmp_path):
    for name in ("old", "new"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "twin_helper.py").write_text(SOUND)
        (tmp_path / name / "mine.py").write_text("import twin_helper\nclass Mine(twin_helper.Tsp): pass\nAlias = Mine")
    assert load_problem(str(tmp_path / "old" / "mine.py")).name == "tsp"
    with pytest.raises(salsa.InputError, match=r"write `from \. import twin_helper`"):
        load_problem(str(tmp_path / "new" / "mine.py"))
