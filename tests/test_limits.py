import pytest

from tests.support.oversized import OVERSIZED, run_capped


@pytest.mark.slow
@pytest.mark.parametrize("name", OVERSIZED)
def test_a_file_beyond_a_limit_is_refused_under_a_memory_cap(name, tmp_path):
    write, message = OVERSIZED[name]
    done = run_capped(write(tmp_path))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert message in done.stderr
