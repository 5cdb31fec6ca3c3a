"""A term's parts: which ran, leaving some out, and naming those that repeat."""

import random
from contextlib import suppress

import pytest

import salsa
from salsa.api import load_term
from salsa.lab.runs.job import Outcome
from salsa.lab.tuning.ablation import idle_wrappers, removals, removed
from salsa.lab.tuning.breeding import Breeder, Place, Share
from salsa.lab.tuning.candidates import Proposer
from salsa.lab.tuning.grammar import Grammar
from salsa.lab.tuning.hybrids import before, has_steps, joined, with_reserve, with_restarted_start
from salsa.lab.tuning.measures import Measures
from salsa.lab.tuning.naming import with_definitions
from salsa.lab.tuning.parts import parts, pruned, usage
from salsa.lab.tuning.patterns import Patterns, other_terms, own_terms
from salsa.lab.tuning.space import Space
from salsa.lab.tuning.stages import WHOLE_TERM
from salsa.lab.tuning.template import Template
from salsa.lab.tuning.tidying import Tidier
from salsa.language import Sort
from salsa.search.operators.do import DO
from salsa.search.operators.lds import LDS
from tests.support.knapsack import knapsack

DEFINED = """
greedy = LDS(insert,0,0,100)
noisy = LDS(noisy_insert,0,0,100)
a = LNS(run,3,80,noisy)
b = LNS(run_rival,3,80,noisy)
"""


def term(text):
    return salsa.parse(DEFINED + text)


def outcome(strategy, instance, workers=1):
    return Outcome.from_result(salsa.solve(strategy, instance, time_limit=0.01, clock="work", workers=workers))


@pytest.mark.parametrize(
    ("whole", "workers", "left"),
    [
        ("DO(greedy, THEN(UNTIL(100%, a), b))", 1, "DO(greedy, UNTIL(100%, a))"),
        ("DO(THEN(greedy, FIRST(DFS())), THEN(REPAIR(a), b))", 1, "DO(greedy, b)"),
        ("DO(greedy, LOOP(0, a))", 1, "greedy"),
        ("DO(greedy, THEN(TEAM(a, b), b))", 1, "DO(greedy, THEN(TEAM(a), b))"),
        ("DO(greedy, TEAM(a, b, noisy))", 2, "DO(greedy, TEAM(a, b))"),
        ("DO(greedy, TEAM(REPAIR(a), b, once=1))", 1, "DO(greedy, TEAM(b))"),
        ("POOL(greedy, noisy, a)", 1, "DO(greedy, a)"),
    ],
)
def test_parts_that_never_ran_are_removed(instance, whole, workers, left):
    shorter = pruned(term(whole), [outcome(term(whole), instance, workers)])
    assert shorter == term(left)
    assert all(used.calls for used in usage(shorter, [outcome(shorter, instance, workers)]).values())


def test_nothing_is_removed_on_no_evidence():
    whole = term("DO(greedy, THEN(a, b))")
    assert pruned(whole, []) == pruned(whole, [Outcome(status="crashed")]) == whole


def test_each_removal_applies_to_all_copies_and_removals_combine():
    whole = term("DO(LDS(TIES(insert,5),0,0,100), UNTIL(60, THEN(LOOP(2, a), b, LOOP(2, a))))")
    found = {each.label({}): each for each in removals(whole, time_limit=1)}
    assert "UNTIL(60)" not in found
    assert "UNTIL(60)" in {each.label({}) for each in removals(whole, time_limit=100)}
    assert removed(whole, [found["LOOP(2)"]]).improver == term("UNTIL(60, THEN(a, b, a))")
    both = found["TIES(insert,5) in LDS"], found[str(term("LOOP(2, a)"))]
    assert removed(whole, both) == term("DO(greedy, UNTIL(60, b))")


def test_repeated_parts_are_named_without_hiding_a_heuristic():
    whole = salsa.parse("r = LDS(rebuild,0,0,100)  s = LNS(step,3,80,r)  DO(DFS(), THEN(r, s, LOOP(2, s)))")
    text = with_definitions(whole)
    assert text.splitlines()[:2] == ["rebuild2 = LDS(rebuild,0,0,100)", "step2 = LNS(step,3,80, rebuild2)"]
    assert salsa.parse(text) == whole


def test_every_bundled_term_reads_back_with_definitions():
    terms = other_terms("")
    assert len(terms) > 30
    assert [salsa.parse(with_definitions(each)) for each in terms] == terms
    assert max(len(line) for each in terms for line in with_definitions(each).splitlines()) < 130


@pytest.mark.parametrize(
    ("spelt", "plain"),
    [
        ("LDS(density,0,0,100, value=default)", "LDS(density,0,0,100)"),
        ("LDS(TIES(density),0,0,100, value=default)", "LDS(TIES(density),0,0,100)"),
        ("LDS(density,0,0,100, value=TIES(default))", "LDS(density,0,0,100, value=TIES(default))"),
        ("UNTIL(5, UNTIL(100%, LNS(random,RANDOM(3,3),80,DFS())))", "UNTIL(100%, LNS(random,3,80,DFS()))"),
        ("TEAM(THEN(DFS(), THEN(DFS(profit), DFS(noisy))))", "THEN(DFS(), DFS(profit), DFS(noisy))"),
    ],
)
def test_a_search_has_one_spelling(spelt, plain):
    assert Tidier(knapsack(), 1, 1, True).tidied(salsa.parse(spelt)) == salsa.parse(plain)


def proposer_of(start, instance):
    template = Template(salsa.parse("ANY(builder)"), WHOLE_TERM, False, 1)
    return Proposer(template, instance, Sort.BUILDER, seed=0, cores=1, bundled=False, start=term(start))


def test_a_pace_is_tuned_within_its_own_limits(instance):
    proposer = proposer_of("DO(greedy, LNS(run,AUTO(pace=15),80,noisy))", instance)
    pace, _ = Space(proposer, proposer.start).dimensions[:2]
    assert (pace.start, pace.span.low, pace.span.high) == (15, 4.3, 50)


def test_the_numbers_of_any_bred_term_can_be_tuned(instance):
    proposer = proposer_of("DO(greedy, UNTIL(100%, LNS(run,AUTO(pace=5),80,noisy)))", instance)
    parents, tuned = [proposer.start], 0
    for breed in [proposer.hybrids, proposer.mutants, proposer.mutants] * 4:
        parents = breed(parents, 25)
        for space in (Space(proposer, each) for each in parents):
            tuned += space.candidate(space.start) is not None
    assert tuned > 250


def test_no_bred_builder_spends_the_time_of_its_steps_on_discrepancies(instance):
    proposer = proposer_of("DO(LDS(density,1,7,80), UNTIL(100%, LNS(run,3,80,LDS(insert,0,2,50))))", instance)
    children = [each.term for breed in (proposer.hybrids, proposer.mutants) for each in breed([proposer.start], 60)]
    stepping = [each for each in children if isinstance(each, DO) and has_steps(each.improver)]
    assert len(stepping) > 60
    assert {each.builder.discrepancies for each in stepping if isinstance(each.builder, LDS)} == {0}
    assert sum("LDS(insert,0,2,50)" in str(each.improver) for each in stepping) > 10


def test_a_builder_can_go_if_another_follows():
    whole = term("DO(greedy, DO(noisy, a))")
    assert {removed(whole, [each]) for each in removals(whole, 1)} == {
        term(each) for each in ("greedy", "DO(noisy, a)", "DO(greedy, noisy)")
    }


def test_a_problems_own_terms_can_be_withheld(instance):
    auto, generic = (load_term(name, instance.problem, instance=instance) for name in ("auto", "generic"))
    assert next(own_terms(instance, True)) == auto
    assert list(own_terms(instance, False)) == [generic]
    assert auto in other_terms("gta")
    assert auto not in other_terms("satellite")


def test_other_problems_terms_run_on_a_new_plugin_with_its_heuristics():
    instance = knapsack()
    patterns = Patterns(Grammar(instance, random.Random(0)), [], other_terms("knapsack"))
    assert len(patterns.others) > 10
    for pattern in patterns.others:
        filled = patterns.filled(pattern, {})
        assert [type(part) for _, part in parts(filled)] == [type(part) for _, part in parts(pattern)]
        assert salsa.solve(filled, instance, time_limit=0.001, clock="work", workers=1).nodes


def test_mutations_aim_at_the_part_that_takes_the_time(instance):
    busy, idle = term("LNS(run,3,80,greedy)"), term("b")
    whole = term("DO(DFS(), THEN(LNS(run,3,80,greedy), b))")
    shares = {part: Share(0, 0) for _, part in parts(whole)} | {busy: Share(1, 1)}
    breeder, changed = Breeder(Grammar(instance, random.Random(0)), shares=shares), []
    for _ in range(200):
        with suppress(salsa.InputError):
            kept = {part for _, part in parts(breeder.mutate(Place((), whole, WHOLE_TERM, "")))}
            changed += [part for part in (busy, idle) if part not in kept]
    assert changed.count(busy) > 2 * changed.count(idle) > 0


@pytest.mark.parametrize("body", ["a", "ACCEPT(THRESHOLD(0), a)"])
def test_a_climber_gets_another_criterion_and_keeps_its_steps(instance, body):
    grammar, whole = Grammar(instance, random.Random(0)), term(f"DO(greedy, UNTIL(100%, {body}))")
    breeder = Breeder(grammar, Patterns(grammar, [], other_terms("satellite")))
    found = [breeder.with_other_criterion(Place((), whole, WHOLE_TERM, "")).improver.body for _ in range(10)]
    assert {each.body for each in found} == {term("a")}
    assert len({each.criterion for each in found}) > 3


def test_a_step_is_tried_beside_each_other_fragment_and_with_each_heuristic(instance):
    breeder, whole = Breeder(Grammar(instance, random.Random(0))), term("DO(greedy, a)")
    found = {each.improver for each in breeder.with_each_heuristic(Place((), whole, WHOLE_TERM, ""))}
    others = [each.name for each in instance.problem.fragments if each.name != "run"]
    assert found > {term(f"THEN(LOOP(2, a), LNS({name},3,80,noisy))") for name in others}
    assert term("LNS(run,3,80,greedy)") in found
    assert term("THEN(LOOP(2, a), a)") not in found


@pytest.mark.parametrize(
    ("mixture", "times", "longer"),
    [
        ("a", 3, "THEN(LOOP(3, a), c)"),
        ("a", 0, "ADAPT(a, c)"),
        ("THEN(LOOP(7, a), b)", 2, "THEN(LOOP(7, a), b, LOOP(4, c))"),
        ("THEN(LOOP(7, a), b)", 8, "THEN(LOOP(7, a), b, c)"),
        ("THEN(LOOP(7, a), b)", 0, "ADAPT(a, b, c)"),
        ("ADAPT(a, b, focus=2)", 3, "ADAPT(a, b, c, focus=2)"),
    ],
)
def test_a_further_step_keeps_the_mixture_flat(mixture, times, longer):
    step = "LNS(window,9,50,greedy)"
    assert joined(term(mixture), term(step), times) == term(f"c = {step}\n{longer}")


@pytest.mark.parametrize(
    ("sweep", "improver"),
    [
        (Breeder.with_each_exact_search, "THEN(UNTIL(50%, ACCEPT(ANNEAL(), a)), UNTIL(100%, DFS(gain)))"),
        (Breeder.in_pools, "UNTIL(100%, POOL(greedy, noisy, UNTIL(3%, ACCEPT(ANNEAL(), a)), size=4, fragment=run))"),
    ],
)
def test_a_loop_is_tried_once_in_a_larger_frame(instance, sweep, improver):
    grammar, known = Grammar(instance, random.Random(0)), term("DO(greedy, THEN(UNTIL(1, DFS(gain)), UNTIL(5, b)))")
    breeder = Breeder(grammar, Patterns(grammar, [known], []))
    framed = next(sweep(breeder, Place((), term("DO(greedy, UNTIL(100%, ACCEPT(ANNEAL(), a)))"), WHOLE_TERM, "")))
    assert framed == term(f"DO(greedy, {improver})")
    assert salsa.solve(framed, instance, time_limit=0.01, clock="work").solution
    assert not list(sweep(breeder, Place((), framed, WHOLE_TERM, "")))


def test_an_exact_search_takes_the_place_of_a_pool():
    loop = term("UNTIL(100%, POOL(greedy, noisy, UNTIL(3%, a)))")
    assert before(loop, term("DFS(gain)")) == term("THEN(UNTIL(50%, a), UNTIL(100%, DFS(gain)))")


def test_a_restarted_start_solves_what_a_dive_gives_up_on():
    tight = salsa.Instance(knapsack().problem, ((9, 5, 5), (4, 3, 3), 6, 6))
    dive = salsa.parse("DO(LDS(profit,0,0,100), LOOP(3, LNS(random,2,80, DFS())))")
    restarted = with_restarted_start(dive, tight.problem)
    runs = [Measures(outcome(each, tight), "tight", 1, 1, {}, each.builder) for each in (dive, restarted)]
    assert [(run.is_dead_end, run.outcome.objective) for run in runs] == [(True, None), (False, 10)]
    assert with_restarted_start(restarted, tight.problem) is restarted


def test_a_reserve_has_the_fragments_and_heuristics_that_the_steps_lack(instance):
    wider = with_reserve(term("THEN(a, b)"), term("a"), instance.problem)
    fragments = ("window", "neighbours", "requests", "rival", "run_requests")
    steps = [f"LNS({name},AUTO,80,noisy)" for name in fragments]
    steps += [f"LNS(run,3,80,LDS({name},0,0,100))" for name in ("insert", "follow_insert")]
    assert wider == term(f"ADAPT(THEN(a, b), ADAPT({', '.join(steps)}))")
    with pytest.raises(salsa.InputError, match="each kind of step"):
        with_reserve(wider, term("a"), instance.problem)


def test_only_wrappers_that_change_no_search_are_idle():
    kept = "LOOP(2, a), LOOP(1, ACCEPT(ANNEAL(), a)), ADAPT(a, b)"
    whole = term(f"DO(greedy, THEN(ACCEPT(ANNEAL(), ACCEPT(THRESHOLD(0), LOOP(1, ADAPT(b, b)))), {kept}))")
    assert removed(whole, idle_wrappers(whole)) == term(f"DO(greedy, THEN(ACCEPT(THRESHOLD(0), b), {kept}))")


def test_a_pool_can_give_way_to_its_improver():
    whole = term("DO(greedy, POOL(greedy, noisy, a))")
    assert term("DO(greedy, a)") in {removed(whole, [each]) for each in removals(whole, 1)}


def test_synthesis_tunes_equal_parts_together_and_leaves_idle_numbers(instance):
    text = f"DO(LDS(insert,0,0,100), TEAM({term('a')}, {term('a')}, once=1))"
    template = Template(load_term(text, instance.problem, Sort.BUILDER), WHOLE_TERM, True, is_bred=True)
    assert [template.start_of(opening) for opening in template.openings.values()] == [3, 80]
