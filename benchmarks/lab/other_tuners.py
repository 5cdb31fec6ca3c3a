"""irace, SMAC3 and Optuna with their default settings. Their runs go through salsa's lab, as salsa's own do.

Their budget counts only the time of their runs, while salsa's also pays for its thinking, ablation and verdicts.
"""

import json
import logging
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean

import salsa
from benchmarks.common import WORKERS
from benchmarks.lab.families import Family
from salsa.lab.runs.instances import read_instances
from salsa.lab.runs.job import Job
from salsa.lab.runs.lab import Lab
from salsa.lab.tuning.stages import WHOLE_TERM
from salsa.lab.tuning.template import Template
from salsa.search.run import Settings

Numbers = Mapping[str, float]
# Each batch of runs is a line on standard output, and their costs come back on standard input.
IRACE = """
suppressMessages(library(irace))
replies <- file("stdin", "r")
run_all <- function(experiments, exec.target.runner, scenario, target.runner) {{
    runs <- sapply(experiments, function(each)
        sprintf("[[%s], %s, %d]", paste(unlist(each$configuration), collapse = ","), each$instance, each$seed))
    cat("\\nRUN [", paste(runs, collapse = ","), "]\\n", sep = ""); flush(stdout())
    lapply(as.numeric(strsplit(readLines(replies, 1), " ")[[1]]), function(cost) list(cost = cost, time = NA))
}}
parameters <- readParameters(text = '{parameters}')
scenario <- list(targetRunnerParallel = run_all, targetRunner = function(experiment, scenario) NULL,
                 instances = 0:{last}, maxExperiments = {runs}, seed = {seed}, logFile = "")
best <- irace(scenario = checkScenario(scenario), parameters = parameters)
cat("\\nBEST [", paste(unlist(removeConfigurationsMetaData(best[1, ])), collapse = ","), "]\\n", sep = "")
"""


class Target:
    """The template as other tuners see it: named ranges, and a gap for each run. They may make `allowed` runs."""

    def __init__(self, template: str, family: Family, budget: float, lab: Lab) -> None:
        self.template, self.lab, self.made = Template(salsa.parse(template), WHOLE_TERM, False), lab, 0
        self.spans = {f"x{opening.name}": opening.span() for opening in self.template.openings.values()}
        self.start = {f"x{each.name}": self.template.start_of(each) for each in self.template.openings.values()}
        self.instances = read_instances(family.files(family.training), None, None)
        self.best_known = family.best_known(family.training)
        trial = [(self.start, number % len(self.instances), number) for number in range(4 * len(self.instances))]
        self.gaps(trial[: len(trial) // 2])  # Starts the processes.
        began = time.perf_counter()
        self.gaps(trial[len(trial) // 2 :])
        self.allowed, self.made = int(budget * (len(trial) // 2) / (time.perf_counter() - began)), 0

    def term(self, numbers: Numbers) -> salsa.Term:
        return self.template.filled({name[1:]: span.exactly(numbers[name]) for name, span in self.spans.items()})

    def gaps(self, runs: Sequence[tuple[Numbers, int, int]]) -> list[float]:
        """Each run has numbers, an instance's index and a seed."""
        jobs = [
            Job.of(
                self.term(numbers),
                self.instances[index],
                Settings(seed=seed, time_limit=self.lab.settings.time_limit, workers=1),
                is_brief=True,
            )
            for numbers, index, seed in runs
        ]
        self.made += len(jobs)
        outcomes = self.lab.run_all(jobs, lambda _: None)
        return [
            100 * (each.objective / self.best_known[job.instance_name] - 1)
            for job, each in zip(jobs, outcomes, strict=True)
        ]


@contextmanager
def target_of(template: str, family: Family, budget: float) -> Iterator[Target]:
    with Lab(Settings(time_limit=family.time_limit), WORKERS, None, None) as lab:
        yield Target(template, family, budget, lab)


def irace(target: Target, seed: int) -> Numbers:
    parameters = "\\n".join(
        f'{name} "" {"i" if span.whole else "r"}{",log" * span.is_logarithmic} ({span.low}, {span.high})'
        for name, span in target.spans.items()
    )
    script = IRACE.format(parameters=parameters, last=len(target.instances) - 1, runs=target.allowed, seed=seed + 1)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tune.R").write_text(script)
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(["Rscript", "tune.R"], cwd=folder, text=True, **pipes) as process:
            for line in process.stdout:
                word, _, rest = line.partition(" ")
                if word == "RUN":
                    runs = [
                        (dict(zip(target.spans, numbers, strict=True)), *more) for numbers, *more in json.loads(rest)
                    ]
                    print(*target.gaps(runs), file=process.stdin, flush=True)
                elif word == "BEST":
                    return dict(zip(target.spans, json.loads(rest), strict=True))
    raise RuntimeError("irace gave no answer; is r-cran-irace installed?")


def smac(target: Target, seed: int) -> Numbers:
    """With its facade for algorithm configuration."""
    from ConfigSpace import ConfigurationSpace, Float, Integer
    from smac import AlgorithmConfigurationFacade, Scenario
    from smac.runhistory import TrialValue

    space = ConfigurationSpace(seed=seed)
    for name, span in target.spans.items():
        kind, number = (Integer, int) if span.whole else (Float, float)
        bounds = number(span.low), number(span.high)
        space.add(kind(name, bounds, log=span.is_logarithmic, default=number(target.start[name])))
    features = {str(index): [float(index)] for index in range(len(target.instances))}
    with tempfile.TemporaryDirectory() as folder:
        scenario = Scenario(
            space,
            output_directory=Path(folder),
            n_trials=target.allowed + WORKERS,
            instances=list(features),
            instance_features=features,
            seed=seed,
        )
        facade = AlgorithmConfigurationFacade(scenario, lambda config, instance, seed: 0.0, logging_level=logging.ERROR)
        while target.made < target.allowed:
            trials = [facade.ask() for _ in range(WORKERS)]
            gaps = target.gaps([(dict(trial.config), int(trial.instance), trial.seed) for trial in trials])
            for trial, gap in zip(trials, gaps, strict=True):
                facade.tell(trial, TrialValue(cost=gap), save=False)
        return dict(facade.intensifier.get_incumbent())


def optuna(target: Target, seed: int) -> Numbers:
    """TPE, on the mean gap of one run on each instance."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study, count = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)), len(target.instances)
    while target.made < target.allowed:
        trials = [study.ask() for _ in range(WORKERS)]
        for trial in trials:
            for name, span in target.spans.items():
                suggest, number = (trial.suggest_int, int) if span.whole else (trial.suggest_float, float)
                suggest(name, number(span.low), number(span.high), log=span.is_logarithmic)
        gaps = target.gaps([(trial.params, index, 1000 + trial.number) for trial in trials for index in range(count)])
        for place, trial in enumerate(trials):
            study.tell(trial, fmean(gaps[place * count : (place + 1) * count]))
    return study.best_params
