"""Ask and tell. A loss of the test's own shows what the tuner finds, since the answer is known."""

import math
import pickle
import random
import statistics

import pytest

import salsa
from salsa.lab.runs.instances import read_instances
from salsa.lab.runs.job import Outcome
from salsa.lab.runs.lab import OVERHEAD_SECONDS, Entry
from salsa.lab.tuning.candidates import Proposer
from salsa.lab.tuning.measures import Measures, Reference
from salsa.lab.tuning.numeric import NumericSearch
from salsa.lab.tuning.parts import parts
from salsa.lab.tuning.race import Race
from salsa.lab.tuning.space import Space
from salsa.lab.tuning.stages import WHOLE_TERM
from salsa.lab.tuning.template import Template
from salsa.lab.tuning.training_set import TrainingSet
from salsa.language import Sort
from salsa.search.run import Settings
from tests.support.knapsack import knapsack, optimum

STEP = "LNS(random,{},{},LDS({},0,0,100))"
TEMPLATE = f"DO(DFS(), {STEP.format('TUNE(2,200)', 'TUNE(0,100)', 'CHOICE(density,profit,noisy)')})"


def tuned(template, loss, instances=None, noise=1, **settings):
    tuner, rng = salsa.Tuner(template, instances or knapsack(), time_limit=1, **settings), random.Random(0)
    while trials := tuner.ask():
        for trial in reversed(trials):
            value = loss(trial.term)
            tuner.tell(trial, None if value is None else 1000 + value + rng.gauss(0, noise))
    return tuner.result()


def bowl(term):
    steps = [part for _, part in parts(term) if type(part).__name__ == "LNS"]
    if len(steps) != 1:
        return 50
    return (
        4 * math.log(steps[0].size / 60) ** 2
        + ((steps[0].determinism - 20) / 25) ** 2
        + 2 * (steps[0].builder.variable != "profit")
    )


@pytest.mark.parametrize("seed", range(3))
def test_numbers_end_nearer_to_their_optimum_than_the_noise(seed):
    tuning = tuned(TEMPLATE, bowl, budget=200, seed=seed)
    assert bowl(tuning.term) < 0.35
    assert tuning.is_better
    assert tuning.against_auto[0].wins == tuning.against_auto[0].pairs
    assert float(f"{tuning.term.improver.size:.2g}") == tuning.term.improver.size


def test_a_long_search_of_numbers_does_not_shrink_to_one_spot():
    sizes = []

    def loss(term):
        sizes.extend(part.size for _, part in parts(term) if type(part).__name__ == "LNS")
        return bowl(term)

    assert bowl(tuned(TEMPLATE, loss, budget=700).term) < 0.1
    late = sizes[len(sizes) // 2 : 3 * len(sizes) // 4]
    assert statistics.stdev(map(math.log, late)) > 0.3


@pytest.mark.parametrize("is_local", [True, False])
def test_only_a_local_search_of_numbers_stops_hopeless_runs(is_local):
    (named,) = read_instances(knapsack(), None, None)
    template = Template(salsa.parse(TEMPLATE), WHOLE_TERM, False)
    proposer = Proposer(template, named.instance, Sort.BUILDER, seed=0, cores=1, bundled=True, start=None)
    race = Race(TrainingSet(Settings(time_limit=1), 1), (), [named], "final", 0)
    task = NumericSearch(race, Space(proposer, proposer.start), is_local, 0).explore(1, 100)
    jobs = next(task)
    for _ in range(4):
        outcomes = [Outcome(status="feasible", objective=score, score=score, seconds=1) for score in range(len(jobs))]
        jobs = task.send([Entry.charged(each, 1, 1) for each in outcomes])
    assert {bool(job.milestones) for job in jobs} == {is_local}


def test_a_part_that_gains_nothing_goes_and_the_others_have_their_worth():
    def loss(term):
        return 30 * ("LOOP" not in str(term)) + 10 * ("profit" not in str(term)) + 3 * ("noisy" in str(term))

    good, harmful = STEP.format(3, 80, "profit"), STEP.format(3, 80, "noisy")
    tuning = tuned(f"DO(DFS(), LOOP(TUNE(2,3), THEN({good}, {harmful})))", loss, budget=1000)
    assert tuning.term.improver.body == salsa.parse(good)
    worths = {worth.removal.label({})[:5] + "*" * worth.removal.is_wrapper: worth.loss for worth in tuning.worths}
    assert worths == pytest.approx({"LOOP(": 4, "LOOP(*": 3}, abs=0.4)
    assert "were removed: 3" in str(tuning)
    assert salsa.parse(str(tuning)) == tuning.term


@pytest.mark.slow
def test_noise_keeps_few_idle_parts_and_loses_no_needed_one():
    needed, idle = {2, 3}, set(range(4, 10))
    steps = ", ".join(STEP.format(size, 80, "profit") for size in needed | idle)

    def sizes(term):
        return {part.size for _, part in parts(term) if type(part).__name__ == "LNS"}

    def loss(term):
        return 1.5 * len(needed - sizes(term)) + 30 * ("LOOP" not in str(term))

    template = f"DO(DFS(), LOOP(TUNE(2,3), THEN({steps})))"
    kept = [sizes(tuned(template, loss, budget=budget).winner) for budget in range(300, 400, 20)]
    assert all(needed <= each for each in kept)
    assert sum(len(idle & each) for each in kept) <= len(idle) * len(kept) / 3


def test_synthesis_finds_acceptance_and_is_judged_against_auto():
    def loss(term):
        return 10 * ("per=unit" not in str(term)) + len(list(parts(term))) / 2

    tuning = tuned("ANY(builder)", loss, budget=150)
    assert "per=unit" in str(tuning.term)
    assert "TEAM" not in str(tuning.term)  # The plugin is plain Python.
    assert tuning.start == salsa.api.load_term("auto", knapsack().problem)
    assert tuning.verdicts == tuning.against_auto
    assert "against the start" not in str(tuning)


@pytest.mark.slow
@pytest.mark.parametrize(("noise", "harm", "has_reserve"), [(0, 0, True), (0, 5, False), (1, 0, False)])
def test_easy_instances_leave_the_winner_a_reserve_unless_it_harms(noise, harm, has_reserve):
    def loss(term):
        return 20 * ("LNS" not in str(term)) + 10 * ("POOL" in str(term)) + harm * ("ADAPT" in str(term))

    tuning = tuned("ANY(builder)", loss, budget=600, noise=noise)
    assert tuning.has_reserve == ("ADAPT" in str(tuning.term)) == ("too easy" in str(tuning)) == has_reserve


@pytest.mark.slow
def test_an_exact_search_that_proves_stays_though_it_gains_nothing():
    small = knapsack(8)
    tuner = salsa.Tuner("ANY(builder)", small, budget=20, time_limit=0.05, bundled=False)
    while trials := tuner.ask():
        for trial in trials:
            text = str(trial.term)
            loss = 20 * ("UNTIL(100%" not in text or "LNS" not in text) + 10 * ("POOL" in text or "TEAM" in text)
            tuner.tell(trial, trial.solve(clock="work") if "UNTIL(50%" in text else float(loss - optimum(small)))
    assert salsa.solve(tuner.result().term, small, time_limit=0.05, clock="work").status == "optimal"


@pytest.mark.parametrize(("noise", "expected"), [(0, {0.1, 1}), (1, {1})])
def test_only_an_easy_instance_gets_short_runs_in_turn(noise, expected):
    (instance,) = read_instances(knapsack(), None, None)
    race, rng = Race(TrainingSet(Settings(time_limit=1), 1), (), [instance], "final", 0), random.Random(0)
    scores = [1000 - noise * rng.random() for _ in range(20)]
    outcomes = [Outcome(status="feasible", objective=score, score=score) for score in scores]
    race.losses.add([Measures(each, instance, 1, 1, {instance: Reference(max(scores))}) for each in outcomes])
    assert {case.share for case in race.cases(2, [1])} == {1}
    race.short_share = 0.1
    assert {case.share for case in race.cases(2, [1])} == expected


def test_it_says_so_if_auto_is_better():
    tuning = tuned(TEMPLATE, lambda term: min(bowl(term), 20) - 40 * ("TEAM" in str(term)), budget=150)
    assert tuning.is_better
    assert tuning.against_auto[0].finding == "worse"
    assert "auto did better" in str(tuning)


def test_results_tell_which_parts_never_ran():
    step = STEP.format("TUNE(1,6)", 80, "noisy")
    tuner = salsa.Tuner(
        f"DO(LDS(profit,0,0,100), THEN(UNTIL(100%, {step}), DFS()))", knapsack(30), budget=2, time_limit=0.002
    )
    while trials := tuner.ask():
        trial = pickle.loads(pickle.dumps(trials[0]))
        tuner.tell(trial, trial.solve(clock="work"))
    assert "DFS" not in str(tuner.result().winner)


def test_wrong_use_is_refused_and_loses_nothing():
    tuner = salsa.Tuner(TEMPLATE, [knapsack(), knapsack(seed=1)], budget=100)
    first, second = tuner.ask()
    tuner.tell(first, 1.0)
    for call, message in [
        (lambda: tuner.tell(first, 1.0), "told once"),
        (lambda: tuner.tell(second, math.nan), "finite number"),
        (lambda: tuner.tell(second, salsa.solve("DFS()", knapsack())), "another term"),
        (lambda: tuner.tell(salsa.Tuner(TEMPLATE, [knapsack()] * 2, seed=1).ask()[1], 1.0), "not waiting"),
        (tuner.result, "has not ended"),
        (lambda: salsa.Tuner(TEMPLATE, knapsack(), loss="area"), "unknown loss 'area'"),
        (lambda: salsa.Tuner(TEMPLATE, knapsack(), reshape=True), "without holes"),
        (lambda: tuned(TEMPLATE, lambda _: None, budget=40), "each run failed"),
    ]:
        with pytest.raises(salsa.InputError, match=message):
            call()
    assert tuner.ask() == [second]


def test_a_start_that_is_kept_is_the_one_held_against_auto():
    start = salsa.parse("LDS(profit,0,5,100)")
    tuner = salsa.Tuner("LDS(profit,0,TUNE(0,10),100)", knapsack(), budget=200)
    while trials := tuner.ask():
        for trial in trials:
            is_verdict = trial.seed % 1_000_000 >= 900_000
            tuner.tell(
                trial, 100 + (100 if is_verdict else -1) * (trial.term != start) - 50 * ("TEAM" in str(trial.term))
            )
    tuning = tuner.result()
    assert tuning.term == start != tuning.winner
    assert (tuning.verdicts[0].finding, tuning.against_auto[0].finding) == ("worse", "better")


def test_a_gain_is_in_percent_for_small_scores_too():
    tuner = salsa.Tuner("DFS(CHOICE(density,profit))", knapsack(), budget=200)
    while trials := tuner.ask():
        for trial in trials:
            tuner.tell(trial, 1e-12 if trial.term == salsa.parse("DFS(profit)") else 4e-12)
    assert tuner.result().verdicts[0].gain == pytest.approx(75, abs=0.1)


def test_a_file_named_auto_is_not_the_rival(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "auto").write_text("DFS(density)")
    assert tuned(TEMPLATE, lambda term: -40 * ("TEAM" in str(term)), budget=40).against_auto[0].finding == "worse"


@pytest.mark.parametrize("hole", ["ANY(heuristic),3", "random,ANY(number)"])
def test_any_stands_for_a_name_or_a_number_on_several_cores(hole):
    template = f"DO(DFS(), LNS({hole},80,CHOICE(DFS(), ANY(builder))))"
    tuning = tuned(template, lambda term: -20 * ("noisy" in str(term)), budget=200, cores=2, workers=2)
    assert "noisy" in str(tuning.term)


def test_many_instances_stay_within_the_budget():
    tuner, seconds = salsa.Tuner("auto", [knapsack(seed=seed) for seed in range(40)], budget=170, time_limit=1), 0
    while trials := tuner.ask():
        for trial in trials:
            tuner.tell(trial, len(str(trial.term)))
            seconds += trial.time_limit + OVERHEAD_SECONDS
    assert 150 < seconds <= 172
