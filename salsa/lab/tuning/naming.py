"""A term as a file, with a definition for each part that stands more than once."""

import re
from collections import Counter

from salsa.lab.tuning.parts import children
from salsa.language import Sort, Term, pretty
from salsa.language.printer import flat
from salsa.search.operators.do import DO
from salsa.search.operators.lns import LNS

NAMES = {"LNS": "step", "ACCEPT": "accept", "POOL": "breed", "REPAIR": "mend", "RESTART": "restarts", "UNTIL": "phase"}
# A longer step is named even if it stands once.
LONGEST_UNNAMED = 45


def names_for(term: Term) -> dict[Term, str]:
    """Inner parts come first. A definition would hide a heuristic of the same name, so those names are avoided."""
    distinct = list(dict.fromkeys(_inner_first(term)))
    uses = Counter(child for part in distinct for _, child in children(part))
    rebuilds = {part.builder for part in distinct if isinstance(part, LNS)}
    rebuilds -= {part.builder for part in distinct if isinstance(part, DO)}
    words = set(re.findall(r"\w+", flat(term)))
    names: dict[Term, str] = {}
    for part in distinct[:-1]:
        operator = type(part).__name__
        if uses[part] > 1 or (isinstance(part, LNS) and len(flat(part, names)) > LONGEST_UNNAMED):
            usual = "build" if part.sort is Sort.BUILDER else "improve"
            stem = "rebuild" if part in rebuilds else NAMES.get(operator, usual)
            free = (f"{stem}{number if number > 1 else ''}" for number in range(1, len(distinct) + len(words)))
            names[part] = next(name for name in free if name not in words and name not in names.values())
    return names


def with_definitions(term: Term) -> str:
    names = names_for(term)
    definitions = [f"{name} = {pretty(part, len(name) + 3, names)}" for part, name in names.items()]
    return "\n".join([*definitions, *[""] * bool(definitions), pretty(term, 0, names)])


def _inner_first(term: Term) -> list[Term]:
    return [*(part for _, child in children(term) for part in _inner_first(child)), term]
