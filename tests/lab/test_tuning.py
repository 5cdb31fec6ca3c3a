import random
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import pytest

import salsa
from salsa.api import load_term
from salsa.lab.tuning.breeding import Breeder, Place
from salsa.lab.tuning.grammar import Grammar
from salsa.lab.tuning.stages import WHOLE_TERM, join
from salsa.lab.tuning.template import Template
from salsa.language import OPERATORS, Sort
from salsa.plugin.discovery import installed
from tests.support.moody import Moody

QUICK = {"time_limit": 0.01, "clock": "work", "workers": 2}
GREEDY = "LDS(insert,0,0,100)"


@pytest.mark.parametrize(
    "text",
    [
        "LDS(CHOICE(gain,TIES(CHOICE(2,density),TUNE(0,30)),UNIFORM),0,TUNE(0,7),CHOICE(80,TUNE(1,50)))",
        "DO(ANY(builder), UNTIL(TUNE(10%,90%), ACCEPT(ANY(criterion), LNS(ANY(heuristic),ANY(number),80, DFS(1,1)))))",
        "RESTART(LUBY(CHOICE(SIZE,5)), DFS(1,1), unit=CHOICE(nodes,backtracks), times=RANDOM(TUNE(3,9),TUNE(1,20)))",
    ],
)
def test_a_template_prints_as_it_reads_and_does_not_run(instance, text):
    assert str(load_term(text, instance.problem)) == text
    with pytest.raises(salsa.InputError, match="salsa tune"):
        salsa.solve(text, instance)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("LDS(1,0,TUNE(7,2),80)", "1:14: TUNE's range is empty"),
        ("LDS(1,0,2,TUNE(50,200))", "1:11: LDS's closeness must be a number from 0 to 100, not 200"),
        ("LDS(1,0,TUNE(0.5,2),80)", "must be a whole number .* not 0.5"),
        ("UNTIL(TUNE(1,50%),DFS())", "two plain numbers, or two shares"),
        ("DFS(CHOICE(gain,densty))", "1:17: .* 'densty'; did you mean density"),
        ("DO(CHOICE(DFS(),LNS(1,5,80,DFS())),DFS())", "must be a builder, but this LNS is an improver"),
        ("CHOICE(DFS(),lsn)", "1:14: CHOICE's other options search, but lsn does not"),
        ("DO(ANY(improver),DFS())", "must be a builder, but this ANY is an improver"),
        ("ANY(bilder)", "did you mean builder"),
    ],
)
def test_a_wrong_hole_is_named(instance, text, message):
    with pytest.raises(salsa.InputError, match=message):
        load_term(text, instance.problem)


def test_a_definition_is_tuned_once_for_all_its_uses():
    template = Template(salsa.parse("n = TUNE(1,9)  THEN(LDS(1,0,n,80), LDS(2,0,n,TUNE(1,9)))"), WHOLE_TERM, False)
    assert str(template.fill(lambda opening: 3 + int(opening.name))) == "THEN(LDS(1,0,3,80), LDS(2,0,3,4))"


def test_loosened_numbers_suit_their_places(instance):
    for term in ("auto", "caseau"):
        template = Template(load_term(term, instance.problem), WHOLE_TERM, True, time_limit=2)
        assert template.fill(
            lambda hole, template=template: hole.span().argument(template.start_of(hole))
        ) == load_term(term, instance.problem)
        assert not template.fill(lambda hole: hole.hole.least).has_holes
    assert "UNTIL(180," in str(template.term)


def test_a_stage_that_took_all_its_time_is_bounded_in_the_result():
    stages = [salsa.parse(text) for text in (GREEDY, "UNTIL(100%,DFS())", "UNTIL(9,DFS())", "DFS()")]
    joined = f"DO({GREEDY}, THEN(UNTIL(2,UNTIL(100%,DFS())), UNTIL(9,DFS()), DFS()))"
    assert join(stages, stages[1:], 2) == salsa.parse(joined)


def test_synthesis_reaches_every_operator_that_the_problem_supports(instance):
    grammar, terms = Grammar(instance, random.Random(0)), []
    breeder = Breeder(grammar)
    for number in range(1500):
        with suppress(salsa.InputError):
            parents = [Place((), term, WHOLE_TERM, "") for term in terms[-2:]]
            if number % 3 == 0 or len(parents) < 2:
                made = grammar.draw(WHOLE_TERM)
            else:
                made = breeder.mutate(parents[1]) if number % 3 == 1 else breeder.cross(*parents)
            terms.append(load_term(made, instance.problem, Sort.BUILDER))
    assert len(terms) > 1200
    unused = {name for name in OPERATORS if not any(name in str(term) for term in terms)}
    assert unused == {
        "ERA",
        "MINCONFLICTS",
        "COLGEN",
        "COUNT",
        "SIZE",
        "ANY",
        "CHOICE",
        "TUNE",
        "AUTO",
        "POOL",
        "REPAIR",
        "TEAM",
    }


@pytest.mark.slow
def test_synthesis_beats_its_start_on_an_unseen_instance_and_replays(example, tmp_path):
    salsa.generate("satellite", tmp_path / "other", {"strips": 150})
    settings = {"budget": 4, "test": tmp_path / "other", "out": tmp_path / "best.txt"} | QUICK
    tuning = salsa.tune("ANY(builder)", example, **settings)
    assert tuning.is_better
    assert [verdict.where for verdict in tuning.verdicts] == ["on fresh seeds", "on the test instances"]
    assert salsa.parse((tmp_path / "best.txt").read_text()) == tuning.term != tuning.start
    before = (tmp_path / "best.txt.sqlite").read_bytes()
    assert salsa.tune("ANY(builder)", example, **settings) == tuning
    assert (tmp_path / "best.txt.sqlite").read_bytes() == before


@pytest.mark.slow
def test_an_interrupted_tuning_ends_as_an_undisturbed_one_would(example, tmp_path):
    def interrupt(progress):
        if progress.share > 0.4:
            raise KeyboardInterrupt

    term = f"DO({GREEDY}, UNTIL(100%, LNS(run,60,75, LDS(noisy_insert,0,0,100))))"
    with pytest.raises(KeyboardInterrupt):
        salsa.tune(term, example, budget=2, database=tmp_path / "runs", on_progress=interrupt, **QUICK)
    resumed = salsa.tune(term, example, budget=2, database=tmp_path / "runs", **QUICK)
    assert resumed == salsa.tune(term, example, budget=2, **QUICK)
    assert resumed.start == salsa.parse(term) != resumed.winner
    # Racing drops most candidates before their sixth run.
    assert resumed.runs < 5 * resumed.candidates


def test_each_stage_runs_alone_from_the_solutions_before_it(example, tmp_path):
    stage = "UNTIL({}, LNS(run,TUNE(2,60),80, LDS(noisy_insert,0,0,100)))"
    template = f"DO({GREEDY}, THEN({stage.format(180)}, {stage.format(100)}))"
    tuning = salsa.tune(template, example, budget=2, stages=True, database=tmp_path / "runs", **QUICK)
    assert [part.seconds for part in tuning.term.improver.stages] == [180, 100]
    with closing(sqlite3.connect(tmp_path / "runs")) as database:
        query = "SELECT substr(term, 1, 9), count(*), min(json_extract(outcome, '$.trace[0][1]')) FROM runs GROUP BY 1"
        _auto, build, second, first = database.execute(query).fetchall()
    assert (build[0], first[0], second[0]) == ("LDS(inser", "UNTIL(180", "UNTIL(100")
    assert build[1] < min(first[1], second[1])
    assert build[2] == first[2] < second[2]


def test_crashing_candidates_do_not_end_the_study():
    tuning = salsa.tune("DFS(CHOICE(poor,raises,good))", salsa.Instance(Moody(), ""), budget=5, **QUICK)
    assert (str(tuning.term), tuning.candidates, tuning.is_better) == ("DFS(good,1)", 3, True)
    assert tuning.verdicts[0].gain == pytest.approx(50, abs=1)
    assert f"{tuning.failures} crashed or hung" in str(tuning)


@pytest.mark.slow
def test_the_command_says_so_if_nothing_is_better(example, tmp_path):
    def tune(template, *more):
        options = "--budget", "1", "--time-limit", "0.01", "--clock", "work", "--workers", "2", "--out", "best.txt"
        command = [sys.executable, "-m", "salsa", "tune", template, example, *options, *more]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    done = tune("LDS(insert,TUNE(0,3),0,100)")
    assert "found no better term" in done.stdout == (tmp_path / "best.txt").read_text()
    for arguments, message in [
        (("best.txt",), "would overwrite the template"),
        ((GREEDY, "--test", example), "is also tuned on"),
        ((GREEDY, "--time-limit", "2"), "the budget must be at least 24 s"),
        ((GREEDY, "--stages"), "needs a term of the form DO"),
        (("DFS()",), "nothing to tune"),
    ]:
        refused = tune(*arguments)
        assert (refused.returncode, message in refused.stderr) == (2, True), refused.stderr
    assert done.stdout == (tmp_path / "best.txt").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("name", installed())
def test_auto_is_fitted_to_each_problem(name, tmp_path):
    salsa.generate(name, tmp_path / "instance", salsa.api.load_problem(name).tiny)
    tuning = salsa.tune("auto", tmp_path / "instance", problem=name, budget=2, **QUICK)
    assert tuning.candidates > 5
    assert tuning.failures == 0
    assert salsa.parse(str(tuning)) == tuning.term


def test_without_an_objective_a_part_is_worth_time(tmp_path):
    salsa.generate("sat", tmp_path / "instance", salsa.api.load_problem("sat").tiny)
    template = "RESTART(LUBY(TUNE(1,50)), DFS(TIES(1,TUNE(1,50))))"
    tuner = salsa.Tuner(template, tmp_path / "instance", problem="sat", budget=40, time_limit=1)
    while trials := tuner.ask():
        for trial in trials:
            result = trial.solve(clock="work")
            tuner.tell(trial, result if "RESTART" in str(trial.term) else None)
    assert "time to an answer grows by" in str(tuner.result())


def test_the_report_keeps_names_as_text_and_another_file_as_a_backup(tmp_path):
    (tmp_path / "best.html").write_text("mine")
    instances = {"<script>\nDFS()": salsa.Instance(Moody(), "")}
    for _ in range(2):
        salsa.tune("DFS(CHOICE(poor,good))", instances, budget=2, out=tmp_path / "best", **QUICK)
    page = (tmp_path / "best.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "<pre>DFS(good,1)</pre>" in page
    assert [file.read_text() for file in tmp_path.glob("*backup*")] == ["mine"]
    assert salsa.parse((tmp_path / "best").read_text()) == salsa.parse("DFS(good)")
