"""`salsa minizinc`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

import salsa
from salsa.errors import InputError

# A plugin that reads FlatZinc keeps its MiniZinc library in this folder of its package.
LIBRARY = Path("flatzinc", "mznlib")
FILE_NAME = "salsa.msc"
# MiniZinc follows the links of the program that it starts, which would lead Python out of its virtual environment.
LAUNCHER = () if sys.platform == "win32" else ("/bin/sh", "-c", 'exec "$0" "$@"')


def minizinc(
    install: Annotated[bool, typer.Option("--install", help="Register it for this user, as --solver salsa.")] = False,
) -> None:
    """Print the path of a solver configuration for MiniZinc."""
    import hashlib
    import tempfile

    from salsa.io.folders import cache_folder

    text = configuration()
    if install:
        print(_written(Path.home() / ".minizinc" / "solvers", text))
        return
    # Each installation has its own, since several may share the cache.
    folder = cache_folder() / "minizinc" / hashlib.sha256(text.encode()).hexdigest()[:16]
    try:
        print(_written(folder, text))
    except InputError:
        print(_written(Path(tempfile.mkdtemp(prefix="salsa-")), text))


def configuration() -> str:
    fields = {
        "id": "org.salsa.salsa",
        "name": "salsa",
        "description": "Constraint models, searched by terms",
        "version": salsa.__version__,
        "mznlib": str(_library()),
        # With -P, no file of the user's folder can take a module's place.
        "executable": [*LAUNCHER, sys.executable, "-P", "-m", "salsa", "flatzinc"],
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "extraFlags": [["--term", "A term file, a term's own text, or a bundled name", "string", "auto"]],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    return json.dumps(fields, indent=2, ensure_ascii=False) + "\n"


def _library() -> Path:
    from importlib.util import find_spec

    from salsa.plugin.discovery import installed, is_bundled

    for entry in filter(is_bundled, installed().values()):
        spec = find_spec(entry.module)
        for package in (spec and spec.submodule_search_locations) or ():
            if Path(package, LIBRARY).is_dir():
                return Path(package, LIBRARY).resolve()
    raise InputError("no problem has a library for MiniZinc; install salsa again")


def _written(folder: Path, text: str) -> Path:
    from salsa.io.output import replacing

    file, content = folder.absolute() / FILE_NAME, text.encode(errors="surrogateescape")
    try:
        if not (file.is_file() and file.read_bytes() == content):
            folder.mkdir(parents=True, exist_ok=True)
            with replacing(file) as scratch:
                scratch.write_bytes(content)
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    return file
