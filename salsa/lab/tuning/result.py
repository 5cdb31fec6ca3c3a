"""What tuning gives back."""

import textwrap
from collections.abc import Iterator

import attrs

import salsa
from salsa.lab.tuning.ablation import Worth
from salsa.lab.tuning.naming import names_for, with_definitions
from salsa.lab.tuning.verdict import Verdict
from salsa.language import Term

WIDTH, LONGEST_LABEL, LONGEST_START = 118, 60, 300


@attrs.frozen(kw_only=True)
class Tuning:
    """`term` is the `winner` of the races, unless that gained nothing on fresh seeds: then it is the `start`.

    The `verdicts` hold the winner against the start. Those `against_auto` are about `term`, unless that is auto.
    `worths` are those of its parts, and `removed` counts the parts that it lost at the end. If it `has_reserve`,
    the instances were too easy to tell which kinds of step it can do without.
    """

    term: Term
    winner: Term
    start: Term
    verdicts: tuple[Verdict, ...]
    candidates: int
    runs: int
    failures: int
    setting: str
    against_auto: tuple[Verdict, ...] = ()
    starts_from_auto: bool = False
    worths: tuple[Worth, ...] = ()
    removed: int = 0
    has_reserve: bool = False

    @property
    def is_better(self) -> bool:
        return bool(self.verdicts) and all(verdict.is_better for verdict in self.verdicts)

    def remarks(self) -> Iterator[str]:
        failed = f", of which {self.failures:,} crashed or hung" if self.failures else ""
        counts = f"{self.candidates:,} term{'s' * (self.candidates != 1)}, {self.runs:,} runs{failed}"
        yield f"Tuned by salsa {salsa.__version__} {self.setting}: {counts}."
        yield from (f"{pairing}, {verdict}" for pairing, verdict in self.pairings())
        if self.term != self.start and not self.starts_from_auto:
            yield f"The start was {_shortened(str(self.start), LONGEST_START)}"
        if self.candidates == 1:
            yield "No other term was tried: the holes or the budget leave no room."
        if self.term == self.start:
            yield "Tuning found no better term, so this is the starting term."
        elif self.removed:
            yield f"Parts that never ran or gained nothing in these runs were removed: {self.removed}."
        if self.has_reserve and self.term == self.winner:
            yield (
                "Most of these instances are too easy to tell good terms apart. So the term keeps a reserve of other "
                "steps, which harder ones may need. Tune on harder instances, or with a shorter limit, if you can."
            )
        is_auto = self.starts_from_auto and self.term == self.start
        if not is_auto and any(verdict.finding == "worse" for verdict in self.against_auto):
            yield "The problem's auto did better than this term. `salsa tune auto` starts from it."

    def pairings(self) -> Iterator[tuple[str, Verdict]]:
        """Each verdict, with whom it is about."""
        subject = "This term" if self.term == self.winner else "The best other term"
        if not self.starts_from_auto:
            yield from (("This term against auto", verdict) for verdict in self.against_auto)
        rival = "auto" if self.starts_from_auto else "the start"
        yield from ((f"{subject} against {rival}", verdict) for verdict in self.verdicts)

    def worth_rows(self) -> Iterator[tuple[str, str, str, str]]:
        """A table with its header. It is that of `term`, so it is empty where the winner was not kept."""
        measure = self.worths[0].measure if self.worths else "gap"
        yield "without", f"{measure} grows by", "worse in", "time"
        names = names_for(self.term)
        for worth in self.worths if self.term == self.winner else ():
            label = worth.removal.label(names)
            loss = f"no answer in {worth.unsolved}" if worth.unsolved else f"{worth.loss:.2g} points"
            yield _shortened(label, LONGEST_LABEL), loss, f"{worth.worse} of {worth.runs} runs", f"{worth.time:.0%}"

    def __str__(self) -> str:
        """A term file."""
        # Wrapping also turns the line breaks in a file's name into spaces.
        lines = [line for remark in self.remarks() for line in textwrap.wrap(remark, WIDTH, break_on_hyphens=False)]
        if len(rows := list(self.worth_rows())) > 1:
            widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
            lines += ["", "What each part is worth:"]
            lines += ["  " + "  ".join(map(str.ljust, row, widths)) for row in rows]
        comments = ("# " + "".join(each if each.isprintable() else " " for each in line) for line in lines)
        return "\n".join([*map(str.rstrip, comments), "", with_definitions(self.term), ""])


def _shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."
