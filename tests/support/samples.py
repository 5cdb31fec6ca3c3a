"""A small file of each format, and what a reader makes of it."""

from pathlib import Path

import attrs
import numpy as np

import salsa
from salsa.api import load_term
from tests.support.tiny import KINDS, write_tiny

TERM = """\
# A term with a little of everything.
step = LNS(run, N=C(7), d=80.5, L=LDS(TIES(noisy_insert, 5%), 0, 1, 1e2),)
DO(RESTART(LUBY(3), DFS(), unit=nodes), UNTIL(100%, ACCEPT(ANNEAL(1%, 0.1%), step)))
"""
XCSP2 = """\
<?xml version="1.0" encoding="UTF-8"?>
<instance>
<presentation name="x" format="XCSP 2.1"/>
<domains nbDomains="1"><domain name="D" nbValues="3">1..2 5</domain></domains>
<variables nbVariables="3">
<variable name="A" domain="D"/><variable name="B" domain="D"/><variable name="C" domain="D"/>
</variables>
<relations><relation name="R" arity="2" semantics="supports">1 2|2 5|5 1</relation></relations>
<constraints>
<constraint name="C0" arity="2" scope="A B" reference="R"/>
<constraint name="C1" arity="3" scope="A B C" reference="global:allDifferent"/>
</constraints>
</instance>
"""
SOLOMON = """\
S3

VEHICLE
NUMBER CAPACITY
2 30

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME

0 0 0 0 0 200 0
1 3 4 10 20 40 5
2 4 5 15 0 90 5
3 -6 8 20 50 60 5
"""
LI_LIM = """\
2 30 1
0 0 0 0 0 200 0 0 0
1 3 4 -25 0 90 5 3 0
2 4 5 10 0 90 5 0 4
3 -6 8 25 0 60 5 0 1
4 1 1 -10 0 150 5 2 0
"""
TEXT_FORMATS = (
    "term",
    "satellite",
    "chains",
    "sat",
    "csp",
    "xcsp2",
    "roundrobin",
    "plain tsp",
    "vrplib",
    "solomon",
    "li lim",
    "jobshop",
    "fjsplib",
    "patterson",
)
TABLE_FORMATS = ("tail", "gta", "crew", "routing", "scheduling")


def write_sample(kind, path):
    if kind in KINDS:
        write_tiny(kind, path)
    else:
        path.write_text({"term": TERM, "xcsp2": XCSP2, "solomon": SOLOMON, "li lim": LI_LIM}[kind])
    if kind == "tail" and path.is_dir():
        (path / "costs.csv").write_text("flight,type,cost\nF1,T1,1234.5\nF2,T2,-20.25\n")
    return path


def read_sample(kind, path, **options):
    """A bundled problem is recognised from the file."""
    if kind == "term":
        return load_term(path, None)
    problem, _, own = KINDS.get(kind, (None, None, {}))
    return salsa.read(path, problem if isinstance(problem, Path) else None, own | options)


def source_of(instance):
    """What the files say, before anything is derived from it."""
    parts = ("track", "schedule", "semester", "month", "tasks", "formula", "day", "network")
    return next((getattr(instance.data, part) for part in parts if hasattr(instance.data, part)), instance.data)


def content(value):
    """As plain values that can be compared, without what only says where something stood."""
    if isinstance(value, salsa.Instance):
        return content(source_of(value))
    if attrs.has(type(value)):
        fields = attrs.asdict(value, recurse=False)
        return {
            name: content(held)
            for name, held in fields.items()
            if name not in ("source", "line", "lines", "remarks", "_axes")
        }
    if isinstance(value, dict):
        return {key: content(held) for key, held in value.items()}
    if isinstance(value, list | tuple):
        return list(map(content, value))
    return value.tolist() if isinstance(value, np.ndarray) else value
