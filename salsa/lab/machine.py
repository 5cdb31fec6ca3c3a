"""The machine's details, as a paper gives them. Reports are passed on, so none names a host, a user or a path."""

import os
import platform
import subprocess
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import salsa


def describe_machine() -> list[tuple[str, str]]:
    return [
        ("processor", _processor()),
        ("cores", _cores()),
        ("memory", _memory()),
        ("system", _system()),
        ("Python", f"{platform.python_implementation()} {platform.python_version()}"),
        ("salsa", salsa.__version__),
        ("Numba", version("numba")),
    ]


def _processor() -> str:
    """`platform.processor()` gives only the architecture on Linux and macOS."""
    with suppress(OSError, subprocess.SubprocessError):
        if platform.system() == "Darwin":
            command = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True, timeout=5).strip()
        for line in Path("/proc/cpuinfo").read_text(encoding="utf-8", errors="replace").splitlines():
            if line.startswith("model name"):
                return " ".join(line.partition(":")[2].split())
    return platform.processor() or platform.machine() or "unknown"


def _cores() -> str:
    total = os.cpu_count()
    if total is None:
        return "unknown"
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else total
    return f"{total} logical" + (f", {usable} of them usable" if usable < total else "")


def _memory() -> str:
    try:
        return f"{os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES') / 2**30:.1f} GiB"
    except (AttributeError, OSError, ValueError):
        return "unknown"


def _system() -> str:
    # The full release of a kernel that was built locally can name its builder.
    kernel = f"{platform.system()} {platform.release().partition('-')[0]}, {platform.machine()}"
    try:
        return f"{platform.freedesktop_os_release()['PRETTY_NAME']}, {kernel}"
    except OSError:
        return kernel
