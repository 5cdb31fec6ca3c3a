"""Times of day, as minutes since midnight."""

import re

_CLOCK = re.compile(r"(\d{1,6})(?:[:h]([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)? ?(?:([ap])\.?m\.?)?", re.ASCII)


def parse_clock(text: str) -> float | None:
    """Of 08:30, 8h30, 8:30 pm or 8pm. 26:00 is on the next day. A bare number is no time of day."""
    match = _CLOCK.fullmatch(" ".join(text.lower().split()))
    if not match or not (match[2] or match[4]):
        return None
    hours = int(match[1])
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (match[4] == "p")
    return 60 * hours + int(match[2] or 0) + float(match[3] or 0) / 60
