"""Semesters as tables."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path

import attrs

from salsa.plugin import option
from salsa.plugin.tables import Book, Layout, ReplanOptions, Row, Table, TableOptions, key, write_book

from . import answers, forms, plans
from .instance import Assistant, Course, Semester
from .meetings import Week, parse_meetings, spell
from .titles import COURSE_TITLES, GTA_TITLES

COURSES = Layout(
    "courses",
    ("course", "load"),
    ("times", "requires", "staff", "bundle", "confine", "gta", "days"),
    synonyms={
        "course": f"{COURSE_TITLES}, code",
        "load": "workload, hours, hours per week, weekly hours, ta hours",
        "times": "days/times, day/time, days and times, day and time, meeting times, meeting time, meetings, meets,"
        " meeting pattern, class times, class time, time, schedule, when",
        "requires": "required, requirements, required qualifications, qualifications, required skills, skills",
        "staff": "tas needed, gtas needed, tas required, gtas required, number of tas, no of tas, num tas,"
        " staff needed, posts, positions",
        "gta": "pinned, pinned gta, pinned gtas, pinned ta, pinned tas, preassigned, assigned gta, assigned ta",
        "days": "day, meeting days, weekdays",
    },
)
GTAS = Layout(
    "gtas",
    ("gta", "capacity"),
    ("qualifications", "busy", "enrolled", "min_load"),
    synonyms={
        "gta": GTA_TITLES,
        "capacity": "max load, maximum load, max hours, hours, hours per week, weekly hours, hours available",
        "qualifications": "qualification, quals, skills, certifications",
        "busy": "busy times, unavailable, not available, unavailability, conflicts, time conflicts",
        "enrolled": "enrolled in, enrolled courses, courses enrolled, taking",
        "min_load": "minimum load, min hours, minimum hours, guaranteed hours",
    },
)
PREFERENCES = Layout("preferences", ("gta",), synonyms={"gta": GTA_TITLES})
LAYOUTS = (COURSES, GTAS, PREFERENCES)

GROUPS = ("bundle", "confine")
NO_LABEL = ("", "-", "\u2013", "none", "n/a")
FLAGS = ("yes", "no", "y", "n", "true", "false", "x")

# The search keeps a byte for each pair of courses.
MOST_COURSES = 10_000
MOST_POSTS = 100_000


@attrs.frozen
class Options(ReplanOptions):
    answers: str = option("auto", "the preferences that words stand for, as in Love it=5,Never=0", kw_only=True)


def read_semester(path: Path, options: TableOptions) -> Semester:
    scale = answers.parse_scale(options.answers if isinstance(options, Options) else "auto")
    layouts = layouts_for(path, options)
    with Book(path, layouts, options) as book:
        courses, table, listed = _read_courses(book[COURSES]), book[layouts[-1]], None
        if GTAS in layouts:
            taken: dict[str, int] = {}
            listed = {row.new_name("gta", taken): row for row in book[GTAS]}
        is_form = PREFERENCES not in layouts or bool(forms.timestamp_columns(table))
        if PREFERENCES not in layouts and key(layouts[-1].name) not in (PREFERENCES.name, GTAS.name):
            book.remarks.append(f"{table.grid.place} was read as the {'' if listed else 'GTAs and their '}preferences")
        rows, columns = _read_form(table, courses, listed, options) if is_form else _read_plain(table, courses, listed)
        preferences = answers.read_levels(rows, columns, scale)
        (table if listed is None else book[GTAS]).ignore_without_numbers("min_load")
        loosely, assistants = answers.by_key(courses), {}
        for name, row in rows if listed is None else listed.items():
            # A row of preferences whose name was refused may be this GTA's.
            if name not in preferences and "" not in preferences:
                row.refuse("gta", f"has no row in {table.grid.place}")
            assistants[name] = Assistant(
                name,
                _load(row, "capacity") if "capacity" in row.table.columns else 0.0,
                _qualifications(row, "qualifications"),
                _week(row, "busy"),
                frozenset(course for item in row.items("enrolled") for course in _enrolled(item, courses, loosely)),
                preferences.get(name, {}),
                0.0 if row.says_nothing("min_load") else _load(row, "min_load"),
            )
        for row in _rows_with_pins(book[COURSES], assistants):
            if course := courses.get(row.text("course")):
                courses[course.name] = attrs.evolve(course, pinned=_pins(row, course, assistants))
    return Semester(courses, assistants, book.remarks)


def layouts_for(path: Path, options: TableOptions) -> tuple[Layout, ...]:
    """The last has the preferences. A form's columns are looked for later, so that all doubts come in one message."""
    name = forms.find_form(path, options)
    if name is None:
        return LAYOUTS
    if key(name) != GTAS.name and GTAS.name in map(key, forms.tables_in(path)):
        return COURSES, GTAS, Layout(name, (), ("gta",))
    return COURSES, Layout(name, (), GTAS.required + GTAS.optional)


def _read_plain(
    table: Table, courses: Collection[str], listed: Mapping[str, Row] | None
) -> tuple[list[tuple[str, Row]], dict[int, str]]:
    """Each GTA's row, and the course of each column."""
    columns, taken = answers.course_columns(table, answers.CourseTitles(courses, is_form=False)), dict[str, int]()
    for index in columns.keys() & table.ignored.keys():
        table.mark_read(index)
    return [(row.known("gta", listed or {}, "GTA", row.new_name("gta", taken)), row) for row in table], columns


def _read_form(
    table: Table, courses: Collection[str], listed: Mapping[str, Row] | None, options: TableOptions
) -> tuple[list[tuple[str, Row]], dict[int, str]]:
    titles = answers.CourseTitles(courses, is_form=True)
    forms.settle_header(table, titles)
    names = forms.guess_columns(table, titles, GTAS if listed is None else PREFERENCES, listed or ())
    columns = answers.course_columns(table, titles)
    if unrated := [course for course in courses if course not in columns.values()]:
        if not columns:
            table.refuse(f"no column names a course, as in {unrated[0]} or Question [{unrated[0]}]")
        table.remarks.append(f"{table.grid.place}: there is no column for {', '.join(unrated)}, so no GTA takes that")
    # The table of GTAs has the spelling that counts.
    for name, row in (listed or {}).items():
        row.label("gta", "GTA", name)
    rows = forms.latest_answers(table, names, options.dates)
    if listed is not None:
        rows = [(name and row.known(names[0], listed, "GTA", name), row) for name, row in rows]
    forms.note_ignored(table, {*names, *columns, *table.columns.values(), *forms.timestamp_columns(table)})
    return rows, columns


def _load(row: Row, column: str) -> float:
    if number := answers.number_in(row.text(column)):
        row.note(column, f"was read as {number}, and any other such answer by its number", topic="words")
        return float(number)
    return row.real(column, low=0)


def _rows_with_pins(table: Table, gtas: Mapping[str, Assistant]) -> list[Row]:
    """A column of this title may also say whether a course has GTAs, how many, or who had it last time."""
    rows = [row for row in table if not row.says_nothing("gta")] if "gta" in table.columns else []
    texts = [row.text("gta") for row in rows]
    names = {name.strip() for text in texts for name in (*text.split("|"), *re.split("[|,;]", text))}
    if not rows or not names.isdisjoint(gtas):
        return rows
    are_counts = not any(map(str.isdecimal, gtas)) and all(re.fullmatch(r"\d\d?([.,]\d+)?", text) for text in texts)
    are_flags = all(text.lower() in FLAGS for text in texts)
    if are_counts or are_flags or key(table.header[table.columns["gta"]]).startswith("assigned"):
        table.ignore("gta", "it names none of the GTAs")
        return []
    return rows


def _pins(row: Row, course: Course, gtas: Mapping[str, Assistant]) -> tuple[str, ...]:
    """A name may have a comma, so commas and semicolons separate only known names."""
    names: list[str] = []
    for item in row.items("gta"):
        parts = [part.strip() for part in re.split("[,;]", item)]
        names += parts if item not in gtas and all(part in gtas for part in parts) else [item]
    pins = tuple(dict.fromkeys(row.known("gta", gtas, "GTA", name) for name in names))
    if len(pins) > course.staff and row.is_sound("staff"):
        posts = f"{course.staff} post{'s' * (course.staff != 1)}"
        row.refuse("gta", f"pins {len(pins)} GTA{'s' * (len(pins) > 1)}, but {course.name} has {posts}")
    return pins


def _read_courses(table: Table) -> dict[str, Course]:
    courses, rows, posts = {}, dict[str, int](), 0
    for row in table:
        name, load, staff = row.new_name("course", rows), row.real("load", low=0), row.whole("staff", 1)
        if key(name) in ("total", "sum") and row.number == table.body[-1][0] and load > 1:
            row.refuse("course", "is no course")
        if row.text("days") and not row.text("times"):
            row.note("days", "has no time, so each such course overlaps no other")
        requires, posts = _qualifications(row, "requires"), posts + staff
        bundle, confine = ("" if row.text(group).lower() in NO_LABEL else row.label(group, group) for group in GROUPS)
        courses[name] = Course(name, load, _week(row, "times", row.text("days")), requires, staff, bundle, confine)
        if len(courses) > MOST_COURSES or posts > MOST_POSTS:
            raise row.error("course", f"goes beyond the limit of {MOST_COURSES:,} courses and {MOST_POSTS:,} posts")
    return courses


def _qualifications(row: Row, column: str) -> frozenset[str]:
    items = (item.strip() for item in re.split("[|,;]", row.text(column)))
    return frozenset(row.label(column, "qualification", item) for item in items if item.lower() not in NO_LABEL)


def _enrolled(item: str, courses: dict[str, Course], loosely: dict[str, str]) -> list[str]:
    """A GTA may also be enrolled in courses that need no staff."""
    parts = [item] if item in courses else [part.strip() for part in re.split("[,;]", item)]
    return [part if part in courses else loosely.get(key(part), part) for part in parts]


def _week(row: Row, column: str, days: str = "") -> Week:
    """`days` are those of the times that name none."""
    week: Week = frozenset()
    for text in row.items(column):
        item = f"{days} {text}" if days and text[0].isdigit() else text
        guesses: list[Week] = []
        try:
            week |= parse_meetings(item, guesses)
        except ValueError as error:
            row.refuse(column, str(error), item)
        for guess in guesses:
            advice = "if that is wrong, add am or pm"
            row.note(column, f"was read as {spell(guess)}, here and in any later row; {advice}", item, (item, guess))
    return week


def write_semester(semester: Semester, path: Path) -> None:
    """The columns for pins and least loads are left out of a semester that has none."""

    def joined(items: frozenset[str]) -> str:
        return "|".join(sorted(items))

    courses, gtas = semester.courses.values(), semester.gtas.values()
    course_rows: list[tuple[str | float, ...]] = [
        ("course", "load", "times", "requires", "staff", "bundle", "confine", "gta"),
        *(
            (c.name, c.load, spell(c.times), joined(c.requires), c.staff, c.bundle, c.confine, "|".join(c.pinned))
            for c in courses
        ),
    ]
    gta_rows = [
        GTAS.required + GTAS.optional,
        *((g.name, g.capacity, joined(g.qualifications), spell(g.busy), joined(g.enrolled), g.min_load) for g in gtas),
    ]
    has_pins, has_least = any(course.pinned for course in courses), any(gta.min_load for gta in gtas)
    levels: list[list[str | float]] = [[g.name, *(g.preferences.get(c.name, 0) for c in courses)] for g in gtas]
    write_book(
        path,
        {
            COURSES.name: [row if has_pins else row[:-1] for row in course_rows],
            GTAS.name: [row if has_least else row[:-1] for row in gta_rows],
            PREFERENCES.name: [("gta", *semester.courses), *levels],
        },
    )


# Programs still import these from here.
PLAN, read_plan, write_plan = plans.PLAN, plans.read_plan, plans.write_plan
