import bz2
import gzip
import itertools
import lzma
import random

import pytest

import salsa
from salsa.problems.csp import Csp

NEW = """<instance format="XCSP3" type="CSP">
  <variables>
    <var id="a" note="first"> 1 3..4 </var>
    <var id="b" as="a"/>
    <array id="x" size="[2][3]">
      <domain for="x[0][] x[1][0]"> 0..2 </domain>
      <domain for="x[1][2]"> -1 </domain>
    </array>
  </variables>
  <constraints>
    <block class="rows"><allDifferent> x[0][] </allDifferent></block>
    <group>
      <extension><list> %0 %... </list><conflicts> (1,*) (3,3) </conflicts></extension>
      <args> a b </args>
    </group>
    <extension><list> b a </list><supports>(1,3)(4,4)
      (4,1)</supports></extension>
    <extension><list> x[1][0] </list><conflicts> 1..900000000000 </conflicts></extension>
  </constraints>
</instance>
"""
OLD = """<?xml version="1.0" encoding="ISO-8859-1"?>
<instance>
<presentation name="café" format="XCSP 2.1"/>
<domains><domain name="D">1..3</domain></domains>
<variables>
<variable name="p" domain="D"/><variable name="q&amp;" domain="D"/><variable name="r" domain="D"/>
</variables>
<relations><relation name="less" arity="2" semantics="supports">1 2|1 3|
2 3</relation></relations>
<constraints>
<constraint name="C0" scope="q&amp; p" reference="less"/>
<constraint name="C1" scope="p q&amp; r" reference="global:allDifferent"/>
</constraints>
</instance>
"""


def read(tmp_path, content, **options):
    (tmp_path / "net.xml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return salsa.read(tmp_path / "net.xml", options=options)


@pytest.mark.parametrize(("text", "count"), [(NEW, 12), (OLD, 3)])
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: ("\n" + text).replace("\n", "\r\n").encode("latin-1"),
        lambda text: gzip.compress(text.encode()),
        lambda text: bz2.compress(text.encode()),
        lambda text: lzma.compress(text.encode()),
        lambda text: lzma.compress(text.encode(), lzma.FORMAT_ALONE),
    ],
)
def test_both_versions_however_saved(tmp_path, text, count, save):
    instance = read(tmp_path, save(text))
    result = salsa.solve("count", instance)
    assert result.solutions == count
    salsa.write_solution(tmp_path / "out.xml", instance, result.solution)
    assert salsa.read_solution(tmp_path / "out.xml", instance) == result.solution


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (
            NEW,
            "<allDifferent> x[0][] </allDifferent>",
            "<stretch/>",
            r"net.xml:11: the element <stretch> is not supported",
        ),
        (NEW, "x[0][] </all", "<list>x[0][]</list><mset>a</mset></all", r":11: the element <mset>"),
        (NEW, "<allDifferent>", '<allDifferent reifiedBy="a">', r":11: the attribute 'reifiedBy'"),
        (NEW, "</constraints>", "</constraints><objectives/>", r":19: <objectives> holds no <minimize>"),
        (NEW, "<instance", '<!DOCTYPE i [<!ENTITY e "x">]>\n<instance', r":1: XML entities"),
        (NEW, "<args> a b", "<args> a c", r":14: there is no variable 'c'"),
        (NEW, "<args> a b", "<args> a b a", r":13: '1,\*' is not a tuple of 3"),
        (NEW, "%...", "%2", r":14: .* takes 3 variables, but <args> gives 2"),
        (NEW, "x[0][] </all", "x[0][1..3] </all", r":11: .* not within the array's size, \[2\]\[3\]"),
        (NEW, "x[1][0] </list>", "x[1][1] </list>", r":18: there is no variable 'x\[1\]\[1\]'"),
        (NEW, "(4,4)", "(4,4", r":16: .* is not a tuple of 2"),
        (NEW, "3..4", "3..4000000000000", r":3: a has values beyond the limit"),
        (NEW, "3..4", "4..3", r":3: '4..3' is neither"),
        (NEW, "[2][3]", "[2000000][3000000]", r":5: the array has more than"),
        (NEW, 'id="b"', 'id="a"', r":4: 'a' is declared twice"),
        (NEW, "</instance>", "", r":21:1: not well-formed XML: .*inside <instance>"),
        (OLD, "<constraints>", "<predicates/><constraints>", r":10: the element <predicates>"),
        (OLD, '"supports"', '"soft"', r":8: the semantics 'soft'"),
        (OLD, "1 3|", "1|", r":8: '1' is not a tuple of 2"),
        (OLD, "global:allDifferent", "global:element", r":12: 'global:element' is neither"),
        (OLD, "global:allDifferent", "less", r":12: .* is on 2 variables, but the scope has 3"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, old, new, message):
    assert old in text
    with pytest.raises(salsa.InputError, match=message):
        read(tmp_path, text.replace(old, new, 1))


def test_a_truncated_archive(tmp_path):
    with pytest.raises(salsa.InputError, match="truncated"):
        read(tmp_path, gzip.compress(NEW.encode())[:-30])


def test_solutions_in_compact_and_competition_form(tmp_path):
    text = (
        "s SATISFIABLE\nv <instantiation>\nv <list>a b x[][]</list>\nv <values>4x2 0 1 2 * -1</values></instantiation>"
    )
    (tmp_path / "out").write_text(text)
    solution = salsa.read_solution(tmp_path / "out", read(tmp_path, NEW))
    assert solution == {"a": 4, "b": 4, "x[0][0]": 0, "x[0][1]": 1, "x[0][2]": 2, "x[1][2]": -1}
    assert salsa.check(read(tmp_path, NEW, partial=True), solution) == 6
    with pytest.raises(salsa.InvalidSolution, match=r"x\[1\]\[0\] has no value"):
        salsa.check(read(tmp_path, NEW), solution)
    with pytest.raises(salsa.InvalidSolution, match="b=3, a=4 is against line 16"):
        salsa.check(read(tmp_path, NEW), solution | {"b": 3, "x[1][0]": 0})


def test_model_b_has_exact_numbers(tmp_path):
    salsa.generate("csp", tmp_path / "b.xml", {"variables": 25, "values": 15, "density": 0.5, "tightness": 0.36})
    constraints = salsa.read(tmp_path / "b.xml").data.network.constraints
    assert len({constraint.scope for constraint in constraints}) == len(constraints) == 150
    assert {len(set(map(tuple, constraint.relation.tuples.tolist()))) for constraint in constraints} == {81}


def network(*constraints, domain="1..4"):
    variables = f'<variables><array id="q" size="[3]"> {domain} </array></variables>'
    return "\n".join([f"<instance>{variables}<constraints>", *constraints, "</constraints></instance>"])


def table(scope, kind, tuples):
    return f"<extension><list>{scope}</list><{kind}>{tuples}</{kind}></extension>"


def instantiation(tmp_path, instance, names, values):
    (tmp_path / "out").write_text(f"<instantiation><list>{names}</list><values>{values}</values></instantiation>")
    return salsa.read_solution(tmp_path / "out", instance)


def test_a_star_stands_for_a_variable_in_no_constraint(tmp_path):
    text = network("<allDifferent> q[0] q[2] </allDifferent>")
    instance, partial = read(tmp_path, text), read(tmp_path, text, partial=True)
    for names in ("q[0] q[1] q[2]", "q[]"):
        solution = instantiation(tmp_path, instance, names, "1 * 3")
        assert (solution, salsa.check(instance, solution)) == ({"q[0]": 1, "q[1]": 1, "q[2]": 3}, None)
    with pytest.raises(salsa.InvalidSolution, match=r"q\[2\] has no value"):
        salsa.check(instance, instantiation(tmp_path, instance, "q[]", "1 *x2"))
    assert salsa.check(partial, instantiation(tmp_path, partial, "q[]", "1 * 3")) == 2
    empty = read(tmp_path, network(domain=""))
    assert instantiation(tmp_path, empty, "q[]", "*x3") == {}


def test_a_star_stands_for_a_cell_without_a_domain(tmp_path):
    instance = read(tmp_path, NEW)
    solution = instantiation(tmp_path, instance, "a b x[][]", "4x2 0 1 2 0 *x2")
    assert (solution["x[1][2]"], len(solution), salsa.check(instance, solution)) == (-1, 7, None)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (network(table("q[1]", "supports", "")), "the table of supports on q[1] in line 2 is empty"),
        (network(table("q[0] q[1]", "supports", "")), "the table of supports on q[0] and q[1] in line 2 is empty"),
        (network(table("q[0]", "conflicts", "1"), domain=""), "the domain of q[0] is empty"),
        (network(table("q[1]", "conflicts", "0..9")), "the table on q[1] in line 2 allows none of its values"),
        (
            network(table("q[1]", "supports", "1 2"), table("q[1]", "supports", "(3)")),
            "the tables on q[1] alone, in lines 2 and 3, together allow none of its values",
        ),
        (
            network(table("q[0] q[1]", "supports", "(1,7)")),
            "the table on q[0] and q[1] in line 2 allows no combination of their possible values",
        ),
        (
            network("<allDifferent>q[]</allDifferent>", domain="1 2"),
            "the allDifferent on q[0], q[1] and q[2] in line 2 has 3 variables, but only 2 values for them",
        ),
        (network(table("q[0] q[1]", "supports", "(1,2)"), table("q[0] q[1]", "supports", "(2,1)")), None),
    ],
    ids=range(8),
)
def test_a_plain_cause_is_named(tmp_path, text, reason):
    result = salsa.solve("bt", read(tmp_path, text))
    assert (result.status, result.reason) == ("infeasible", reason)


def test_no_network_with_a_solution_has_a_cause(tmp_path):
    rng, explained = random.Random(0), 0

    def any_table():
        scope = rng.choices(("q[0]", "q[1]", "q[2]"), k=rng.randint(1, 3))
        rows = (f"({','.join(rng.choices('11223*', k=len(scope)))})" for _ in range(rng.randint(1, 5)))
        return table(" ".join(scope), rng.choice(("supports", "conflicts")), "".join(rows))

    for _ in range(200):
        (tmp_path / "net.xml").write_text(network(any_table(), any_table(), domain="1 2"))
        instance = salsa.read(tmp_path / "net.xml", Csp())
        if instance.problem.explain(instance.data):
            explained += 1
            for values in itertools.product((1, 2), repeat=3):
                with pytest.raises(salsa.InvalidSolution):
                    salsa.check(instance, {f"q[{index}]": value for index, value in enumerate(values)})
    assert explained > 40
