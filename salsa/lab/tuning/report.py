"""A tuning as one page."""

from collections.abc import Iterator, Sequence

from salsa.lab import pages
from salsa.lab.machine import describe_machine
from salsa.lab.tuning.naming import with_definitions
from salsa.lab.tuning.result import Tuning

TITLE = "salsa tune"


def render(tuning: Tuning) -> str:
    return pages.render(
        __package__,
        "report.html",
        title=TITLE,
        tuning=tuning,
        verdicts=_verdict_rows(tuning),
        term=with_definitions(tuning.term),
        start=with_definitions(tuning.start),
        machine=[("part", "what"), *describe_machine()],
    )


def _verdict_rows(tuning: Tuning) -> Iterator[Sequence[str | float]]:
    yield "who", "where", "finding", "gain", "95% interval", "won", "lost", "pairs", "mean gap", "the rival's"
    for pairing, each in tuning.pairings():
        gain, interval = f"{each.gain:.3g}% in {each.measure}", f"{each.low:.3g}% to {each.high:.3g}%"
        gaps = [f"{gap:.3g}%" for gap in each.gaps] if each.gaps else ["", ""]
        yield pairing, each.where, each.finding, gain, interval, each.wins, each.losses, each.pairs, *gaps
