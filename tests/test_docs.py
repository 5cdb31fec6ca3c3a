import re
import subprocess
import sys
from pathlib import Path

import pytest

from docs.refresh import refreshed
from salsa.api import load_term
from salsa.plugin.discovery import installed

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [block for page in PAGES for block in pattern.findall(page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("name", ["language.md", *(f"{problem}.md" for problem in installed())])
def test_the_reference_tables_are_current(name):
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    assert "<!-- tables: " in page
    assert refreshed(page) == page, "run `make docs`"


def test_the_terms_are_valid(instance):
    assert all(terms := [load_term(block, instance.problem) for block in blocks("salsa")])
    assert len(terms) >= 2


def test_the_python_snippets_run(example, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(example.parent)
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert names["result"].status == "feasible"


@pytest.mark.parametrize(("script", "budget"), [("tune_numbers.py", "2"), ("synthesise.py", "3")])
def test_the_example_scripts_run(script, budget, tmp_path):
    command = [sys.executable, ROOT / "examples" / script, budget]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("# Tuned by salsa")
