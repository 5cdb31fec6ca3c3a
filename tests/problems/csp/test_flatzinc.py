"""Reading FlatZinc, and its solutions. The checker alone says what a model means here."""

import gzip
import os
import pickle
import random
import re
from itertools import product

import pytest

from salsa.errors import InputError, InvalidSolution
from salsa.problems.csp import flatzinc
from salsa.problems.csp.flatzinc import arguments
from salsa.problems.csp.flatzinc.reader import Reader
from salsa.problems.csp.integer.check import check
from salsa.problems.csp.integer.evaluation import Evaluation

SAMPLE = """% A comment; with "a quote
predicate salsa_table(array [int] of var int: x,array [int] of int: rows);
int: limit = 0x10;
bool: yes = true;
set of int: odd = {1,3,5};
array [1..2] of int: weights = [2,-1];
array [1..2] of set of int: targets = [1..2,{}];
var 1..5: a :: output_var;
var {0,2,4}: b ::var_is_introduced :: mzn_path("a;b%\\"");
var bool: r :: output_var:: is_defined_var;
var 0..20: cost;
var 2..9: same :: output_var = a;
array [1..4] of var 0..4: grid :: output_array([0..1,1..2]) = [a,b,3,a];
array [1..0] of var int: none :: output_array([1..0]) = [];
constraint int_lin_le(weights,[a,b],limit) :: domain;
constraint set_in_reif(a,odd,r):: defines_var(r);
constraint int_times( grid[1] ,
    b , cost ) :: defines_var( cost ) :: domain;
constraint salsa_table([a,b],[3,2,4,4]);
constraint salsa_regular_nfa([yes],2,1..1,targets,1,{2});
solve :: seq_search([int_search(grid,most_constrained,indomain_middle,complete),
    warm_start([a],[3]), bool_search([r],impact,indomain_max)]) :: restart_geometric(1.5,100) maximize cost;
"""
SOLUTION = {"a": 3, "b": 2, "r": 1, "cost": 6}
OUTPUT = "a = 3;\nr = true;\nsame = 3;\ngrid = array2d(0..1, 1..2, [3, 2, 3, 3]);\nnone = array1d(1..0, []);\n"
DOMAINS = {name: range(-3, 4) for name in "xyz"} | {name: range(2) for name in "pqr"}


def read(text):
    return Reader("model.fzn").read(text)


def truncated(x, y):
    return int(x / y)


def power(x, y):
    return x**y if y >= 0 else truncated(1, x**-y) if x else None


MEANINGS = {
    **{
        f"{kind}_{name}({left},{right})": f"{left} {sign} {right}"
        for name, sign in {"eq": "==", "ne": "!=", "le": "<=", "lt": "<", "ge": ">=", "gt": ">"}.items()
        for kind, left, right in (("int", "x", "y"), ("bool", "p", "q"))
    },
    "int_lin_eq([2,-1],[x,y],1)": "2 * x - y == 1",
    "int_lin_ne([2,-1],[x,3],1)": "x != 2",
    "int_lin_le([],[],-1)": "False",
    "bool_lin_eq([2,1],[p,q],x)": "2 * p + q == x",
    "bool_lin_le([2,1],[p,q],2)": "not (p and q)",
    "int_abs(x,y)": "abs(x) == y",
    "int_negate(x,y)": "-x == y",
    "int_plus(x,y,z)": "x + y == z",
    "int_minus(x,y,z)": "x - y == z",
    "int_times(x,y,z)": "x * y == z",
    "int_div(x,y,z)": "y and truncated(x, y) == z",
    "int_mod(x,y,z)": "y and x - y * truncated(x, y) == z",
    "int_min(x,y,z)": "min(x, y) == z",
    "int_max(x,y,z)": "max(x, y) == z",
    "int_pow(x,y,z)": "power(x, y) == z",
    "int_pow_fixed(x,-3,z)": "power(x, -3) == z",
    "array_int_minimum(z,[x,y,1])": "min(x, y, 1) == z",
    "array_int_maximum(z,[x,y])": "max(x, y) == z",
    "array_int_element(x,[3,-1],y)": "(x, y) in ((1, 3), (2, -1))",
    "array_var_int_element(x,[z,0],y)": "(x, y) in ((1, z), (2, 0))",
    "array_bool_element(x,[true,false],p)": "(x, p) in ((1, 1), (2, 0))",
    "array_var_bool_element(x,[q],p)": "x == 1 and p == q",
    "set_in(x,{-3,1,2})": "x in (-3, 1, 2)",
    "set_in(x,2..1)": "False",
    "bool2int(p,x)": "p == x",
    "bool_not(p,q)": "p != q",
    "bool_and(p,q)": "p and q",
    "bool_or(p,q)": "p or q",
    "bool_xor(p,q)": "p != q",
    "bool_clause([p,false],[q,true])": "p or not q",
    "bool_clause([],[])": "False",
    "array_bool_and([p,q])": "p and q",
    "array_bool_or([p,q])": "p or q",
    "array_bool_xor([p,q,true])": "p == q",
    "salsa_lex([x,y],[z],false)": "x < z",
    "salsa_lex([x],[y,z],true)": "x <= y",
    "salsa_matrix(x,y,[0,1,2,3],z,2,-1,2)": "x in (-1, 0) and y in (2, 3) and z == 2 * x + y",
}
NATIVES = [
    "fzn_alldifferent_except([x,y],{0,1})",
    "fzn_count_eq([x,y],1,z)",
    "fzn_cumulative([x,y],[1,2],[z,1],2)",
    "salsa_diffn([x,0],[y,0],[1,z],[1,1],true)",
    "salsa_regular([x,y],2,0..1,[1,2,0,1],1,{1,2})",
    "salsa_cardinality([x,y],[0,1],[z,1])",
    "salsa_inverse([x,y],[z,1],0,0)",
    "salsa_subcircuit([x,y,2],0)",
    "salsa_bin_packing([x,y],[1,2],[z,0],0)",
    "salsa_precedence([x,y],[0,1])",
]


def solutions(constraint, names):
    declared = "".join(f"var {DOMAINS[name][0]}..{DOMAINS[name][-1]}: {name};" for name in names)
    (requirement,) = read(f"{declared}constraint {constraint};solve satisfy;").requirements
    return {values for values in product(*map(DOMAINS.get, names)) if Evaluation(values).holds(requirement.expression)}


@pytest.mark.parametrize(("constraint", "meaning"), MEANINGS.items())
def test_each_builtin_plain_reified_and_implied(constraint, meaning):
    name, _, rest = constraint.partition("(")
    names = sorted({*re.findall(r"\b[xyzpq]\b", rest), "r"})
    forms = {constraint: "{}", f"{name}_imp({rest[:-1]},r)": "not r or ({})"}
    forms |= {f"{name}_reif({rest[:-1]},r)": "r == bool({})", f"{name}_reif({rest[:-1]},false)": "not ({})"}
    if name in arguments.TAKE_A_RESULT:
        forms[f"{name}({rest[:-1]},r)"] = "r == bool({})"
    for written, form in forms.items():
        holds = eval(f"lambda {','.join(names)}: {form.format(meaning)}")
        assert solutions(written, names) == {each for each in product(*map(DOMAINS.get, names)) if holds(*each)}


@pytest.mark.parametrize("text", [SAMPLE, re.sub(r"(?<!\\)([,(\[])", r" \1\t", SAMPLE)])
def test_a_model_with_its_hints(text):
    model = pickle.loads(pickle.dumps(read(text)))
    a, b, r, cost = model.variables
    assert (model.objective, model.maximise, model.objective_line, model.remarks) == (cost, True, 21, [])
    hints = [(each.line, each.defines, each.wants_domain) for each in model.requirements]
    assert hints[-5:-2] == [(15, None, True), (16, r, False), (17, cost, True)]
    assert [(each.variables, each.variable_rule, each.value_rule) for each in model.phases] == [
        ((a, b), "first_fail", "indomain_median"),
        ((r,), "dom_w_deg", "indomain_max"),
    ]
    assert model.rows == [(a, b), (r,)] and check(model, SOLUTION) == 6


@pytest.mark.parametrize(("value", "line"), [(1, 12), (5, 13)])
def test_aliases_and_arrays_restrict_their_variables(value, line):
    with pytest.raises(InvalidSolution, match=f"against line {line}"):
        check(read(SAMPLE), SOLUTION | {"a": value})


@pytest.mark.parametrize("item", ["var 1..0: a;", "var {}: a;", "var 1..3: a = 4;"])
def test_an_empty_domain_is_a_model_without_solutions(item):
    model = read(item + "solve satisfy;")
    with pytest.raises(InvalidSolution, match="against line 1"):
        check(model, {variable.name: 0 for variable in model.variables})


def test_an_integer_without_bounds_gets_some_and_a_remark():
    model = read("var int: a; array [1..2] of var int: b; solve satisfy;")
    assert [variable.name for variable in model.variables] == ["a", "b[1]", "b[2]"]
    assert model.remarks == [
        "a and 2 more have no bounds, so a proof holds only for values within -2147483646..2147483646"
    ]


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        ("var float: f;", "f: floats are not supported"),
        ("var 0.0..1e3: f;", "f: floats are not supported"),
        ("array [1..1] of float: f = [1.5];", "f: floats are not supported"),
        ("var set of 1..3: s;", "s: set variables are not supported"),
        ("constraint float_le(a,a);", "'float_le' is not supported: floats"),
        ("constraint int_le(a,1.5);", "int_le: floats are not supported"),
        ("constraint set_card(1..2,a);", "'set_card' is not supported: set variables"),
        ("constraint gecode_circuit(1,[a]);", "'gecode_circuit' is not supported"),
        ("constraint int_le(a);", "int_le takes 2 arguments, not 1"),
        ("constraint int_le(a,b);", "'b' is not declared"),
        ("constraint int_le(a,1 2);", "expected ',' or ')', not '2'"),
        ("constraint int_le(a,[a]);", "argument 2 of int_le must be an integer"),
        ("constraint bool_clause([a],[]);", "argument 1 of bool_clause must be an array of Booleans"),
        ("constraint int_lin_le([a],[a],1);", "must be an array of constants"),
        ("constraint int_lin_le([1,2],[a],1);", "int_lin_le: its arrays differ in length: 2, 1"),
        ("constraint salsa_table([a,a],[1]);", "do not make rows of 2"),
        ("constraint salsa_regular([a],1,1..1,[2],1,{1});", "a state outside 1..1"),
        ("constraint fzn_alldifferent_except([a],0..9999999999);", "limit of 1,000,000 members"),
        ("constraint int_le(a,9999999999999999999);", "limit of 2^62"),
        (f"constraint int_le(a,{'9' * 5000});", "limit of 2^62"),
        ("var 0..9999999999999: b;", "beyond the limit"),
        ("var bool: b :: " + "f([" * 60, "nested deeper than the limit of 100"),
        ("var bool: a;", "'a' is declared twice"),
        ("array [1..2] of var int: b = [a];", "declared with 2 entries, but has 1"),
        ("array [1..1] of var int: b :: output_array([1..2]) = [a];", "output_array needs"),
        ("predicate f(var int: a)\nconstraint int_le(a,0);", "and then ';'"),
        ("constraint int_le(a,1)\nconstraint int_le(a,0);", "expected ';', not 'constraint'"),
        ("solve satisfy; var bool: b;", "must be the last"),
    ],
    ids=lambda text: text[:40],
)
def test_what_is_refused_is_named_with_its_line(item, cause):
    with pytest.raises(InputError, match=rf"^model.fzn:3: .*{re.escape(cause)}"):
        read(f"var 1..3: a;\n\n{item}\nsolve satisfy;\n")


def test_a_file_that_was_cut_short_is_refused():
    for end in range(len(SAMPLE.rstrip())):
        with pytest.raises(InputError):
            read(SAMPLE[:end])


def test_naming_a_long_array_often_meets_a_limit(monkeypatch):
    monkeypatch.setattr(arguments, "MOST_ENTRIES", 100)
    with pytest.raises(InputError, match="limit of 100 entries"):
        read("array [1..50] of var bool: p;" + "constraint bool_clause(p,p);" * 2 + "solve satisfy;")


def test_files_are_recognised_by_name_or_content(tmp_path):
    for name, content, expected in [
        ("model.txt.gz", gzip.compress(SAMPLE.encode()), True),
        ("empty.FZN", b"", True),
        ("formula", b"p cnf 1 1\n1 0\n", False),
        ("network", b"<instance/>", False),
    ]:
        (tmp_path / name).write_bytes(content)
        assert flatzinc.looks_like_flatzinc(tmp_path / name) == expected
    assert len(flatzinc.read_model(tmp_path / "model.txt.gz").variables) == 4


def test_a_written_solution_reads_back(tmp_path):
    model, file = read(SAMPLE), tmp_path / "solution"
    flatzinc.write_assignment(model, SOLUTION, file)
    assert file.read_text() == OUTPUT + "cost = 6;\n----------\n"
    file.write_text("a = 4;\n----------\n" + file.read_text() + "==========\n%%%mzn-stat: nodes=1\n")
    assert flatzinc.read_assignment(model, file) == SOLUTION


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("a = 1;\n----------\nc = 1;", InputError, ":3: there is no variable 'c'"),
        ("grid = [1];", InputError, "grid needs 4 values, not 1"),
        ("=====UNSATISFIABLE=====\n", InputError, "holds no solution"),
        ("a = 3;\ncost = 1", InputError, ":2: the file ends"),
        ("a = 3; same = 4;", InvalidSolution, "same has 4 where it must have 3"),
    ],
)
def test_a_wrong_solution_file(tmp_path, text, error, cause):
    (tmp_path / "solution").write_text(text)
    with pytest.raises(error, match=cause):
        flatzinc.read_assignment(read(SAMPLE), tmp_path / "solution")


def test_the_transcript_prints_what_differs_only_in_hidden_variables_once():
    transcript = flatzinc.transcript(read(SAMPLE))
    assert transcript.improved(None, lambda: SOLUTION) == OUTPUT + "----------\n"
    assert transcript.improved(None, lambda: SOLUTION | {"cost": 7}) == ""
    assert [transcript.ended("feasible", None, SOLUTION, complete) for complete in (False, True)] == [
        "",
        "=" * 10 + "\n",
    ]
    assert transcript.ended("unknown", None, None, False) == "=====UNKNOWN=====\n"


def mutated(text, rng):
    tokens = re.findall(r"\w+|\.\.|::|\s+|.", text)
    for _ in range(rng.randint(1, 3)):
        place, others = rng.randint(0, len(tokens)), [*tokens, "-1", "0", "9" * 19, "1e9", "²", "٣", "[]", "{}", "\0"]
        tokens[place : place + rng.choice([0, 1, 1, 1, 4])] = rng.choices(others, k=rng.choice([0, 1, 1, 2]))
    return "".join(tokens)


def test_damaged_files_are_read_or_refused(tmp_path):
    rng, sample = random.Random(1), read(SAMPLE)
    declared = "".join(f"var 0..1: {name};" for name in DOMAINS)
    for _ in range(int(os.environ.get("SALSA_FUZZ_ROUNDS", 500))):
        short = f"{declared}constraint {mutated(rng.choice([*MEANINGS, *NATIVES]), rng)};solve satisfy;"
        for text in (mutated(SAMPLE, rng), short):
            try:
                model = read(text)
                check(model, {each.name: SOLUTION.get(each.name, each.domain[0][0]) for each in model.variables})
            except InvalidSolution:
                pass
            except InputError as error:
                assert re.match(r"model.fzn:\d+: ", str(error))
        (tmp_path / "solution").write_text(mutated(OUTPUT, rng), encoding="utf-8")
        try:
            flatzinc.read_assignment(sample, tmp_path / "solution")
        except (InputError, InvalidSolution) as error:
            assert str(error)
