"""The objective, and the annotation that names the decision variables."""

from ..elements import Element
from ..integer.statement import Expression, Phase, Variable, call, total
from .form import Form, Layout, Shared, choice
from .operators import product, weighted

TYPES = ("expression", "sum", "product", "minimum", "maximum", "nValues")


def read_objectives(section: Element, shared: Shared) -> None:
    builder, entries = shared.parser.builder, list(section.allow("combination").parts("minimize", "maximize"))
    if not entries:
        raise section.error("<objectives> holds no <minimize> or <maximize>")
    statement = builder.statement
    for entry in entries:
        if statement.objective is not None:
            raise entry.error("several objectives are not supported, only one")
        objective = _objective(Form(entry, Layout({"list": (), "coeffs": ()}, ("type",)), shared))
        builder.measure(objective, entry)
        statement.objective, statement.objective_line = objective, entry.line
        statement.maximise = entry.tag == "maximize"


def read_annotations(section: Element, shared: Shared) -> None:
    builder = shared.parser.builder
    # Being named here does not put a variable in a constraint.
    used = set(builder.used)
    for entry in section.allow().parts("decision"):
        terms = Form(entry, Layout({"list": ()}), shared).terms("list")
        if len(variables := [term for term in terms if isinstance(term, Variable)]) < len(terms):
            raise entry.error("<decision> must list variables")
        builder.statement.phases.append(Phase(tuple(dict.fromkeys(variables))))
    builder.used = used


def _objective(form: Form) -> Expression:
    kind = choice(form.element, "type", *TYPES)
    if kind == "expression":
        if "coeffs" in form:
            raise form.error("<coeffs> need an objective with a type, such as sum")
        return form.term("list")
    terms = form.some("list")
    coefficients = form.terms("coeffs", like=terms) if "coeffs" in form else None
    if kind == "sum":
        return weighted(coefficients, terms) if coefficients else total(terms)
    if coefficients:
        pairs = zip(coefficients, terms, strict=True)
        terms = tuple(term if factor == 1 else weighted([factor], [term]) for factor, term in pairs)
    if kind == "product":
        return product(*terms)
    return call("nvalues", terms, ()) if kind == "nValues" else call(kind[:3], terms)
