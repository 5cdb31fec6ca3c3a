"""The tables of an instance, and the other titles that their columns may have."""

from salsa.plugin.tables import Layout

WORKBOOKS = (".xlsx", ".xlsm")
# Many a folder has a list of tasks. Beside one of these, it is not the instance.
FOREIGN_TABLES = frozenset(("visits", "vehicles", "flights", "aircraft", "courses", "gtas", "pairings", "strips"))

_TASK = "task id, task name, operation, operation id, op, activity, activity id"
_JOB = "job id, order, order id, work order"
_MACHINE = "machine id, work center, work centre, workstation, station"
_MODE_TITLES = {
    "job": _JOB,
    "machine": f"machines, {_MACHINE}",
    "duration": "processing time, run time, time, minutes",
    "uses": "resources, resource, needs, requires",
}
_DATE_TITLES = {
    "release": "release date, release time, earliest start, ready, not before",
    "due": "due date, due time",
    "deadline": "latest end, latest finish",
}
_HOURS = "working hours, shifts, shift, calendar"
_TIMES = ("release", "due", "deadline")

TASKS = Layout(
    "tasks",
    ("task",),
    ("job", "step", "machine", "duration", "uses", "cost", "after", "family", *_TIMES, "weight", "start"),
    synonyms={
        "task": f"{_TASK}, name, id",
        "step": "sequence, seq, position",
        "after": "predecessors, predecessor, depends on",
        "family": "setup family, setup group",
        "start": "fixed start",
        **_MODE_TITLES,
        **_DATE_TITLES,
    },
    durations=("duration",),
)
JOBS = Layout(
    "jobs", ("job",), (*_TIMES, "weight"), needed=False, synonyms={"job": f"{_JOB}, name, id", **_DATE_TITLES}
)
MODES = Layout(
    "modes",
    ("task",),
    ("job", "mode", "machine", "duration", "uses", "cost"),
    needed=False,
    synonyms={"task": _TASK, **_MODE_TITLES},
    durations=("duration",),
)
PRECEDENCES = Layout(
    "precedences",
    ("before", "after"),
    ("job", "lag"),
    needed=False,
    synonyms={"before": "predecessor, from", "after": "successor, to", "job": _JOB, "lag": "delay, wait"},
    durations=("lag",),
)
MACHINES = Layout(
    "machines",
    ("machine",),
    ("hours", "initial"),
    needed=False,
    synonyms={"machine": f"{_MACHINE}, name, id", "hours": _HOURS, "initial": "initial family, initial setup"},
)
RESOURCES = Layout(
    "resources",
    ("resource", "capacity"),
    ("hours",),
    needed=False,
    synonyms={"resource": "resource id, name, id", "capacity": "available, units, count", "hours": _HOURS},
)
SETUPS = Layout(
    "setups",
    ("from",),
    ("to", "duration", "machine"),
    needed=False,
    synonyms={
        "from": "from family, from/to, family",
        "to": "to family",
        "duration": "setup, setup time, changeover, time, minutes",
        "machine": f"machines, {_MACHINE}",
    },
    durations=("duration",),
)
BREAKS = Layout(
    "breaks",
    (),
    ("machine", "resource", "days", "start", "end"),
    needed=False,
    synonyms={
        "machine": f"machines, {_MACHINE}",
        "resource": "resources",
        "days": "weekdays, every",
        "start": "from, begin",
        "end": "to, until",
    },
)
SETTINGS = Layout("settings", ("setting", "value"), needed=False, synonyms={"setting": "option, name, key"})
LAYOUTS = (TASKS, JOBS, MODES, PRECEDENCES, MACHINES, RESOURCES, SETUPS, BREAKS, SETTINGS)
