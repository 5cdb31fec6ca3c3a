"""Importing a Python file that is not installed.

Its folder becomes a package below this module, with its path spelt in its name. So it shadows no other module, may
import the files beside it, and is found again by any process that unpickles its objects.
"""

import os
import sys
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

from salsa.errors import InputError

__path__: list[str] = []


def module_name(file: Path) -> str:
    if not os.path.isfile(file):  # noqa: PTH113 (unlike Path.is_file, it takes a name that is too long)
        raise InputError(f"{file}: no such file")
    if "." in file.stem:
        raise InputError(f"{file}: Python cannot import a file with a second dot in its name")
    return f"{__name__}.{os.fsencode(file.parent.resolve()).hex()}.{file.stem}"


def load(name: str) -> ModuleType:
    invalidate_caches()  # The file may be newer than the last look at its folder.
    return import_module(name)


class _FolderFinder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        parent, _, spelt = name.rpartition(".")
        if parent != __name__:
            return None
        folder = os.fsdecode(bytes.fromhex(spelt))
        sys.path.append(folder)
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [folder]
        return spec


sys.meta_path.append(_FolderFinder())
