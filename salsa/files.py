"""Reading text as people save it, and replacing files without ever leaving half of one."""

import codecs
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator, Sequence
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
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950)]
# What other scripts look like in the western code page: a run of accents, or a symbol beside a letter.
_IMPLAUSIBLE = re.compile(r"\ufffd|[^\0-\x7f]{4}|[A-Za-z][£¥³¹¼¾¿][a-z]|[£¥][À-ÿa-z]")


def read_text(path: Path, most_megabytes: int) -> str:
    """The file's text, with `\\n` for any line ending."""
    return read_texts([path], most_megabytes)[0]


def read_texts(paths: Sequence[Path], most_megabytes: int, code_page: str | None = None) -> list[str]:
    """Files that belong together. Those that are not Unicode share a code page, so that their names still match."""
    texts: dict[Path, str] = {}
    legacy: dict[Path, bytes] = {}
    for path in paths:
        content = _read_bytes(path, most_megabytes * MEGABYTE + 1)
        if len(content) > most_megabytes * MEGABYTE:
            raise InputError(f"{path}: the file is larger than the limit of {most_megabytes} MB")
        try:
            texts[path] = content.decode(_encoding(content))
        except UnicodeDecodeError as error:
            if error.encoding != "utf-8" or b"\0" in content:
                raise InputError(f"{path}: not a text file, or a damaged one (byte {error.start})") from None
            legacy[path] = content
    for path, content in legacy.items():
        code_page = code_page or _guess_code_page(b"\n".join(legacy.values()))
        try:
            texts[path] = content.decode(code_page)
        except UnicodeDecodeError as error:
            raise InputError(f"{path}: not text in {code_page}, or a damaged file (byte {error.start})") from None
    return [_tidy(texts[path]) for path in paths]


def _guess_code_page(content: bytes) -> str:
    """A few accents tell code pages apart poorly, so the commonest wins wherever its reading is plausible."""
    from charset_normalizer import from_bytes

    words = b" ".join(dict.fromkeys(word for word in re.split(rb"[\s,;|]+", content) if not word.isascii()))
    western = words.decode("cp1252", errors="replace")
    if not _IMPLAUSIBLE.search(western):
        return "cp1252"
    guess = from_bytes(words, cp_isolation=_CODE_PAGES).best() or from_bytes(content).best()
    return guess.encoding if guess else "cp1252"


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


def check_writable(path: Path, as_folder: bool = False) -> None:
    """Find out before a long run, not after it. With `as_folder`, an empty folder may be in the way."""
    if is_stream(path):
        return
    try:
        path.stat()
    except FileNotFoundError:
        pass
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    folder = path.resolve().parent
    if path.is_dir() and (not as_folder or any(path.glob("*"))):
        raise InputError(f"{path}: cannot be written: it is a folder{' that is not empty' if as_folder else ''}")
    if not folder.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {path.parent} does not exist")
    if not os.access(folder, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise InputError(f"{path}: cannot be written: permission denied")


@contextmanager
def replacing(path: Path, as_folder: bool = False) -> Iterator[Path]:
    """A scratch path to write to. It takes the place of `path` in one step, if the block succeeds."""
    check_writable(path, as_folder)
    try:
        if is_stream(path):
            yield path
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".salsa-") as folder:
            scratch = Path(folder, path.name or target.name)
            yield scratch
            if scratch.is_dir() and target.is_dir():  # The folder itself stays: a shell may be in it.
                for file in scratch.iterdir():
                    file.replace(target / file.name)
                return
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
