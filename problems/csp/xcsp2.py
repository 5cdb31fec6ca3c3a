"""XCSP 2.0 and 2.1, in the abridged notation."""

from salsa.errors import quote, suggest

from . import notation
from .elements import Element
from .integer.statement import call
from .network import Network, Relation
from .xcsp3.builder import Builder, XcspStatement
from .xcsp3.narrowing import model_of

ALL_DIFFERENT = "global:alldifferent"


def read_model(root: Element, narrow: bool = True) -> Network | XcspStatement:
    sections = list(root.parts("presentation", "domains", "variables", "relations", "constraints"))

    def entries(tag: str) -> list[Element]:
        return [entry for section in sections if section.tag == f"{tag}s" for entry in section.parts(tag)]

    def named(tag: str) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for entry in entries(tag):
            if found.setdefault(entry["name"], entry) is not entry:
                raise entry.error(f"the {tag} {quote(entry['name'])} is declared twice")
        return found

    for section in sections:
        if section.tag == "presentation" and section.attributes.get("type", "CSP").upper() != "CSP":
            raise section.error(f"the type {quote(section['type'])} is not supported, only CSP")
    builder = Builder(root.source)
    domains = {name: notation.ranges(entry.words(), entry) for name, entry in named("domain").items()}
    for entry in entries("variable"):
        if entry["domain"] not in domains:
            raise entry.error(f"there is no domain {quote(entry['domain'])}{suggest(entry['domain'], domains)}")
        entry.parts()
        builder.declare(entry["name"], domains[entry["domain"]], entry)
    relations = {name: _relation(entry) for name, entry in named("relation").items()}
    for entry in entries("constraint"):
        scope = tuple(builder.variable(name, entry) for name in entry["scope"].split())
        relation = _reference(entry, relations)
        builder.require(call("table", scope, relation) if relation else call("all_different", scope, ()), entry)
    return model_of(builder, root, narrow)


def _relation(entry: Element) -> Relation:
    if entry["semantics"] not in ("supports", "conflicts"):
        raise entry.error(f"the semantics {quote(entry['semantics'])} is not supported, only supports and conflicts")
    if not entry["arity"].isdecimal() or len(entry["arity"]) > 6 or int(entry["arity"]) == 0:
        raise entry.error(f"the arity {quote(entry['arity'])} is not a number of variables")
    rows = entry.text().strip().strip("| \t\n")
    tuples = notation.tuples(entry, rows, int(entry["arity"]), r"\s+", r"\|[\s|]*")
    return Relation(tuples, entry["semantics"] == "supports")


def _reference(entry: Element, relations: dict[str, Relation]) -> Relation | None:
    name, scope = entry["reference"], entry["scope"].split()
    if name.lower() == ALL_DIFFERENT:
        for parameters in entry.parts("parameters"):
            if sorted(parameters.text().strip().strip("[]").split()) != sorted(scope):
                raise parameters.error("the parameters of allDifferent must be the variables of its scope")
        return None
    if name not in relations:
        raise entry.error(f"{quote(name)} is neither a declared relation nor global:allDifferent")
    entry.parts()
    if (arity := relations[name].tuples.shape[1]) != len(scope):
        raise entry.error(f"the relation {quote(name)} is on {arity} variables, but the scope has {len(scope)}")
    return relations[name]
