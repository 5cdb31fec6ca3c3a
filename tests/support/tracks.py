"""Tiny crowded satellite instances, and all their plans by brute force."""

import random
from contextlib import suppress

from salsa import Instance, InvalidSolution
from salsa.problems.satellite import Satellite, check
from salsa.problems.satellite.instance import Acquisition, End, Options, Request, Strip, Track
from salsa.problems.satellite.tasks import Pass


def tiny(seed, strips=6, shortcuts=False, **options):
    """With `shortcuts`, strips are so long and quick that acquiring one can beat turning."""
    rng = random.Random(seed)
    track = Track((0, 0, seed), {}, {}, Options(**options))
    while room := strips - len(track.strips):
        request = len(track.requests) + 1
        stereo, polygon = room > 1 and rng.random() < 0.35, rng.random() < 0.5
        total = 0.0
        for _ in range(min(rng.randint(1, 3), room // (1 + stereo))):
            x, y, surface = rng.randint(0, 250_000), rng.randint(0, 150_000), rng.uniform(50, 400)
            duration = rng.uniform(0.2, 1) if shortcuts else rng.uniform(1, 9)
            length = rng.randint(-400_000, 400_000) if shortcuts else int(3400 * duration)
            first, total = len(track.strips) + 1, total + surface
            for own, twin in ((first, first + 1), (first + 1, first))[: 1 + stereo]:
                opens, span = rng.uniform(0, 45), duration + rng.choice((1, 6, 15, 30))
                shift = rng.uniform(-2, 2)
                ends = End(x, y, opens, opens + span), End(x + length, y, opens + shift, opens + span + shift)
                track.strips[own] = Strip(request, twin * stereo, surface, duration, ends)
        track.requests[request] = Request(rng.randint(0, 5) * 1000, total * rng.choice((1, 1, 1.3)), polygon, stereo)
    return Instance(Satellite(), Pass(track))


def all_plans(track):
    """Each valid plan with its gain, found with the checker alone."""
    gains, prefixes = {}, [()]
    while prefixes:
        plan = prefixes.pop()
        try:
            check.starts(track, plan)
        except InvalidSolution:
            continue
        with suppress(InvalidSolution):  # A twin may still follow.
            gains[plan] = check.exact_gain(track, plan)
        unused = track.strips.keys() - {strip for strip, _ in plan}
        prefixes += [(*plan, Acquisition(strip, direction)) for strip in unused for direction in (0, 1)]
    return gains


def best_gain(instance):
    return check.truncated(max(all_plans(instance.data.track).values()))
