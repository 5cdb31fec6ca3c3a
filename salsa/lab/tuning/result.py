"""What tuning gives back."""

import textwrap

import attrs

import salsa
from salsa.lab.tuning.verdict import Verdict
from salsa.language import Term, pretty

WIDTH = 118


@attrs.frozen(kw_only=True)
class Tuning:
    """`term` is the `winner` of the races, unless that gained nothing on fresh seeds: then it is the `start`."""

    term: Term
    winner: Term
    start: Term
    verdicts: tuple[Verdict, ...]
    candidates: int
    runs: int
    failures: int
    setting: str

    @property
    def is_better(self) -> bool:
        return bool(self.verdicts) and all(verdict.is_better for verdict in self.verdicts)

    def __str__(self) -> str:
        """A term file."""
        failed = f", of which {self.failures:,} crashed or hung" if self.failures else ""
        remarks = [
            f"Tuned by salsa {salsa.__version__} {self.setting}: {self.candidates:,} terms, {self.runs:,} runs{failed}."
        ]
        if self.verdicts:
            remarks += [f"The start was {self.start}", *(f"The winner {verdict}" for verdict in self.verdicts)]
        if self.candidates == 1:
            remarks.append("No other term was tried: the holes or the budget leave no room.")
        if self.term == self.start:
            remarks.append("Tuning found no better term, so this is the starting term.")
        # Wrapping also turns the line breaks in a file's name into spaces.
        lines = (line for remark in remarks for line in textwrap.wrap(remark, WIDTH, break_on_hyphens=False))
        comments = ("# " + "".join(each if each.isprintable() else " " for each in line) for line in lines)
        return "\n".join([*comments, "", pretty(self.term), ""])
