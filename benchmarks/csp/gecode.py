"""The same search tree in salsa and in Gecode: smallest domain, smallest value, arc consistency."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median

import salsa
from benchmarks.common import table, target
from benchmarks.csp.answers import FOLDER
from salsa.problems.csp.network import Network

FILES = ("frb-30-15-1_c18", "frb35-17-1_ext", "rand-2-30-15-306-230f-01")
SEARCHES = {"first": ("DFS(min_size,smallest)", []), "all": ("COUNT(min_size,smallest)", ["-a"])}
REPEATS = 3


def flatzinc(network: Network) -> str:
    """For binary tables. Those on one pair are merged, as salsa merges them."""
    domains, allowed = [domain.tolist() for domain in network.domains], {}
    for constraint in network.constraints:
        pair, relation = tuple(sorted(constraint.scope)), constraint.relation
        listed = set(map(tuple, (relation.tuples if pair == constraint.scope else relation.tuples[:, ::-1]).tolist()))
        before = allowed.get(pair, product(domains[pair[0]], domains[pair[1]]))
        allowed[pair] = [values for values in before if (values in listed) == relation.allows]
    lines = [f"var {{{str(domain)[1:-1]}}}: x{number} :: output_var;" for number, domain in enumerate(domains)]
    for (first, second), tuples in allowed.items():
        lines.append(f"constraint gecode_table_int([x{first},x{second}], {[v for pair in tuples for v in pair]});")
    variables = ",".join(f"x{number}" for number in range(len(domains)))
    return "\n".join([*lines, f"solve :: int_search([{variables}], first_fail, indomain_min, complete) satisfy;"])


def gecode(network: Network, flags: list[str]) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.fzn").write_text(flatzinc(network))
        command = ["fzn-gecode", "-s", *flags, Path(folder, "model.fzn")]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return {name: float(value) for name, value in re.findall(r"%%%mzn-stat: (\w+)=([\d.e+-]+)", output)}


def race() -> None:
    if not shutil.which("fzn-gecode"):
        print("Skipped: Gecode is absent. On Debian, install flatzinc.")
        return
    ratios = []

    def rows() -> Iterator[tuple[str, ...]]:
        for name, (goal, (term, flags)) in product(FILES, SEARCHES.items()):
            instance = salsa.read(FOLDER / f"{name}.xml")
            runs = [(salsa.solve(term, instance), gecode(instance.data.network, flags)) for _ in range(REPEATS)]
            ours, theirs = median(run.seconds for run, _ in runs), median(peer["solveTime"] for _, peer in runs)
            ratios.append(theirs / ours)
            nodes = f"{runs[0][0].nodes:,}", f"{runs[0][1]['nodes']:,.0f}"
            yield name, goal, nodes[0], f"{ours:.3f} s", nodes[1], f"{theirs:.3f} s", f"{ratios[-1]:.0f}x"

    table(("file", "solutions", "salsa: nodes", "time", "Gecode: nodes", "time", "ratio"), rows())
    target("solving takes no longer than Gecode", min(ratios) >= 1)
