"""The files of `salsa run`: --out and --plot hold this run's answer, or nothing."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import attrs

from salsa.api.solutions import check_solution_name, solution_file, write_solution
from salsa.cli.streams import note
from salsa.errors import InputError
from salsa.io.output import check_writable, identity, is_open_as, refuse_overwriting, set_aside
from salsa.lab.plot import check_plottable, plot_run
from salsa.plugin import Instance
from salsa.search.result import Result

STDOUT, STDERR = 1, 2


@attrs.frozen(kw_only=True)
class RunFiles:
    instance: Instance
    out: Path | None
    plot: Path | None
    search_chart: bool = True
    start: Path | None
    old_plan: Path | None = None

    def check(self, inputs: Mapping[Path, str]) -> None:
        """Before the run. Each input comes with what the user would call it."""
        outputs = {"--out": self.out, "--plot": self.plot}
        refuse_overwriting(inputs, outputs)
        refuse_overwriting({self.start: "the start"} if self.start else {}, {"--plot": self.plot})
        refuse_overwriting({self.old_plan: "the old plan"} if self.old_plan else {}, {"--plot": self.plot})
        for flag, path in outputs.items():
            if path and is_open_as(path, STDOUT):
                raise InputError(f"{path}: {flag} would overwrite the standard output")
        if self.out:
            check_writable(self.out)
            check_solution_name(self.out, self.instance)
        if self.plot:
            check_plottable(self.plot)

    def write_out(self, result: Result) -> None:
        if self.out is None:
            return
        if result.solution is not None:
            write_solution(self.out, self.instance, result.solution)
        elif self.old_plan and identity(self.old_plan) == identity(self.out):
            note(f"this run has no solution, so {self.out} still holds the old plan")
        elif result.status == "infeasible" and (text := self.instance.problem.infeasible_text(self.instance.data)):
            if not _holds(self.out, text.encode()):
                with solution_file(self.out, partial(_announce, self.out)) as scratch:
                    scratch.write_bytes(text.encode())
        else:
            self._set_aside(self.out, result)

    def write_plot(self, result: Result) -> None:
        if self.plot and result.solution is not None:
            plot_run(result, self.instance, self.plot, search_chart=self.search_chart)
        elif self.plot:
            self._set_aside(self.plot, result)

    def _set_aside(self, path: Path, result: Result) -> None:
        if result.stop_reason == "interrupt":  # The user has called the run off, so it changes nothing.
            return
        is_in_use = is_open_as(path, STDERR) or (self.start and identity(self.start) == identity(path))
        if not is_in_use and (backup := set_aside(path)):
            _announce(path, backup)


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def _announce(path: Path, backup: Path) -> None:
    note(f"this run has no solution, so the older {path} was moved to {backup}")
