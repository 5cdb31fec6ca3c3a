"""Solutions and their files."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from salsa.api.arguments import type_checked
from salsa.errors import InputError, InvalidSolution
from salsa.io.archives import read_unpacked
from salsa.io.formats import COMPRESSED, WORKBOOKS, check_name, compress_if_needed
from salsa.io.output import is_stream, replacing
from salsa.io.tables.frames import is_frame, is_list_of_dicts
from salsa.io.text import MEGABYTE
from salsa.io.wrapping import MOST_MEGABYTES, unwrapped, wrap_if_needed
from salsa.plugin import Instance, Objective, Stated
from salsa.plugin.stated import instance_of
from salsa.search.result import Result

FileName = str | os.PathLike[str]


@type_checked()
def check(instance: Instance | Stated, solution: Any) -> Objective:
    """The objective, computed independently of the search. Raises `InvalidSolution` for a broken rule."""
    instance = instance_of(instance)
    return checked(instance, as_solution(solution, instance), "solution")


def as_solution(given: Any, instance: Instance) -> Any:
    """From a result, a frame, a list of dicts or a solution. It need not be valid: it may be an old one."""
    if isinstance(given, Result):
        return given.solution_for(instance)
    if is_list_of_dicts(given):
        # A plugin's own solutions may be lists of dicts. Its checker may fail in any way on what is not one.
        with suppress(Exception):
            instance.check(given)
            return given
    elif not is_frame(given):
        return given
    from salsa.plugin.frames import read_rows

    return read_rows(instance, given)


def checked(instance: Instance, solution: Any, argument: str) -> Objective:
    if solution is None:
        raise InvalidSolution("there is no solution")
    try:
        return instance.check(solution)
    except (TypeError, AttributeError, LookupError, ValueError) as error:
        if isinstance(solution, str) and os.path.isfile(solution):  # noqa: PTH113 (takes any length)
            raise InputError(f"{argument} is a file's name; read it with salsa.read_solution first") from None
        if isinstance(error, InputError | InvalidSolution):
            raise
        raise InputError(
            f"{argument} does not have the form of a solution of the {instance.problem.name} problem:"
            f" on this {type(solution).__name__}, its checker fails with {type(error).__name__}: {error}"
        ) from error


@type_checked()
def read_solution(path: FileName, instance: Instance | Stated) -> Any:
    file, instance = Path(path), instance_of(instance)
    if (text := unwrapped(file)) is not None:
        return _read_content(text, file, instance)
    try:
        return instance.problem.read_solution(instance.data, file)
    except UnicodeDecodeError:  # A plugin that opens files by itself may know nothing of compression.
        if file.suffix.lower() not in COMPRESSED:
            raise
        return _read_content(read_unpacked(file, MOST_MEGABYTES * MEGABYTE), file, instance)


def _read_content(content: bytes, source: Path, instance: Instance) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        (plain := Path(folder, "solution")).write_bytes(content)
        try:
            return instance.problem.read_solution(instance.data, plain)
        except InputError as error:
            raise InputError(str(error).replace(str(plain), str(source))) from None


@type_checked()
def write_solution(path: FileName, instance: Instance | Stated, solution: Any) -> None:
    """Check the solution, then replace the file in one step."""
    instance = instance_of(instance)
    solution = as_solution(solution, instance)
    checked(instance, solution, "solution")
    check_solution_name(Path(path), instance)
    with solution_file(Path(path)) as scratch:
        instance.problem.write_solution(instance.data, solution, scratch)


def check_solution_name(path: Path, instance: Instance) -> None:
    if instance.problem.writes_text:
        check_name(path, WORKBOOKS)


@contextmanager
def solution_file(path: Path, on_backup: Callable[[Path], None] | None = None) -> Iterator[Path]:
    """Like `replacing`, and the file ends up in the format that its name says."""
    with replacing(path, on_backup=on_backup) as scratch:
        yield scratch
        if not is_stream(scratch):
            wrap_if_needed(scratch)
            compress_if_needed(scratch)
