"""Tiny random constraint networks as XCSP3 text, with their solutions by brute force on the tuples themselves."""

import itertools
import random


class TinyNetwork:
    def __init__(self, seed):
        rng = random.Random(seed)
        self.domains = [sorted(rng.sample(range(-1, 4), rng.randint(1, 4))) for _ in range(rng.randint(1, 5))]
        self.constraints = [self._constraint(rng) for _ in range(rng.randint(0, 5))]

    def _constraint(self, rng):
        count = len(self.domains)
        arity = rng.choice([1, 2, 2, 2, 3, 3, 4])
        has_repeats = arity > count or rng.random() < 0.1
        scope = (rng.choices if has_repeats else rng.sample)(range(count), k=arity)
        kind = rng.choice(["supports", "conflicts", "conflicts", "allDifferent"])
        share = 0.7 if kind == "supports" else 0.25
        tuples = [row for row in itertools.product(range(-1, 5), repeat=arity) if rng.random() < share]
        if rng.random() < 0.3:
            tuples.append(tuple(rng.choice(["*", 0, 1]) for _ in scope))
        return kind, scope, tuples

    def text(self):
        lines = [f'<var id="v{number}"> {" ".join(map(str, row))} </var>' for number, row in enumerate(self.domains)]
        lines.append("</variables><constraints>")
        for kind, scope, tuples in self.constraints:
            names = " ".join(f"v{variable}" for variable in scope)
            rows = "".join(f"({','.join(map(str, row))})" for row in tuples)
            table = f"<extension><list> {names} </list><{kind}> {rows} </{kind}></extension>"
            lines.append(f"<allDifferent> {names} </allDifferent>" if kind == "allDifferent" else table)
        return "\n".join(['<instance format="XCSP3" type="CSP"><variables>', *lines, "</constraints></instance>"])

    def holds(self, values):
        for kind, scope, tuples in self.constraints:
            given = [values[variable] for variable in scope if values[variable] is not None]
            if kind == "allDifferent":
                if len(set(given)) < len(given):
                    return False
            elif len(given) == len(scope):
                is_listed = any(all(a in ("*", b) for a, b in zip(row, given, strict=True)) for row in tuples)
                if is_listed != (kind == "supports"):
                    return False
        return True

    def solutions(self, partial=False):
        domains = [[*domain, *[None] * partial] for domain in self.domains]
        return [values for values in itertools.product(*domains) if self.holds(values)]
