"""`salsa compile`."""

from pathlib import Path
from typing import Annotated

import typer

from salsa.cli.arguments import SetOption, split_options
from salsa.cli.signals import leave_on_signal
from salsa.errors import InputError
from salsa.io.folders import cache_folder


def compile(
    problem: Annotated[
        str | None, typer.Argument(metavar="[PROBLEM]", help="The problem's name or .py file; all by default.")
    ] = None,
    files: Annotated[
        list[Path] | None,
        typer.Option("--instance", metavar="FILE...", help="Compile for these instances instead of generated ones."),
    ] = None,
    options: SetOption = None,
) -> None:
    """Fill the cache, so that later runs compile nothing."""
    leave_on_signal("interrupted; what was compiled is kept")
    import salsa
    from salsa.cli.precompiling import precompile, tiny_instances
    from salsa.kernel import cache, glue
    from salsa.plugin.discovery import installed, load_plugin
    from salsa.plugin.stated import ModelFunction

    given = split_options(options)
    if given and not (problem or files):
        raise InputError("--set needs a PROBLEM or an --instance, since each problem has its own options")
    if not glue.enabled():
        raise InputError("NUMBA_DISABLE_JIT is set, so nothing can be compiled")
    if not cache.is_writable():
        raise InputError(f"{cache_folder()}: the cache cannot be written; set SALSA_CACHE to another folder")
    for file in files or ():
        print(f"{file}: {precompile([salsa.read(file, problem, given)])}", flush=True)
    for name in () if files else [problem] if problem else installed():
        try:
            if isinstance(plugin := load_plugin(name), ModelFunction):
                raise InputError(f"{name} makes a model from a file; give a small one with --instance FILE")
            outcome = precompile(tiny_instances(plugin, given))
        except InputError as error:
            if problem:
                raise
            outcome = f"skipped: {error}"
        print(f"{name}: {outcome}", flush=True)
    print(f"The cache is {cache_folder()}")
