"""The manual's terms, commands and snippets run, and its tables and excerpts are current."""

import os
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import salsa
from docs.refresh import refreshed
from salsa.api import load_term

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
PROBLEMS = sorted(file.parent.name for file in ROOT.glob("problems/*/__init__.py"))


def blocks(language, pages=PAGES):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [block for page in pages for block in pattern.findall(page.read_text(encoding="utf-8"))]


def commands(page):
    """Those that install or test are left to `make test-install` and to CI itself."""
    return [
        line for block in blocks("sh", [page]) for line in block.splitlines() if not line.startswith(("make", "pip"))
    ]


def shortened(command):
    """A study gets a twentieth of its time."""
    if not re.match("salsa (tune|bench)", command):
        return command
    return re.sub(r"(--budget|--time-limit) (\S+)", lambda option: f"{option[1]} {float(option[2]) / 20}", command)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pytest.mark.parametrize("name", ["language", *PROBLEMS])
def test_the_reference_tables_are_current(name):
    page = next(page for page in PAGES if page.stem == name).read_text(encoding="utf-8")
    assert "<!-- tables: " in page
    assert refreshed(page) == page, "run `make docs`"


def test_the_terms_run(instance):
    terms = [load_term(block, instance.problem) for block in blocks("salsa")]
    for term in (term for term in terms if not term.has_holes):
        assert salsa.solve(term, instance, time_limit=0.05, clock="work").status == "feasible"
    assert len(terms) > 5


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_the_commands_run(page, beside_the_examples):
    for command in commands(page):
        done = subprocess.run(shortened(command), shell=True, capture_output=True, text=True, check=False)
        assert done.returncode == 0, f"{command}\n{done.stderr}"


@pytest.mark.slow
def test_the_python_snippets_run(beside_the_examples):
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert names["result"].status == "feasible"


def test_the_excerpts_are_those_of_the_example():
    sources = "".join(
        file.read_text() for file in (ROOT / "examples" / "plugin").rglob("*.*") if file.suffix in (".py", ".toml")
    )
    excerpts = blocks("py") + blocks("toml")
    assert excerpts
    assert [part for part in excerpts if part not in sources and textwrap.indent(part, "    ") not in sources] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_scoreboard_is_short():
    page = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    assert page.count("\n") <= 100
    assert len(page.split()) <= 900


@pytest.mark.slow
@pytest.mark.parametrize(("script", "budget"), [("tune_numbers.py", "2"), ("synthesise.py", "3")])
def test_the_example_scripts_run(script, budget, tmp_path):
    command = [sys.executable, ROOT / "examples" / script, budget]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("# Tuned by salsa")
