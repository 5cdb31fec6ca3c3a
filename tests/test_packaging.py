"""A wheel holds everything under `salsa/`, and works from any folder, the checkout's root included."""

import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
SOURCES = ("salsa", "grammar", "problems", "terms")
PROBE = """
import sys
sys.path += sys.argv[1:]
import salsa, salsa.api
print(salsa.__file__, salsa.api.load_term("exact", salsa.api.load_problem("satellite")))
"""


def test_a_wheel_is_complete_and_works_from_the_checkouts_root(tmp_path):
    checkout, installed = tmp_path / "checkout", tmp_path / "installed"
    for folder in SOURCES:
        shutil.copytree(ROOT / folder, checkout / folder, ignore=shutil.ignore_patterns("__pycache__"))
    sources = {
        str(Path("salsa", path.relative_to(checkout))).replace("salsa/salsa/", "salsa/")
        for path in checkout.rglob("*")
        if path.is_file()
    }
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, checkout)
    build = "from setuptools import build_meta; build_meta.build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=checkout, capture_output=True, check=True)
    with zipfile.ZipFile(next(checkout.glob("dist/*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info" not in name} == sources
        wheel.extractall(installed)

    # -S keeps the editable installation's import hook out of the way.
    command = [sys.executable, "-S", "-c", PROBE, installed, sysconfig.get_path("purelib")]
    for folder, expected in ((tmp_path, installed), (checkout, checkout)):
        output = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
        assert output == f"{expected / 'salsa' / '__init__.py'} DFS(gain,closest)\n"
