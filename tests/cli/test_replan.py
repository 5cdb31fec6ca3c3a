import json
from pathlib import Path

import pytest

OLD = "pairing,crew\nP1,Ann\nP2,Bo\nP0,Ann\n"


@pytest.fixture(autouse=True)
def month(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("month").mkdir()
    Path("month/crew.csv").write_text("crew,base\nAnn,OSL\nCy,OSL\n")
    rows = "".join(f"{name},OSL,2026-03-01 06:00,2026-03-01 18:00,400\n" for name in ("P1", "P2"))
    Path("month/pairings.csv").write_text(f"pairing,base,start,end,credit\n{rows}")
    Path("old.csv").write_text(OLD)
    Path("other.csv").write_text("flight,tail\nF1,N1\n")


def test_the_changes_are_printed(command):
    status, output, _ = command("run DFS() month --replan old.csv")
    assert status == 0
    assert "changes\n  P2: Bo -> Cy\n\ndropped\n  P0\n" in output
    result = json.loads(command("run DFS() month --replan old.csv --out old.csv --json")[1])
    assert (result["changes"], result["dropped"]) == ([{"item": "P2", "before": "Bo", "after": "Cy"}], ["P0"])
    assert Path("old.csv").read_text() == "pairing,crew\nP1,Ann\nP2,Cy\n"


def test_the_old_plan_stays_if_nothing_is_found(command):
    status, _, messages = command("run DFS() month --replan old.csv --out ./old.csv --time-limit 0")
    assert (status, Path("old.csv").read_text()) == (1, OLD)
    assert "still holds the old plan" in messages


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--start old.csv", "give it with --replan"),
        ("--start old.csv --replan old.csv", "not both"),
        ("--set change_cost=5", "add --replan OLD"),
        ("--replan old.csv --set change_cost=-1", "change_cost must be a number from 0"),
        ("--replan old.csv --set change_cost=nan", "change_cost must be a number from 0"),
        ("--replan other.csv", "other.csv"),
        ("--replan absent.csv", "absent.csv"),
        ("--replan old.csv --plot old.csv", "would overwrite the old plan"),
    ],
)
def test_bad_input_is_refused(command, words, message):
    status, _, messages = command(f"run DFS() month {words} --out new.csv")
    assert (status, Path("new.csv").exists()) == (2, False)
    assert message in messages
