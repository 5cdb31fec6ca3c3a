"""The file formats of the ROADEF 2003 challenge."""

import math
import re
from pathlib import Path

from salsa.plugin import Lines, read_opening

from .instance import Acquisition, End, Options, Plan, Request, Strip, Track

MOST_MEGABYTES = 20
TARGET, POLYGON = 0, 2


def _label(lines: Lines, words: list[str]) -> tuple[int, int, int]:
    return lines.whole(words[0], "the data set"), lines.whole(words[1], "the grid"), lines.whole(words[2], "the track")


def looks_like_instance(path: Path) -> bool:
    if not path.is_file():
        return False
    rows = [line.split() for line in read_opening(path).split("\n") if line.strip()]
    shaped = bool(rows) and len(rows[0]) == 5 and all(word.isdigit() for word in rows[0][:3])
    return shaped or re.fullmatch(r"instance(_\d+){3}", path.stem) is not None


def read_instance(path: Path, options: Options) -> Track:
    lines = Lines(path, MOST_MEGABYTES)
    label = _label(lines, lines.take("the header", "data set, grid, track, unused, unused"))
    words = lines.take("the line of counts", "requests, strips")
    request_count, strip_count = (lines.whole(words[0], "the request count"), lines.whole(words[1], "the strip count"))
    hint = f"; line {lines.number} announces {request_count} requests and {strip_count} strips"
    lines.take("the header's third line", "unused, unused, unused")
    track, line_of = Track(label, {}, {}, options), {}
    for position in range(request_count):
        _read_request(lines, track, f"request {position + 1}", hint)
    for position in range(strip_count):
        index, line = _read_strip(lines, track, f"strip {position + 1}", hint)
        line_of[index] = line
    lines.finish(hint)
    for index in track.strips:
        if fault := _twin_fault(track, index):
            raise lines.error(fault, line_of[index])
    return track


def _read_request(lines: Lines, track: Track, what: str, hint: str) -> None:
    index, gain, surface, kind, stereo = lines.take(what, "index, gain, surface, type, stereo", hint)
    number = lines.whole(index, "the request's index")
    if number in track.requests:
        raise lines.error(f"request {number} is listed twice")
    track.requests[number] = Request(
        lines.real(gain, "the gain", low=0),
        lines.real(surface, "the request's surface", low=1e-9),
        lines.whole(kind, "the request's type", among=(TARGET, POLYGON)) == POLYGON,
        lines.whole(stereo, "the stereo flag", among=(0, 1)) == 1,
    )


def _read_strip(lines: Lines, track: Track, what: str, hint: str) -> tuple[int, int]:
    """Gives the strip's index and its first line."""
    words = lines.take(what, "index, request, unused, twin", hint)
    index, request = (lines.whole(words[0], "the strip's index", low=1), lines.whole(words[1], "the strip's request"))
    twin, line = lines.whole(words[3], "the twin"), lines.number
    if index in track.strips:
        raise lines.error(f"strip {index} is listed twice")
    if request not in track.requests:
        raise lines.error(f"strip {index} belongs to request {request}, which is not listed")
    lines.take(f"the second line of strip {index}", "unused, unused")
    words = lines.take(f"the size of strip {index}", "surface, duration")
    surface, duration = (
        lines.real(words[0], "the strip's surface", low=0),
        lines.real(words[1], "the duration", low=0),
    )
    ends = []
    for end in (0, 1):
        words = lines.take(f"end {end} of strip {index}", ", ".join(End._fields))
        ends.append(End(*map(lines.real, words, ("x", "y", "the earliest time", "the latest time"))))
    track.strips[index] = Strip(request, twin, surface, duration, (ends[0], ends[1]))
    return index, line


def _twin_fault(track: Track, index: int) -> str:
    strip = track.strips[index]
    if not strip.twin:
        return ""
    twin = track.strips.get(strip.twin)
    if twin is None:
        return f"strip {index} has the unknown twin {strip.twin}"
    if strip.twin == index:
        return f"strip {index} is its own twin"
    if twin.twin != index and (not twin.twin or twin.twin in track.strips):
        return f"strip {index} has the twin {strip.twin}, whose own twin is {twin.twin or 'none'}"
    if twin.request != strip.request:
        return f"strip {index} and its twin {strip.twin} belong to different requests"
    return ""


def write_instance(track: Track, path: Path) -> None:
    rows: list[tuple[float, ...]] = [(*track.label, 0, 0), (len(track.requests), len(track.strips)), (0, 0, 0)]
    for index, request in track.requests.items():
        rows.append((index, request.gain, request.surface, POLYGON * request.polygon, int(request.stereo)))
    for index, strip in track.strips.items():
        rows += [(index, strip.request, 0, strip.twin), (0, 0), (strip.surface, strip.duration), *strip.ends]
    _write_rows(rows, path)


def read_solution(track: Track, path: Path) -> Plan:
    lines = Lines(path, MOST_MEGABYTES)
    label = _label(lines, lines.take("a solution's header", "data set, grid, track"))
    if label != track.label:
        theirs, ours = ("_".join(map(str, each)) for each in (label, track.label))
        raise lines.error(f"this is a solution of instance {theirs}, not of {ours}")
    count = lines.whole(lines.take("the count", "acquisitions")[0], "the acquisition count")
    hint = f"; line {lines.number} announces {count} acquisitions"
    plan = []
    for position in range(count):
        words = lines.take(f"acquisition {position + 1}", "strip, direction", hint)
        strip = lines.whole(words[0], "the strip")
        if strip not in track.strips:
            raise lines.error(f"the instance has no strip {strip}")
        plan.append(Acquisition(strip, lines.whole(words[1], "the direction", among=(0, 1))))
    lines.finish(hint)
    return tuple(plan)


def write_solution(track: Track, plan: Plan, path: Path) -> None:
    _write_rows([track.label, (len(plan),), *plan], path)


def _write_rows(rows: list[tuple[float, ...]], path: Path) -> None:
    lines = (" ".join(str(math.trunc(value) if value % 1 == 0 else value) for value in row) for row in rows)
    path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")
