"""An instance as the lab sees it: named, identified by its content, and ready to be sent."""

import hashlib
import inspect
import logging
import os
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import attrs
import cloudpickle

from salsa import api
from salsa.errors import InputError
from salsa.io.options import parse_options
from salsa.io.tables.frames import are_tables
from salsa.lab.runs.content import content_digest
from salsa.plugin import Instance, Problem, Stated
from salsa.plugin.discovery import AnyProblem
from salsa.plugin.stated import ModelFunction, instance_of

Given = Instance | Stated | api.FileName | api.Tables
Instances = Given | Iterable[Given] | Mapping[str, Given]

# It gets each instance's reading notes, at a level that is silent unless a program asks for it.
NOTES = logging.getLogger("salsa.lab.notes")
# cloudpickle gives each class a random name of 32 digits, which is another in each process.
_CLASS_MARK = re.compile(rb"(?<=\x8c )[0-9a-f]{32}")


@attrs.frozen(eq=False)
class NamedInstance:
    name: str
    instance: Instance
    files: Sequence[Path]
    digest: str
    payload: bytes = attrs.field(repr=False)

    @property
    def problem(self) -> AnyProblem:
        return self.instance.problem


def read_instances(
    given: Instances, problem: api.ProblemGiven | None, options: Mapping[str, object] | None
) -> list[NamedInstance]:
    return [_read(str(name), one, problem, options or {}) for name, one in _named(given).items()]


def _named(given: Instances) -> Mapping[Any, Given]:
    if isinstance(given, Mapping) and not are_tables(given):
        return given
    each: Iterable[Any] = [given] if isinstance(given, Instance | Stated | str | os.PathLike | Mapping) else given
    listed = [instance_of(one) if isinstance(one, Stated) else one for one in each]
    paths = [_path_or_name(one) for one in listed]
    return dict(zip(distinct_names([Path(path).name for path in paths], paths), listed, strict=True))


def _path_or_name(given: Given) -> str:
    if isinstance(given, Instance | Stated):
        return instance_of(given).name or "instance"
    return "tables" if isinstance(given, Mapping) else os.fspath(given)


def distinct_names(short: Sequence[str], long: Sequence[str]) -> list[str]:
    """The short name where it is the only one; otherwise the long one, numbered if need be."""
    shorts, seen, names = Counter(short), Counter[str](), []
    for brief, full in zip(short, long, strict=True):
        name = os.fsencode(brief if brief and shorts[brief] == 1 else full).decode(errors="replace")
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _read(name: str, given: Given, problem: api.ProblemGiven | None, options: Mapping[str, object]) -> NamedInstance:
    instance = instance_of(given) if isinstance(given, Instance | Stated) else api.read(given, problem, options)
    plugin = instance.problem
    try:
        payload = cloudpickle.dumps(instance)
    except Exception as error:
        raise InputError(f"{name}: the instance cannot be sent to a worker, as it does not pickle: {error}") from None
    reader = plugin if problem is None else api.as_plugin(problem)
    sources = () if isinstance(given, Instance | Stated | Mapping) else reader.sources(Path(given))
    files = [file for file in sources if file.is_file()]
    # A user's function may read any file, so only the model that it makes can tell.
    if files and not isinstance(reader, ModelFunction):
        parts = [file.read_bytes() for file in files]
        parts += [file.name.encode(errors="replace") for file in files if len(files) > 1]
        parts.append(repr(parse_options(plugin.options, options)).encode())
    else:
        parts = [_content(instance, payload)]
    parts += [type(plugin).__qualname__.encode(), repr(vars(plugin)).encode(), *_source_code(type(plugin))]
    # A notebook's or a script's code travels as it is in memory, which no file need show.
    if type(plugin).__module__ == "__main__":
        parts.append(_CLASS_MARK.sub(b"", cloudpickle.dumps(plugin)))
    for remark in plugin.remarks(instance.data):
        NOTES.info("%s: %s", name, remark)
    return NamedInstance(name, instance, files, digest(parts), payload)


def _content(instance: Instance, payload: bytes) -> bytes:
    try:
        return content_digest(instance.data)
    except Exception:  # It holds what only cloudpickle can take apart. At worst, stored runs are made again.
        return payload


def _source_code(plugin: type) -> list[bytes]:
    """A plugin that is being written changes without a new version. So may the modules beside it that it imports."""
    files: set[Path] = set()
    for module in {sys.modules.get(base.__module__) for base in plugin.__mro__ if base not in Problem.__mro__}:
        if own := _file_of(module):
            used = (_file_of(inspect.getmodule(value)) for value in list(vars(module).values()))
            files |= {own, *(file for file in used if file and file.parent == own.parent)}
            files |= set(own.parent.rglob("*.py") if own.stem == "__init__" else ())
    return [file.read_bytes() for file in sorted(files) if file.is_file()]


def _file_of(module: ModuleType | None) -> Path | None:
    name = getattr(module, "__file__", None)
    return Path(name) if name else None


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def solution_to_bytes(instance: Instance, solution: Any) -> bytes:
    """In the problem's own format, which later versions read too."""
    with tempfile.TemporaryDirectory() as folder:
        instance.problem.write_solution(instance.data, solution, Path(folder, "solution"))
        return Path(folder, "solution").read_bytes()


def solution_from_bytes(instance: Instance, content: bytes) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "solution").write_bytes(content)
        return instance.problem.read_solution(instance.data, Path(folder, "solution"))
