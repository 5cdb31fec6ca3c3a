import pytest

import salsa


@pytest.mark.parametrize(
    ("term", "lacking"),
    [
        ("ERA()", "local moves"),
        ("MINCONFLICTS(0.1)", "local moves"),
        ("COLGEN(DFS())", "a master problem"),
        ("COUNT()", "each solution once"),
    ],
)
def test_a_missing_capability_is_refused_before_the_run(instance, term, lacking):
    with pytest.raises(salsa.InputError, match=lacking):
        salsa.solve(term, instance)
