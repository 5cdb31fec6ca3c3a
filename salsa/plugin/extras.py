"""The libraries that are installed only with an extra."""

from importlib.util import find_spec

from salsa.errors import InputError


def require(user: str, extra: str, *modules: str) -> None:
    """Unless the modules are installed, say that `user`, such as an option, needs them, and give the command."""
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(f"{user} needs {', '.join(missing)}; in salsa's folder, run: pip install '.[{extra}]'")
