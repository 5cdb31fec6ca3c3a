from collections import Counter

import pytest

from salsa.kernel import Stream
from salsa.kernel.streams import GENERATORS


def draws(stream, count, below=1000):
    return [stream.below(below) for _ in range(count)]


@pytest.mark.parametrize("generator", GENERATORS)
def test_a_stream_depends_on_its_seed_and_its_use(generator):
    first = draws(Stream(1, "size", generator), 20)
    assert first == draws(Stream(1, "size", generator), 20)
    assert first != draws(Stream(2, "size", generator), 20)
    assert first != draws(Stream(1, "place", generator), 20)


@pytest.mark.parametrize("generator", GENERATORS)
def test_two_streams_reach_every_pair_about_equally(generator):
    one, other = (draws(Stream(0, use, generator), 16_000, 4) for use in "ab")
    counts = Counter(zip(one, other, strict=True))
    assert len(counts) == 16
    assert all(850 < count < 1150 for count in counts.values())


def test_a_few_derandomized_draws_cover_the_range_and_random_ones_do_not():
    def covered(generator):
        return sum(len(set(draws(Stream(seed, "", generator), 20, 10))) == 10 for seed in range(100))

    assert covered("derandomized") >= 95
    assert covered("random") <= 40
