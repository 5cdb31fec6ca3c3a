"""The errors that are the user's to mend."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

__all__ = ["InputError", "InvalidSolution", "listed", "quote", "suggest"]


class InputError(ValueError):
    """A term, file or option is wrong. The message names the place and the cause."""


class InvalidSolution(ValueError):
    """A well-formed solution breaks a rule of its problem. The message names the rule."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likely one, or else all of them."""
    spelling = {candidate.lower(): candidate for candidate in known}
    typed = name.lower()[:100]
    swapped = [candidate for candidate in spelling if sorted(candidate) == sorted(typed)]
    if close := swapped or get_close_matches(typed, spelling, n=1):
        return f"; did you mean {spelling[close[0]]}?"
    return f"; choose from {', '.join(list(spelling.values())[:30])}" if spelling else ""


def quote(text: str) -> str:
    """A user's text as it stands in a message: short, and with control characters escaped."""
    return repr(text if len(text) <= 40 else text[:40] + "...")


def listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
