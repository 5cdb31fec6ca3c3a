"""The listed optimum or count on each small XCSP3 file. A time is that of the whole command, once compiled."""

from collections.abc import Iterator

from benchmarks.common import table, target
from benchmarks.csp.outcomes import target_none
from benchmarks.csp.xcsp import FOLDER, references, run_salsa, short_name, warm_up

SECONDS_TO_STOP = 5
SLOWEST = 5


def small(limit: int = 20, only: str = "") -> None:
    """`only` is a regular expression that picks files by name."""
    seconds: dict[str, float] = {}
    failures: list[str] = []

    def rows() -> Iterator[tuple[object, ...]]:
        for row in references("small", only):
            file = FOLDER / "small" / row["file"]
            name = short_name(file)
            term, field = ("auto", "objective") if row["answer"] == "optimum" else ("count", "solutions")
            result, done = run_salsa(term, file, limit, limit + SECONDS_TO_STOP)
            is_proved = result.get("status") == "optimal" if term == "auto" else result.get("stop_reason") == "proof"
            found = done.trouble or f"{result[field]}{'' if is_proved else ', not proved'}"
            is_right = is_proved and result[field] == int(row["value"])
            seconds[name] = done.seconds
            if not is_right:
                failures.append(f"{name}: expected {row['value']}, got {found}")
            yield name, term, row["value"], found, f"{done.seconds:.1f} s", "right" if is_right else "FAILED"

    warm_up()
    table(("file", "term", "listed", "salsa", "time", "verdict"), rows())
    slowest = sorted(seconds, key=lambda name: -seconds[name])[:SLOWEST]
    print("Slowest: " + ", ".join(f"{name} {seconds[name]:.1f} s" for name in slowest))
    target_none(f"the listed optimum or count, proved: {len(seconds) - len(failures)} of {len(seconds)}", failures)
    late = [name for name in seconds if seconds[name] > limit]
    target(f"each within {limit} s" + "".join(f"\n- {name}: {seconds[name]:.1f} s" for name in late), not late)
