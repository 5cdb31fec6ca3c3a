"""A model of nothing but tables and allDifferent on small domains becomes a network, which has its own search."""

from functools import cache

import numpy as np

from salsa.kernel import Ints

from ..elements import Element
from ..integer.statement import LARGEST_VALUE, Call, Ranges, Variable
from ..network import Constraint, Network, Restriction
from ..notation import size_of, values_in
from .builder import Builder, XcspStatement

MOST_VARIABLES = 100_000
MOST_VALUES = 10_000
MOST_VALUES_IN_ALL = 10_000_000


def model_of(builder: Builder, root: Element, narrow: bool) -> Network | XcspStatement:
    statement = builder.statement
    if not statement.variables:
        raise root.error("the instance declares no variables")
    network = _network(statement) if builder.is_plain else None
    if narrow and network:
        return network
    if builder.too_large:
        name, element = builder.too_large
        raise element.error(f"{name} has values beyond the limit of {LARGEST_VALUE:,} either way")
    statement.unused = {each: each.domain for each in statement.variables if each.domain and each not in builder.used}
    # A file has one count, however it is searched, and a network's has all the values of an unused variable.
    if network is None:
        _fix_unused(statement)
    return statement


def _fix_unused(statement: XcspStatement) -> None:
    for variable, declared in statement.unused.items():
        variable.domain = ((declared[0][0], declared[0][0]),)
    fixed = sum(variable.domain != declared for variable, declared in statement.unused.items())
    if fixed and statement.objective is None:
        some = "1 variable is" if fixed == 1 else f"{fixed:,} variables are"
        statement.remarks.append(f"{some} in no constraint, and left out of any count")


def _network(statement: XcspStatement) -> Network | None:
    if len(statement.variables) > MOST_VARIABLES:
        return None
    # The cells of an array share a domain, which may be too long to hash for each.
    distinct = {id(variable.domain): variable.domain for variable in statement.variables}
    sizes = {key: size_of(domain) for key, domain in distinct.items()}
    keys = [id(variable.domain) for variable in statement.variables]
    if max(sizes.values()) > MOST_VALUES or sum(sizes[key] for key in keys) > MOST_VALUES_IN_ALL:
        return None

    @cache
    def listed(domain: Ranges) -> Ints:
        return np.array(values_in(domain), np.int64)

    values = {key: listed(domain) for key, domain in distinct.items()}
    network = Network(statement.source, statement.numbers, statement.arrays, [values[key] for key in keys])
    for requirement in statement.requirements:
        expression = requirement.expression
        assert isinstance(expression, Call)
        if expression.name in ("in", "not"):
            variable, ranges = (expression if expression.name == "in" else expression.arguments[0]).arguments
            if not isinstance(variable, Variable):
                return None
            _restrict(network, variable.number, ranges, expression.name == "in", requirement.line)
        else:
            terms, relation = expression.arguments
            scope = tuple([term.number for term in terms if type(term) is Variable])
            if len(scope) < len(terms):
                return None
            network.constraints.append(Constraint(scope, relation or None, requirement.line))
    return network


def _restrict(network: Network, variable: int, ranges: Ranges, allows: bool, line: int) -> None:
    values, ends = network.domains[variable], np.array(ranges, np.int64).reshape(-1, 2)
    inside = np.searchsorted(ends[:, 0], values, "right") > np.searchsorted(ends[:, 1], values)
    kept = network.domains[variable] = values[inside == allows]
    network.restrictions.append(
        Restriction(variable, line, allows and not ranges, emptied_domain=len(values) > len(kept) == 0)
    )
