"""salsa's tuner beside irace, SMAC3 and Optuna, on the same templates of numbers."""

import os
from itertools import product
from statistics import fmean

import salsa
from benchmarks.common import WORKERS, table, target
from benchmarks.lab import other_tuners
from benchmarks.lab.families import BUDGET, FAMILIES, Difference, Family, kept, values

REPEATS = 3
# To try the benchmark in less time, the runs may be shortened as well as the budget.
TIME_LIMIT = float(os.environ.get("SALSA_TUNING_TIME_LIMIT", "1"))
TEMPLATES = {
    "routing": """
        rebuild = LDS(mixed,0,0,100, value=eager)
        steps = THEN(LOOP(TUNE(1,30), LNS(strings,TUNE(2,60),TUNE(0,100), rebuild)),
                     LNS(related,TUNE(2,60),100, rebuild))
        DO(LDS(far,0,0,100, value=spread), UNTIL(100%, ACCEPT(ANNEAL(TUNE(0.01,1),TUNE(0.001,1), per=unit), steps)))
    """,
    "scheduling": """
        rebuild = LDS(reinsert,0,0,100)
        steps = THEN(LOOP(TUNE(1,30), LNS(critical,TUNE(1,40),TUNE(0,100), rebuild)),
                     LNS(window,TUNE(1,40),100, rebuild))
        DO(rebuild, UNTIL(100%, ACCEPT(ANNEAL(TUNE(0.01,1),TUNE(0.001,1), per=unit), steps)))
    """,
}
PEERS = {"irace": other_tuners.irace, "SMAC3": other_tuners.smac, "Optuna": other_tuners.optuna}


def _tuned(tuner: str, template: str, family: Family, seed: int) -> object:
    if tuner not in PEERS:
        training = family.files(family.training)
        return salsa.tune(template, training, budget=BUDGET, time_limit=TIME_LIMIT, seed=seed, workers=WORKERS)
    with other_tuners.target_of(template, family, BUDGET) as runner:
        numbers = PEERS[tuner](runner, seed)
        return f"# {runner.made:,} runs\n{runner.term(numbers)}\n"


def beside_other_tuners() -> None:
    rows, differences = [], {peer: [] for peer in PEERS}
    for name, template in TEMPLATES.items():
        family, terms = FAMILIES[name]._replace(time_limit=TIME_LIMIT), {}
        for seed, tuner in product(range(REPEATS), ("salsa", *PEERS)):
            label = f"{name}-{tuner}-{seed}-{TIME_LIMIT:g}s"
            terms[f"{tuner} {seed}"] = kept(label, _tuned, tuner, template, family, seed)
        runs = family.judge(terms)
        pooled = {
            tuner: [run for seed in range(REPEATS) for run in runs[f"{tuner} {seed}"]] for tuner in ("salsa", *PEERS)
        }
        for tuner, own in pooled.items():
            repeats = ", ".join(f"{fmean(values(runs[f'{tuner} {seed}'], 'gap')):.2f}" for seed in range(REPEATS))
            difference = Difference.of(pooled["salsa"], own, "gap")
            rows.append((name, tuner, f"{difference.theirs:.3f}%", repeats, difference.cells()[2] * (tuner in PEERS)))
            differences.get(tuner, []).append(difference)
            print(*rows[-1], flush=True)
    table(("problem", "tuner", "mean gap", "its repeats", "p against salsa"), rows)
    for peer, found in differences.items():
        target(f"no worse than {peer} on both", all(each.is_no_worse for each in found))
        target(f"better than {peer} in the mean", fmean(each.ours - each.theirs for each in found) < 0)
