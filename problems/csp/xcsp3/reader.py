"""The sections of an instance, with its blocks, groups and slides."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..elements import Element
from ..network import Network
from .builder import Builder, XcspStatement
from .constraints import CONSTRAINTS, KINDS
from .declarations import Declarations
from .form import Form, Layout, Shared, choice, flag, number
from .narrowing import model_of
from .objectives import read_annotations, read_objectives
from .terms import Arguments, Parser, is_open

_SLIDE_LIST = Layout({"list": ("offset", "collect")})


def read_model(root: Element, narrow: bool = True) -> Network | XcspStatement:
    """With `narrow`, a model that a network can hold is given as one."""
    sections = list(root.parts("variables", "constraints", "objectives", "annotations"))
    optimises = choice(root, "type", "CSP", "COP") == "COP"
    builder = Builder(root.source)
    declarations, shared = Declarations(builder), Shared(Parser(builder))
    for section in sorted(sections, key=lambda section: section.tag == "annotations"):
        if section.tag == "variables":
            for entry in section.parts("var", "array"):
                declarations.read(entry)
        elif section.tag == "constraints":
            _read_constraints(section, shared)
        else:
            builder.is_plain = False
            (read_objectives if section.tag == "objectives" else read_annotations)(section, shared)
    if optimises and builder.statement.objective is None:
        raise root.error("the instance has the type COP, but no <objectives>")
    return model_of(builder, root, narrow)


def read_network(root: Element) -> Network:
    return only_network(read_model(root))


def only_network(model: Network | XcspStatement) -> Network:
    if not isinstance(model, Network):
        raise model.error(1, "the instance is more than a network of tables and allDifferent on small domains")
    return model


def _read_constraints(section: Element, shared: Shared) -> None:
    waiting = [section]
    while waiting:
        entry = waiting.pop()
        if entry.tag in CONSTRAINTS:
            _state(_form(entry, shared), entry)
        elif entry.tag == "group":
            _read_group(entry.allow(), shared)
        elif entry.tag == "slide":
            _read_slide(entry.allow("circular"), shared)
        else:
            waiting += reversed(list(entry.allow().parts(*KINDS, "group", "slide", "block")))


def _form(entry: Element, shared: Shared) -> Form:
    form = Form(entry, CONSTRAINTS[entry.tag][1], shared)
    is_one_list = entry.tag == "allDifferent" and form.parts.keys() == {"list"} and len(form.parts["list"]) == 1
    form.builder.is_plain &= is_one_list or entry.tag == "extension"
    return form


def _state(form: Form, place: Element) -> None:
    for expression in CONSTRAINTS[form.element.tag][0](form):
        form.builder.require(expression, place)


def _repeat(form: Form, rows: Iterable[tuple[Sequence[Any], Element]]) -> None:
    numbered, takes_more = form.parameters()
    for given, place in rows:
        if numbered > len(given) or (numbered < len(given) and not takes_more):
            owner, giver = ("group", "<args>") if place.tag == "args" else ("slide", "each window")
            raise place.error(f"the {owner}'s constraint takes {numbered} variables, but {giver} gives {len(given)}")
        if is_open(given):
            raise place.error("a parameter such as %0 cannot be an argument")
        form.arguments = Arguments(given, numbered, place)
        _state(form, place)


def _read_group(group: Element, shared: Shared) -> None:
    parts = list(group.parts(*KINDS, "args"))
    if not parts or parts[0].tag == "args" or any(part.tag != "args" for part in parts[1:]):
        raise group.error("a <group> holds one constraint, and then its <args>")
    _repeat(_form(parts[0], shared), ((shared.parser.items(row.allow().text(), row), row) for row in parts[1:]))


def _read_slide(slide: Element, shared: Shared) -> None:
    *lists, last = list(slide.parts("list", *KINDS)) or [slide]
    if not lists or last.tag == "list" or any(part.tag != "list" for part in lists):
        raise slide.error("a <slide> holds its lists, and then one constraint")
    form = _form(last, shared)
    form.builder.is_plain = False
    collect = max(1, form.parameters()[0]) if len(lists) == 1 else 1
    _repeat(form, ((window, slide) for window in _windows(slide, lists, collect, shared)))


def _windows(slide: Element, lists: list[Element], collect: int, shared: Shared) -> Iterator[list[Any]]:
    """The first list tells how many there are."""
    is_circular = flag(slide, "circular")
    tracks = [
        (Form(part, _SLIDE_LIST, shared).some("list"), number(part, "offset", 1), number(part, "collect", collect))
        for part in lists
    ]
    if any(offset < 1 or width < 1 for _, offset, width in tracks):
        raise slide.error("the offset and the collect of a <slide> must be 1 or more")
    terms, offset, width = tracks[0]
    steps = len(range(0, len(terms) if is_circular else len(terms) - width + 1, offset))
    if steps and not is_circular and any((steps - 1) * offset + width > len(terms) for terms, offset, width in tracks):
        raise slide.error("a list of the <slide> ends before the first one does")
    shared.parser.builder.spend(steps * sum(width for _, _, width in tracks), slide)
    for step in range(steps):
        yield [terms[(step * offset + place) % len(terms)] for terms, offset, width in tracks for place in range(width)]
