import re
from pathlib import Path

import pytest

from docs.refresh import refreshed
from salsa.api import load_term

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [block for page in PAGES for block in pattern.findall(page.read_text(encoding="utf-8"))]


@pytest.mark.parametrize("name", ["language.md", "satellite.md"])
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
