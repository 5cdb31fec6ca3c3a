"""The libraries that only the lab needs."""

from importlib.util import find_spec

from salsa.errors import InputError


def require(user: str, extra: str, *modules: str) -> None:
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(f"{user} needs {', '.join(missing)}; in salsa's folder, run: pip install '.[{extra}]'")
