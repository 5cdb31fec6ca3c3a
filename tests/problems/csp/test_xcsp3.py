"""What the XCSP3 reader makes of each form, judged by the model's checker against a predicate in plain Python."""

import itertools
import math
import random
import re

import pytest

from salsa import InputError, InvalidSolution
from salsa.problems.csp import files
from salsa.problems.csp.integer.check import check
from salsa.problems.csp.integer.statement import MOST_NESTING, Statement
from salsa.problems.csp.network import Network
from salsa.problems.csp.xcsp3 import KINDS, builder

NAMES = ("x[0][0]", "x[0][1]", "x[1][0]", "x[1][1]")
LEAF = re.compile(r"(<(\w+)[^<>]*>[^<>]*</\2>)")


def xml(tag, text="", **parts):
    """A part's name may end in digits, so that it can be repeated. Attributes follow the tag, or a | in a part."""
    for name, content in parts.items():
        inner, _, attributes = str(content).partition("|")
        text += xml(f"{name.rstrip('0123456789_')} {attributes}".strip(), inner)
    return f"<{tag}> {text} </{tag.split()[0]}>"


def group(template, *rows):
    return xml("group", template + "".join(xml("args", row) for row in rows))


def instance(constraints, domain="0..3", after="", variables=""):
    """A to D stand for the cells of x, which is 2 by 2."""
    text = f"""<instance format="XCSP3" type="{"COP" if "<objectives" in after else "CSP"}">
        <variables> <array id="x" size="[2][2]"> {domain} </array> {variables} </variables>
        <constraints> {constraints} </constraints>
        {after}</instance>"""
    return re.sub(r"\b[A-D]\b", lambda match: NAMES["ABCD".index(match[0])], text)


def read(tmp_path, text, narrow=True):
    (tmp_path / "model.xml").write_text(text)
    return files.read_model(tmp_path / "model.xml", narrow)


def accepts(statement, assignment):
    try:
        check(statement, statement.settled(assignment))
    except InvalidSolution:
        return False
    return True


def distinct(*values):
    return len(set(values)) == len(values)


def cycle(*successors, first=0):
    """How many nodes the one cycle has, or 0."""
    successors = [successor - first for successor in successors]
    moving = [node for node, successor in enumerate(successors) if node != successor]
    tours = (dict(zip(tour, tour[1:] + tour[:1], strict=True)) for tour in itertools.permutations(moving))
    return len(moving) * any(all(tour[node] == successors[node] for node in moving) for tour in tours)


def apart(a, a_length, b, b_length):
    return a + a_length <= b or b + b_length <= a


def peak(*tasks):
    return max(sum(height for start, length, height in tasks if start <= time < start + length) for time in range(9))


def loads(bins, sizes, places):
    return [sum(size for at, size in zip(bins, sizes, strict=True) if at == place) for place in places]


def precedes(terms, values):
    firsts = [terms.index(value) if value in terms else 9 for value in values]
    return firsts == sorted(firsts)


# The values are from -2 to 1.
EXPRESSIONS = {
    "eq(neg(A),abs(B))": lambda a, b, c, d: -a == abs(b),
    "lt(add(A,B,1),sub(C,D))": lambda a, b, c, d: a + b + 1 < c - d,
    "ge(mul(A,B,C),sqr(D))": lambda a, b, c, d: a * b * c >= d * d,
    "eq(div(add(A,B),3),mod(C,2))": lambda a, b, c, d: int((a + b) / 3) == math.fmod(c, 2),
    "gt(pow(A,abs(B)),dist(C,D))": lambda a, b, c, d: a ** abs(b) > abs(c - d),
    "le(max(A,B,-1),min(C,D))": lambda a, b, c, d: max(a, b, -1) <= min(c, d),
    "eq(A,B,C)": lambda a, b, c, d: a == b == c,
    "ne(A,B,C)": lambda a, b, c, d: distinct(a, b, c),
    "lt(A,B,C)": lambda a, b, c, d: a < b < c,
    "and(in(A,set(-2,1)),notin(B,set(0,1)),not(in(C,set())))": lambda a, b, c, d: a in (-2, 1) and b < 0,
    "in(A,set(B,1))": lambda a, b, c, d: a in (b, 1),
    "xor(eq(A,0),eq(B,0),eq(C,0))": lambda a, b, c, d: (a, b, c).count(0) % 2,
    "iff(lt(A,0),lt(B,0),lt(C,0))": lambda a, b, c, d: (a < 0) == (b < 0) == (c < 0),
    "or( imp (lt(A,B) , eq(C,D)) ,eq(A,-2))": lambda a, b, c, d: a >= b or c == d or a == -2,
    "eq(if(lt(A,0),B,C),add(eq(D,0),-1))": lambda a, b, c, d: (b if a < 0 else c) == (d == 0) - 1,
}
ALL = "x[][]"
ARCS = "(p,0,p)(p,1,p)(p,1,q)(q,2,r)(r,0,r)"
# The values are from 0 to 3.
FORMS = {
    xml("intension", function="lt(A,B)"): lambda a, b, c, d: a < b,
    xml("extension", list="A", supports="0 2..9"): lambda a, b, c, d: a != 1,
    xml("extension", list="A", conflicts="1..2"): lambda a, b, c, d: a in (0, 3),
    xml("extension", list="A B", supports="(0,*)(2,1)"): lambda a, b, c, d: a == 0 or (a, b) == (2, 1),
    xml("extension", list="x[][1]", conflicts="(*,0)(2,1)"): lambda a, b, c, d: d != 0 and (b, d) != (2, 1),
    xml("extension", list="A B", supports="(0,1)(1,2)|id='t'") + xml("extension", list="C D", supports="|as='t'"): (
        lambda a, b, c, d: {(a, b), (c, d)} <= {(0, 1), (1, 2)}
    ),
    xml("regular", list=ALL, transitions=ARCS, start="p", final="q r"): (
        lambda *x: re.fullmatch("[01]*1(20*)?", "".join(map(str, x)))
    ),
    xml("mdd", list="A B", transitions="(r,0,m)(r,2,n)(m,1,t)(n,1,t)(n,3,t)"): (
        lambda a, b, c, d: (a, b) in ((0, 1), (2, 1), (2, 3))
    ),
    xml("instantiation", list="x[0][] C", values="2x2 1"): lambda a, b, c, d: (a, b, c) == (2, 2, 1),
    xml("allDifferent", ALL): distinct,
    xml("allDifferent", "A add(B,1) dist(C,D)"): lambda a, b, c, d: distinct(a, b + 1, abs(c - d)),
    xml("allDifferent", list=ALL, except_="0 1"): lambda *x: x.count(2) < 2 and x.count(3) < 2,
    xml("allDifferent", matrix=ALL): lambda a, b, c, d: a != b != d != c != a,
    xml("allDifferent", matrix="(A,B)(C,D)", except_=0): (
        lambda a, b, c, d: all(p != q or p == 0 for p, q in ((a, b), (c, d), (a, c), (b, d)))
    ),
    xml("allDifferent", list1="A B", list2="C D", list3="B C"): lambda a, b, c, d: distinct((a, b), (c, d), (b, c)),
    xml("allDifferent", list1="A B", list2="C D", except_="(0,1)(2,2)"): (
        lambda a, b, c, d: (a, b) != (c, d) or (a, b) in ((0, 1), (2, 2))
    ),
    xml("allEqual", "A B add(C,1)"): lambda a, b, c, d: a == b == c + 1,
    xml("ordered", list="A B C", operator="gt"): lambda a, b, c, d: a > b > c,
    xml('ordered case="increasing"', ALL): lambda a, b, c, d: a <= b <= c <= d,
    xml("ordered", list="A B C", lengths="2 0", operator="le"): lambda a, b, c, d: a + 2 <= b <= c,
    xml("ordered", list="A B", lengths="C", operator="ge"): lambda a, b, c, d: a + c >= b,
    xml("lex", list1="A B", list2="C D", operator="lt"): lambda a, b, c, d: (a, b) < (c, d),
    xml("lex", list1="A B", list2="C D", list3="B A", operator="ge"): lambda a, b, c, d: (a, b) >= (c, d) >= (b, a),
    xml("lex", list1="A B", list2="2 1", operator="gt"): lambda a, b, c, d: (a, b) > (2, 1),
    xml("lex", list="A B", limit="2 1", operator="le"): lambda a, b, c, d: (a, b) <= (2, 1),
    xml("lex", matrix=ALL, operator="le"): lambda a, b, c, d: (a, b) <= (c, d) and (a, c) <= (b, d),
    xml("precedence", ALL): lambda *x: precedes(x, range(4)),
    xml("precedence", list=ALL, values="2 0"): lambda *x: precedes(x, (2, 0)),
    xml("precedence", list=ALL, values="2 0|covered='true'"): lambda *x: precedes(x, (2, 0)) and 0 in x,
    xml("sum", list=ALL, condition="(in,3..5)"): lambda *x: 3 <= sum(x) <= 5,
    xml("sum", list=ALL, condition="(notin,{3,7})"): lambda *x: sum(x) not in (3, 7),
    xml("sum", list="A B C", coeffs="2x2 -3", condition="(eq,D)"): lambda a, b, c, d: 2 * a + 2 * b - 3 * c == d,
    xml("sum", list="A B", coeffs="C D", condition="(gt,4)"): lambda a, b, c, d: a * c + b * d > 4,
    xml("sum", list="eq(A,1) mul(B,C)", coeffs="3 1", condition="(ne,D)"): lambda a, b, c, d: 3 * (a == 1) + b * c != d,
    xml("count", list="A B C", values="1 2", condition="(eq,D)"): lambda *x: sum(v in (1, 2) for v in x[:3]) == x[3],
    xml("count", list="A B", values="C D", condition="(lt,2)"): lambda a, b, c, d: not {a, b} <= {c, d},
    xml("nValues", list="A B C", condition="(eq,D)"): lambda a, b, c, d: len({a, b, c}) == d,
    xml("nValues", list=ALL, except_=0, condition="(ge,2)"): lambda *x: len(set(x) - {0}) >= 2,
    xml("cardinality", list=ALL, values="0 1", occurs="1 2"): lambda *x: (x.count(0), x.count(1)) == (1, 2),
    xml("cardinality", list=ALL, values="0 2|closed='true'", occurs="1..2 0..3"): (
        lambda *x: set(x) <= {0, 2} and x.count(0) in (1, 2)
    ),
    xml("cardinality", list="A B", values="C|closed='true'", occurs="D"): lambda a, b, c, d: a == b == c and d == 2,
    xml("knapsack", list="A B", weights="2 1", condition1="(le,5)", profits="1 2", condition2="(ge,C)"): (
        lambda a, b, c, d: 2 * a + b <= 5 and a + 2 * b >= c
    ),
    xml("minimum", list="A B C", condition="(eq,D)"): lambda a, b, c, d: min(a, b, c) == d,
    xml("maximum", list="A add(B,1)", condition="(lt,C)"): lambda a, b, c, d: max(a, b + 1) < c,
    xml("maximum", list="A B C|startIndex='1'", index="D|rank='last'", condition="(le,2)"): (
        lambda a, b, c, d: max((a, 1), (b, 2), (c, 3))[1] == d and max(a, b, c) <= 2
    ),
    xml("maximumArg", list="A B C", condition="(eq,D)"): lambda *x: x[3] < 3 and x[x[3]] == max(x[:3]),
    xml("minimumArg", list=ALL, condition="(ge,2)"): lambda *x: min(x) in x[2:],
    xml('minimumArg rank="first"', list="A B C", condition="(eq,D)"): lambda *x: x.index(min(x[:3])) == x[3],
    xml('maximumArg rank="last"', list=ALL, condition="(lt,2)"): lambda *x: max(x) not in x[2:],
    xml("element", list="A B", index="C", value="D"): lambda a, b, c, d: c < 2 and (a, b)[c] == d,
    xml("element", list="3 1|startIndex='1'", index="A", value="B"): lambda a, b, c, d: (a, b) in ((1, 3), (2, 1)),
    xml("element", list="A B", index="C", condition="(notin,1..2)"): lambda a, b, c, d: c < 2 and (a, b)[c] in (0, 3),
    xml("element", list="A B C", index="D|rank='first'", value=1): lambda *x: 1 in x[:3] and x.index(1) == x[3],
    xml("element", list="A B", index="C|rank='last'", condition="(gt,D)"): (
        lambda a, b, c, d: c == 1 if b > d else (c == 0 and a > d)
    ),
    xml("element", list="A B C", value="D"): lambda a, b, c, d: d in (a, b, c),
    xml("element", list="A B", condition="(gt,C)"): lambda a, b, c, d: max(a, b) > c,
    xml("element", matrix="(1,2,3)(0,0,2)|startRowIndex='1'", index="A B", value="C"): (
        lambda a, b, c, d: a in (1, 2) and b < 3 and ((1, 2, 3), (0, 0, 2))[a - 1][b] == c
    ),
    xml("element", matrix=f"{ALL}|startColIndex='2'", index="A B", condition="(notin,{1})"): (
        lambda *x: x[0] < 2 <= x[1] and x[2 * x[0] + x[1] - 2] != 1
    ),
    xml("channel", ALL): lambda *x: all(x[x[i]] == i for i in range(4)),
    xml("channel", list="A B C|startIndex='1'"): lambda *x: all(x[i] and x[x[i] - 1] == i + 1 for i in range(3)),
    xml("channel", list1="A B|startIndex='2'", list2="C D|startIndex='1'"): lambda *x: (
        x in ((1, 2, 2, 3), (2, 1, 3, 2))
    ),
    xml("channel", list1="A", list2="B C D"): lambda *x: x[0] < 3 and x[1 + x[0]] == 0,
    xml("channel", list="A B C|startIndex='1'", value="D"): lambda *x: x[:3].count(1) == 1 and x.index(1) + 1 == x[3],
    xml("circuit", ALL): cycle,
    xml("circuit", list=ALL, size=3): lambda *x: cycle(*x) == 3,
    xml("circuit", list="A B C|startIndex='1'", size="D"): lambda a, b, c, d: 0 < cycle(a, b, c, first=1) == d,
    xml("noOverlap", origins="A B", lengths="C D"): lambda a, b, c, d: c * d == 0 or apart(a, c, b, d),
    xml('noOverlap zeroIgnored="false"', origins="A B", lengths="C D"): lambda a, b, c, d: apart(a, c, b, d),
    xml("noOverlap", origins=ALL, lengths="(2,3)(1,2)"): lambda a, b, c, d: apart(a, 2, c, 1) or apart(b, 3, d, 2),
    xml("noOverlap", origins="(A,B,A)(C,D,B)", lengths="(3,3,2)(2,3,3)"): (
        lambda a, b, c, d: apart(a, 3, c, 2) or apart(b, 3, d, 3) or apart(a, 2, b, 3)
    ),
    xml("cumulative", origins="A B C", lengths="2x3", heights="1 2 1", condition="(le,D)"): (
        lambda a, b, c, d: peak((a, 2, 1), (b, 2, 2), (c, 2, 1)) <= d
    ),
    xml("cumulative", origins="A B", lengths="C C", heights="1 1", condition="(lt,D)"): (
        lambda a, b, c, d: peak((a, c, 1), (b, c, 1)) < d
    ),
    xml("cumulative", origins="A B", lengths="1 2", ends="C D", heights="2 2", condition="(lt,4)"): (
        lambda a, b, c, d: apart(a, 1, b, 2) and (c, d) == (a + 1, b + 2)
    ),
    xml("binPacking", list=ALL, sizes="1 2 3 1", condition="(le,3)"): lambda *x: max(loads(x, (1, 2, 3, 1), x)) <= 3,
    xml("binPacking", list=ALL, sizes="1 2 3 1", condition="(ge,3)"): lambda *x: min(loads(x, (1, 2, 3, 1), x)) >= 3,
    xml("binPacking", list="A B C", sizes="1 2 2", limits="0 2 3 1"): (
        lambda *x: all(map(int.__le__, loads(x[:3], (1, 2, 2), range(4)), (0, 2, 3, 1)))
    ),
    xml("binPacking", list="A B", sizes="1 2", loads="C 0 D 0"): (
        lambda a, b, c, d: loads((a, b), (1, 2), range(4)) == [c, 0, d, 0]
    ),
    xml("binPacking", list="A B", sizes="1 2", loads="C D"): lambda a, b, c, d: loads((a, b), (1, 2), (0, 1)) == [c, d],
    xml("binPacking", list="A B", sizes="1 2", conditions="(ge,2) (le,C)|startIndex='1'"): (
        lambda a, b, c, d: b == 1 and (a == 2) <= c
    ),
    xml("block", xml("block class='x'", group(xml("intension", "lt(%0,add(%1,%2))"), "A B 1", "C mul(D,2) -1"))): (
        lambda a, b, c, d: a < b + 1 and c < 2 * d - 1
    ),
    group(xml("intension", "eq(add(%...),%0)"), "A B C", "2 x[1][]"): lambda a, b, c, d: b + c == a and c + d == 2,
    group(xml("sum", list="%...", coeffs="%0x2", condition="(le,%1)"), "2 3 A B", "1 A x[1][]"): (
        lambda a, b, c, d: a + b <= 1 and c + d <= a
    ),
    group(xml("element", matrix="(%0,1)(2,%1)", index="%2 %3", value=2), "A B C D"): (
        lambda a, b, c, d: max(c, d) < 2 and ((a, 1), (2, b))[c][d] == 2
    ),
    xml("slide", xml("list", ALL) + xml("intension", "le(%0,%1)")): lambda a, b, c, d: a <= b <= c <= d,
    xml("slide circular='true'", xml("list", ALL) + xml("intension", "ne(%0,%1)")): lambda a, b, c, d: (
        a != b != c != d != a
    ),
    xml("slide", xml("list offset='2' collect='2'", ALL) + xml("intension", "lt(%0,%1)")): lambda a, b, c, d: (
        a < b and c < d
    ),
    xml("slide circular='true'", xml("list offset='2'", ALL) + xml("allDifferent", "%0 %1 %2")): (
        lambda a, b, c, d: distinct(a, b, c) and distinct(c, d, a)
    ),
    xml("slide", xml("list collect='2'", "A B C") + xml("list", "D A") + xml("intension", "eq(add(%0,%1),%2)")): (
        lambda a, b, c, d: a + b == d and b + c == a
    ),
}
BINARY_FORMS = {
    xml("clause", "A not(B) not(C)"): lambda a, b, c, d: a or not b or not c,
    group(xml("clause", "%..."), "not(A) B", "x[1][]"): lambda a, b, c, d: a <= b and c + d > 0,
    xml("channel", list="A B", value="C"): lambda a, b, c, d: (a, b) == (1 - c, c),
    xml("intension", "iff(A,or(B,C))"): lambda a, b, c, d: a == max(b, c),
    xml("binPacking", list="A B", sizes="1 1", loads="C D"): lambda a, b, c, d: a != b and c == d == 1,
}
CASES = [
    *((xml("intension", text), range(-2, 2), holds) for text, holds in EXPRESSIONS.items()),
    *((text, range(4), holds) for text, holds in FORMS.items()),
    *((text, range(2), holds) for text, holds in BINARY_FORMS.items()),
]
OBJECTIVES = {
    xml("minimize", "A"): lambda a, b, c, d: a,
    xml("maximize type='expression'", "sub(A,mul(B,C))"): lambda a, b, c, d: a - b * c,
    xml("minimize type='sum'", ALL): lambda *x: sum(x),
    xml("maximize type='sum'", list="A eq(B,1) C", coeffs="2 -3 D"): lambda a, b, c, d: 2 * a - 3 * (b == 1) + c * d,
    xml("minimize type='product'", list="A B C", coeffs="2 1 3"): lambda a, b, c, d: 6 * a * b * c,
    xml("maximize type='minimum'", list="A B", coeffs="2 -1"): lambda a, b, c, d: min(2 * a, -b),
    xml("minimize type='maximum'", "A add(B,1)"): lambda a, b, c, d: max(a, b + 1),
    xml("minimize type='nValues'", ALL): lambda *x: len(set(x)),
}


@pytest.mark.parametrize(
    ("text", "values", "holds"), CASES, ids=[text[1:].split()[0].rstrip(">") for text, _, _ in CASES]
)
def test_a_form_means_what_it_should(tmp_path, text, values, holds):
    statement = read(tmp_path, instance(text, f"{values[0]}..{values[-1]}"), narrow=False)
    every = list(itertools.product(values, repeat=4))
    expected = [x for x in every if holds(*x)]
    assert 0 < len(expected) < len(every)
    assert [x for x in every if accepts(statement, dict(zip(NAMES, x, strict=True)))] == expected


def test_every_kind_has_a_form():
    assert set(KINDS) <= {tag for text, _, _ in CASES for tag in re.findall(r"<(\w+)", text)}


@pytest.mark.parametrize("text", OBJECTIVES, ids=range(len(OBJECTIVES)))
def test_an_objective_has_its_value(tmp_path, text):
    statement = read(tmp_path, instance("", "-1..2", xml("objectives", text)))
    assert (statement.maximise, statement.objective_line) == (text.startswith("<max"), 4)
    for x in itertools.product(range(-1, 3), repeat=4):
        assert check(statement, statement.settled(dict(zip(NAMES, x, strict=True)))) == OBJECTIVES[text](*x)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (instance(xml("allDifferent", ALL) + xml("extension", list="A", conflicts=1)), Network),
        (instance(xml("allDifferent", ALL), f"{10**15} {10**16}"), Network),
        (instance(xml("extension", list="A B", supports="(0,1)"), "0..10000"), Statement),
        (instance(xml("allDifferent", "A add(B,1)")), Statement),
        (instance(xml("allDifferent", "A 1")), Statement),
        (instance(xml("intension", "in(A,set(1))")), Statement),
        (instance(xml("allDifferent", ALL), after=xml("objectives", xml("minimize", "A"))), Statement),
        (
            '<instance><domains><domain name="d">0..99999</domain></domains>'
            '<variables><variable name="v" domain="d"/></variables></instance>',
            Statement,
        ),
    ],
    ids=range(8),
)
def test_only_tables_on_small_domains_are_a_network(tmp_path, text, kind):
    assert isinstance(read(tmp_path, text), kind)


def test_the_hints_for_the_search(tmp_path):
    constraints = [
        xml("sum", list="A B", condition="(eq,C)"),
        xml("element", list="1 2", index="A", value="C"),
        xml("intension", "eq(D,add(A,D))"),
        xml("intension", "eq(add(A,1),D)"),
        group(xml("extension", list="%...", supports="(0,1)"), "A B", "C D"),
        group(xml("regular", list="%...", transitions=ARCS, start="p", final="q"), "A B", "C D"),
    ]
    statement = read(tmp_path, instance("\n".join(constraints), after=xml("annotations", decision="x[0][]")))
    a, b, c, d = statement.variables
    assert [(each.line, each.defines) for each in statement.requirements[:4]] == [(3, c), (4, None), (5, None), (6, d)]
    assert len({id(each.expression.arguments[1]) for each in statement.requirements[4:]}) == 2
    assert (statement.rows, [phase.variables for phase in statement.phases]) == ([(a, b, c, d)], [(a, b)])


EXTRAS = """<var id="u"> 3..5 </var> <array id="h" size="[3]"> <domain for="h[0] h[2]"> 0 1 </domain> </array>
    <var id="s" type="symbolic"> red wax </var> <var id="t" as="s" type="symbolic"/>"""
MIXED = instance(
    xml("intension", "and(ne(s,red),lt(h[0],h[2]))")
    + xml("extension", list="s t", supports="(wax,wax)")
    + xml("allDifferent", ALL),
    variables=EXTRAS,
)
SOLUTION = dict(zip(NAMES, range(4), strict=True)) | {"u": 3, "h[0]": 0, "h[2]": 1, "s": 1, "t": 1}


def solution(tmp_path, statement, names, values):
    (tmp_path / "out").write_text(xml("instantiation", list=names, values=values))
    return files.read_assignment(statement, tmp_path / "out")


def test_stars_and_symbols_in_a_solution(tmp_path):
    statement = read(tmp_path, MIXED)
    files.write_assignment(statement, SOLUTION, tmp_path / "out", cost=7)
    words = '<instantiation type="solution" cost="7"> <list> x[][] u h[] s t </list> <values> 0 1 2 3 * 0 * 1 wax wax'
    assert (tmp_path / "out").read_text().split()[:-2] == words.split()
    assert files.read_assignment(statement, tmp_path / "out") == SOLUTION
    assert solution(tmp_path, statement, "x[][] h[] s t", "0 1 2 3 0 1 waxx2") == SOLUTION
    assert check(statement, SOLUTION) is None
    assert not accepts(statement, solution(tmp_path, statement, "x[][] h[] s t", "0 1 2 * 0 1 wax wax"))


def test_a_variable_in_no_constraint_counts_once_but_may_have_any_value(tmp_path):
    statement = read(tmp_path, MIXED)
    assert statement.variables[4].domain == ((3, 3),)
    assert "1 variable is in no constraint" in statement.remarks[0]
    assert solution(tmp_path, statement, "x[][] h[] s t u", "0 1 2 3 0 1 wax wax 5") == SOLUTION
    assert [accepts(statement, SOLUTION | {"u": value}) for value in (2, 4, 6, None)] == [False, True, False, False]


def test_a_network_keeps_its_count_as_a_statement(tmp_path):
    statement = read(tmp_path, instance(xml("allDifferent", "A B")), narrow=False)
    assert {variable.domain for variable in statement.variables} == {((0, 3),)}
    assert accepts(statement, solution(tmp_path, statement, ALL, "0 1 * 3"))


def test_the_lines_of_the_competition(tmp_path):
    statement = read(tmp_path, MIXED)
    transcript = files.transcript(statement)
    assert (transcript.improved(None, dict), transcript.improved(-4, dict)) == ("", "o -4\n")
    assert transcript.ended("infeasible", None, None, True) == "s UNSATISFIABLE\n"
    assert transcript.ended("unknown", None, None, False) == "s UNKNOWN\n"
    first = transcript.ended("feasible", None, SOLUTION | {"h[0]": 1}, True)
    last = transcript.ended("optimal", 2, SOLUTION, True)
    assert first.startswith('s SATISFIABLE\nv <instantiation type="solution">\nv ')
    assert last.startswith('s OPTIMUM FOUND\nv <instantiation type="optimum" cost="2">\nv ')
    (tmp_path / "out").write_text(first + last)
    assert files.read_assignment(statement, tmp_path / "out") == SOLUTION


def nested(operator, depth, leaf):
    return f"{operator}(" * depth + leaf + ",1)" * depth


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (xml("flow"), "the element <flow> is not supported"),
        (xml("extension type='hybrid-1'", list="A", supports="(1)"), "the attribute 'type' of <extension>"),
        (xml("intension", "card(A)"), "the operator 'card' is not supported"),
        (xml("intension", "eq(A,B"), "a comma or a closing bracket is missing before the end"),
        (xml("intension", "eq(A,,B)"), "is missing before ','"),
        (xml("intension", "sub(A,B,C)"), "sub takes 2 operands, not 3"),
        (xml("intension", "eq(A,set(1))"), "eq takes numbers, not a set"),
        (xml("intension", "eq(A,1.5)"), "'1.5' is neither a whole number"),
        (xml("intension", "eq(A,y)"), "there is no variable 'y'"),
        (xml("intension", "eq(A,%0)"), "may only stand in the constraint of a <group>"),
        (xml("intension", nested("add", 5000, "A")), f"deeper than the limit of {MOST_NESTING}"),
        (xml("intension", nested("dist", 51, "A")), "deeper than the limit"),
        (group(xml("intension", nested("add", 99, "%0")), nested("add", 99, "A")), "deeper than the limit"),
        (xml("sum", list=ALL, coeffs="1 2", condition="(eq,1)"), "<coeffs> lists 2 items, but must list 4"),
        (xml("sum", list=ALL, condition="(in,3)"), "the condition '.in,3.' is not like"),
        (xml("sum", list=ALL), "<sum> lacks its <condition>"),
        (xml("sum", list1="A", list2="B", condition="(eq,1)"), "more than one <list>"),
        (xml("sum", list="1x999999999", condition="(eq,1)"), "lists more than the limit of 1,000,000"),
        (xml("count", list="A", values="0..99999999999", condition="(eq,1)"), "the limit of 50,000,000 items"),
        (xml("slide circular='true'", list="A|collect='999999999'", allEqual="%..."), "the limit of 50,000,000 items"),
        (xml("slide", list="A B|offset='0'", allEqual="%0"), "must be 1 or more"),
        (xml("cumulative", origins="A", lengths=1, heights=1, condition="(ge,1)"), "ge is not supported in <cumul"),
        (xml("element", list="A", index="B|rank='best'", value=1), "rank='best' is not supported"),
        (xml("lex", matrix="(A,B)(C)", operator="le"), "all of one length"),
        (xml("regular", list="A", transitions=ARCS, start="z", final="q"), "the state 'z' is in no transition"),
        (xml("mdd", list="A", transitions="(a,0,t)(b,1,t)"), "must have one root"),
        (xml("objectives", xml("minimize type='lex'", ALL)), "type='lex' is not supported"),
        (xml("objectives", minimize="A", maximize="B"), "several objectives are not supported"),
        (xml("annotations", valHeuristic=""), "the element <valHeuristic> is not supported"),
    ],
    ids=lambda text: re.sub(r"\W+", "_", text[:20]),
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    is_section = text.startswith(("<objectives", "<annotations"))
    with pytest.raises(InputError, match=rf"model.xml:{3 + is_section}: .*{message}"):
        read(tmp_path, instance("", after=text) if is_section else instance(text))


def test_the_deepest_expression_can_be_checked(tmp_path):
    statement = read(tmp_path, instance(xml("intension", nested("and", MOST_NESTING, "A"))))
    assert accepts(statement, dict.fromkeys(NAMES, 1))


def test_a_group_is_held_to_the_limit_on_operators(tmp_path, monkeypatch):
    monkeypatch.setattr(builder, "MOST_CALLS", 50)
    with pytest.raises(InputError, match="more than the limit of 50 operators"):
        read(tmp_path, instance(group(xml("intension", nested("add", 9, "%0")), *"ABCDAB")))


def mutate(text, others, rng):
    """Mostly within the markup, since damaged XML never reaches the reader."""
    tokens = re.split(r"(<[^<>]*>|[\s(),])", text)
    if rng.random() < 0.3 and LEAF.search(text):
        whole = rng.choice(LEAF.findall(text))[0]
        other = rng.choice(LEAF.findall(rng.choice(others)))[0]
        return text.replace(whole, rng.choice(("", whole * 2, other, whole + other, re.sub(">.*<", "><", whole))), 1)
    odd = [
        "",
        "(",
        ")",
        ",",
        "*",
        "%0",
        "%9",
        "%...",
        "-1",
        "9" * 18,
        "1..3",
        "{}",
        "set()",
        "0x0",
        ALL,
        "x[]",
        "h[]",
        "é",
    ]
    place = rng.choice([place for place, token in enumerate(tokens) if token.strip() and token[0] != "<"] or [0])
    tokens[place] = rng.choice(odd if rng.random() < 0.7 else tokens)
    return "".join(tokens)


@pytest.mark.parametrize("rounds", [1500, pytest.param(15_000, marks=pytest.mark.slow)])
def test_a_damaged_file_is_read_or_refused(tmp_path, rounds):
    rng, outcomes = random.Random(rounds), set()
    texts = [instance(text) for text, _, _ in CASES] + [instance("", after=xml("objectives", t)) for t in OBJECTIVES]
    texts += [MIXED] * 5
    for _ in range(rounds):
        text = mutate(rng.choice(texts), texts, rng)
        try:
            model = read(tmp_path, text if rng.random() < 0.7 else mutate(text, texts, rng))
        except InputError as error:
            outcomes.add(re.match(r".*model.xml:\d+", str(error)) and "refused")
            continue
        outcomes.add("read")
        # What the reader lets through must be well formed, or the checker stumbles.
        if isinstance(model, Statement) and all(variable.domain for variable in model.variables):
            accepts(model, {variable.name: rng.choice(variable.domain[0]) for variable in model.variables})
    assert outcomes == {"read", "refused"}


@pytest.mark.slow
def test_the_shared_files_are_read(shared):
    paths = list((shared / "data/xcsp3").glob("*/*.xml*"))
    assert paths
    for path in paths:
        assert files.read_model(path, narrow=False).requirements
