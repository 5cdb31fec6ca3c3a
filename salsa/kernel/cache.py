"""Where compiled code is kept between runs."""

import hashlib
import os
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path | None:
    """The user's cache, since site-packages may be read-only. None if it cannot be written."""
    folder = Path(os.environ.get("SALSA_CACHE") or user_cache_path("salsa"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def fingerprint(source_folders: set[Path], settings: str) -> str:
    """Changes with any source file: Numba itself does not notice when a callee in another file changes."""
    digests = sorted(_digest(folder) for folder in source_folders)
    return hashlib.sha256(" ".join([*digests, settings]).encode()).hexdigest()[:24]


@cache
def _digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()
