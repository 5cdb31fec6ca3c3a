"""Imports point one way, and bundled problems use only what any plugin may use."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

from salsa.moved import MOVED

ROOT = Path(__file__).parent.parent
# A part may import only those before it.
LAYERS = [
    *("errors", "moved", "interrupts", "io"),
    *("language", "kernel", "plugin", "search"),
    *("operators", "manual", "api", "testing", "lab", "cli", "__main__"),
]
APART = {"kernel": "language", "plugin": "language"}
PUBLIC = (
    "errors",
    "kernel",
    "kernel.bits",
    "kernel.finite",
    "kernel.integers",
    "kernel.intervals",
    "plugin",
    "plugin.tables",
)


def imports(folder):
    """Each file with each dotted name that it imports, at the top or inside a function."""
    for file in sorted((ROOT / folder).rglob("*.py")):
        package = ("salsa", *file.relative_to(ROOT).parts[folder == "salsa" : -1])
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((file, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = package[: len(package) + 1 - node.level] if node.level else ()
                yield from ((file, ".".join(filter(None, [*base, node.module, alias.name]))) for alias in node.names)


def wrong_way(part, name):
    if name.partition(".")[0] in ("problems", "terms", "tests", "benchmarks"):
        return True
    if name.partition(".")[0] != "salsa":
        return False
    # What the top of the package offers comes from the API.
    used = (name + ".").split(".")[1]
    used = used if used in (*LAYERS, "problems") else "api"
    return used == "problems" or used == APART.get(part) or LAYERS.index(used) > LAYERS.index(part)


def test_imports_point_one_way():
    found = [
        (file.relative_to(ROOT / "salsa").parts[0].removesuffix(".py"), file, name) for file, name in imports("salsa")
    ]
    assert {part for part, _, _ in found} == {*LAYERS, "__init__"}
    assert [(str(file), name) for part, file, name in found if part != "__init__" and wrong_way(part, name)] == []


@pytest.mark.parametrize(
    ("part", "name"),
    [
        ("kernel", "salsa.plugin.Space"),
        ("search", "salsa.solve"),
        ("cli", "salsa.problems.sat"),
        ("plugin", "salsa.language"),
    ],
)
def test_the_rule_can_be_broken(part, name):
    assert wrong_way(part, name)


def module_of(file):
    return ".".join(("salsa", *file.relative_to(ROOT).with_suffix("").parts)).replace("salsa.salsa", "salsa")


def find_circle(edges):
    try:
        TopologicalSorter(edges).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def test_no_modules_import_each_other_in_a_circle():
    """An import inside a function, or for type checking only, counts too. The top of the package loads lazily."""
    found = [*imports("salsa"), *imports("problems")]
    modules = {module_of(file).removesuffix(".__init__") for file, _ in found} - {"salsa"}
    edges = {module: set() for module in modules}
    for file, name in found:
        source, target = module_of(file).removesuffix(".__init__"), name if name in modules else name.rpartition(".")[0]
        if {source, target} <= modules and source != target:
            edges[source].add(target)
    assert find_circle(edges) is None
    edges["salsa.search.scope"].add("salsa.search.sorts")
    assert find_circle(edges)


@pytest.mark.parametrize("name", MOVED)
def test_a_module_that_moved_still_imports(name):
    former = vars(import_module(name))
    assert all(former[key] is value for key, value in vars(import_module(MOVED[name][-1])).items() if key[0] != "_")


def test_a_name_that_changed_still_imports():
    from salsa.files import read_text, replacing
    from salsa.lab.runs.subject import Subject

    assert (read_text.__module__, replacing.__module__) == ("salsa.io.text", "salsa.io.output")
    assert Subject.__name__ == "NamedInstance"


def test_a_problem_uses_only_its_own_modules_and_the_public_names():
    public = {f"salsa.{module}.{name}" for module in PUBLIC for name in import_module(f"salsa.{module}").__all__}
    used = [(file, name) for file, name in imports("problems") if name.startswith(("salsa", "problems"))]
    own = {file: f"salsa.problems.{file.relative_to(ROOT / 'problems').parts[0]}." for file, _ in used}
    assert used
    assert [(str(file), name) for file, name in used if name not in public and not name.startswith(own[file])] == []


def test_salsa_names_no_problem():
    names = {folder.name for folder in (ROOT / "problems").iterdir() if (folder / "__init__.py").exists()}
    for file in (ROOT / "salsa").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Compare):
                assert names.isdisjoint(part.value for part in ast.walk(node) if isinstance(part, ast.Constant)), file
