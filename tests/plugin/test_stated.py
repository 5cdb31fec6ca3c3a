import os
import subprocess
import sys
from pathlib import Path

import pytest

import salsa
from salsa import InputError
from salsa.lab.runs.instances import read_instances
from salsa.plugin import Stated
from salsa.testing import check_plugin, check_proofs
from tests.support.packing import Packing, packing

ROOT = Path(__file__).parent.parent.parent
SHOP = """\
import math
from tests.support.packing import Packing

LIMIT = 2

def limit():
    return LIMIT

def read(path, capacity=12, scale: float = 1, most=None):
    "Pack a van."
    van = Packing(capacity, labels="abcdefgh")
    for line in path.read_text().splitlines():
        profit, weight = map(int, line.split())
        van.item(int(scale * profit), weight)

    @van.rule(extra=most or 0)
    def few(load, extra):
        return math.inf if len(load.items) > limit() + extra else 0
    return van
"""


@pytest.fixture
def shop(tmp_path):
    (tmp_path / "data.txt").write_text("9 5\n8 4\n7 4\n4 3\n3 1\n")
    (tmp_path / "shop.py").write_text(SHOP)
    return tmp_path / "shop.py"


def python(*words, cwd, **environment):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([sys.executable, *words], cwd=cwd, env=environment, capture_output=True, text=True)


def digest(given, problem=None, **options):
    return read_instances(given, problem, options)[0].digest


def test_a_model_goes_where_an_instance_does(tmp_path):
    model = packing()
    result = salsa.solve("DFS(profit)", model)
    salsa.write_solution(tmp_path / "plan", model, result)
    assert isinstance(model, Stated)
    assert salsa.check(model, salsa.read_solution(tmp_path / "plan", model)) == result.objective == 22
    assert {proof.objective for proof in check_proofs(model, terms=1)} == {22}
    with pytest.raises(InputError, match="swapped"):
        salsa.solve(model, "auto")
    with pytest.raises(InputError, match="must be an Instance"):
        salsa.solve("auto", Packing)


def test_the_kit_takes_models_and_functions(shop, monkeypatch):
    checked = []
    monkeypatch.setattr("salsa.testing.kit._Trial.run", lambda trial: checked.append(trial.instance.data) or True)
    monkeypatch.setattr("salsa.testing.kit.check_proofs", lambda *_, **__: None)
    check_plugin(packing(), packing())
    check_plugin(shop, shop.with_name("data.txt"), options={"capacity": 7})
    assert [goods.capacity for goods in checked] == [12, 12, 7]


def test_a_bench_runs_models_with_their_rules_and_resumes(tmp_path):
    def models(fee):
        return {"free": packing(), "paid": packing(lambda load: fee * len(load.items))}

    def bench(given):
        heard = []
        salsa.bench("DFS(profit)", given, seeds=1, workers=1, out=tmp_path, on_progress=heard.append)
        return heard[-1].text

    assert bench(models(1)).endswith("0 from the database")
    assert ",18.0," in (tmp_path / "runs.csv").read_text()
    assert bench(list(models(1).values())).endswith("2 from the database")


def test_models_that_differ_in_data_or_rules_are_told_apart():
    def charging(fee):
        return lambda load, a: fee

    def longer():
        model = packing()
        model.item(1, 1)
        return model

    def models():
        rules = [(charging(1), [1]), (charging(2), [1]), (charging(1), [2]), (lambda load, a: 1, [1])]
        return [packing(), longer(), *(packing(function, a=a) for function, a in rules)]

    assert len(set(map(digest, models()))) == 6
    assert list(map(digest, models())) == list(map(digest, models()))


def test_a_model_is_recognised_in_another_process_unless_a_helper_changed(shop):
    script = "from salsa.lab.runs.instances import read_instances as r; print(r('data.txt', 'shop.py', {})[0].digest)"
    found = []
    for number, source in enumerate(("# A comment.\n" + SHOP, SHOP.replace("LIMIT = 2", "LIMIT = 30"))):
        shop.write_text(source)
        found.append(python("-c", script, cwd=shop.parent, PYTHONHASHSEED=str(number)).stdout.strip())
    shop.write_text(SHOP)
    assert digest(shop.with_name("data.txt"), shop) == found[0] != found[1] != ""


def test_a_file_with_a_function_is_a_plugin(shop):
    def command(*words):
        return python("-m", "salsa", *words, cwd=shop.parent)

    done = command("run", "DFS(profit)", "data.txt", "--problem", "shop.py", "--set", "most=1", "--out", "plan")
    assert done.returncode == 0, done.stderr
    checked = command("check", "data.txt", "plan", "--problem", "shop.py:read", "--set", "most=1")
    assert checked.stdout == "valid, objective 21.0\n"
    assert "capacity" in command("describe", "shop.py").stdout
    refused = command("run", "DFS(profit)", "data.txt", "--problem", "shop.py", "--out", "shop.py")
    assert (refused.returncode, shop.read_text()) == (2, SHOP)
    shop.write_text(SHOP.replace("else 0", "else load.items[7]"))
    failed = command("run", "DFS(profit)", "data.txt", "--problem", "shop.py", "--quiet")
    assert failed.returncode == 2
    assert failed.stderr.splitlines()[-1].startswith(f"error: {shop}:18: the rule few raised IndexError")
    assert "Traceback" not in failed.stderr


def test_parameters_are_options(shop):
    given = []

    def model(path, size=1, *, speed: float = 50, Closed=False, limit=None, name: str | None = None, at=Path("a")):
        given.append((path, size, speed, Closed, limit, name, at))
        return packing()

    options = {"size": "-3", "speed": "2.5", "closed": "yes", "limit": "7", "name": "12", "at": "b"}
    assert salsa.read(str(shop), model, options).name == "shop.py"
    salsa.read(shop, model)
    assert given == [(shop, -3, 2.5, True, 7, "12", Path("b")), (shop, 1, 50, False, None, None, Path("a"))]
    for wrong, message in (({"size": "1.5"}, "size must be a whole number, not"), ({"sped": 1}, "did you mean speed")):
        with pytest.raises(InputError, match=message):
            salsa.read(shop, model, wrong)


@pytest.mark.parametrize(
    ("data", "change", "message"),
    [
        ("9 x", ("", ""), r"shop.py:13: ValueError: invalid literal .*data.txt"),
        ("9 -1", ("", ""), r"shop.py:14: a weight must be 0 or more"),
        ("", ("", ""), r"shop.py:19: there is no item"),
        ("9 1", ("return van", "return [van]"), r"shop.py:19: read must return a model, not an object of type list"),
        ("9 1", ("load, extra", "load"), r"shop.py:16: the rule few is given extra"),
        ("9 1", ("capacity=12", "capacity"), r"shop.py:9: read must take the instance's path"),
        ("9 1", ("def read", "def other(x): pass\ndef van"), r"several functions.*shop.py:other or .*shop.py:van"),
    ],
)
def test_a_fault_is_told_with_the_users_line(shop, data, change, message):
    shop.write_text(SHOP.replace(*change))
    shop.with_name("data.txt").write_text(data)
    with pytest.raises(InputError, match=message):
        salsa.read(shop.with_name("data.txt"), shop)


@pytest.mark.parametrize(
    "change",
    [
        ("def read", "def main(): pass\ndef anything"),
        ("def read", "def other(x): pass\ndef model"),
        ("import Packing", "import Packing, PackingProblem"),
    ],
)
def test_the_function_is_found(shop, change):
    shop.write_text(SHOP.replace(*change))
    assert salsa.read(shop.with_name("data.txt"), shop).data.profits == (9, 8, 7, 4, 3)
