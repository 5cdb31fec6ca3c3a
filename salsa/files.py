"""Reading text as people save it, and replacing files without ever leaving half of one."""

import codecs
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from salsa.errors import InputError

MEGABYTE = 2**20

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, most_megabytes: int) -> str:
    """The file's text, with `\\n` for any line ending."""
    content = _read_bytes(path, most_megabytes * MEGABYTE + 1)
    if len(content) > most_megabytes * MEGABYTE:
        raise InputError(f"{path}: the file is larger than the limit of {most_megabytes} MB")
    try:
        return _tidy(content.decode(_encoding(content)))
    except UnicodeDecodeError as error:
        from charset_normalizer import from_bytes

        guess = from_bytes(content).best() if error.encoding == "utf-8" and b"\0" not in content else None
        if guess is None:
            raise InputError(f"{path}: not a text file, or a damaged one (byte {error.start})") from None
        return _tidy(str(guess))


def read_opening(path: Path) -> str:
    """The first lines of a file, to recognise its format by."""
    content = _read_bytes(path, 4096)
    return _tidy(content.decode(_encoding(content), errors="replace"))


def _read_bytes(path: Path, count: int) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the empty half of its first character.
    if content[:2].count(0) == 1:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8"


def _tidy(text: str) -> str:
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def check_writable(path: Path) -> None:
    """Find out before a long run, not after it."""
    if is_stream(path):
        return
    try:
        path.stat()
    except FileNotFoundError:
        pass
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    folder = path.resolve().parent
    if path.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not folder.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {path.parent} does not exist")
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise InputError(f"{path}: cannot be written: permission denied")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path to write to. It takes the place of `path` in one step, if the block succeeds."""
    check_writable(path)
    try:
        if is_stream(path):
            yield path
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".salsa-") as folder:
            scratch = Path(folder, path.name)
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def is_stream(path: Path) -> bool:
    """A device or a pipe, such as /dev/null, is written to and never replaced."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    return stat.S_ISCHR(mode) or stat.S_ISFIFO(mode)
