"""Terms laid out for reading."""

from collections.abc import Mapping

from salsa.language.terms import Term, flat, searches

__all__ = ["flat", "outline", "pretty", "searches"]

WIDTH = 100
DEEPEST_INDENT = 60


def pretty(term: Term, indent: int = 0, names: Mapping[Term, str] | None = None) -> str:
    """On as many lines as it needs: each sub-term that searches starts one. Those with `names` go by them."""
    one_line = flat(term, names)
    if indent + len(one_line) <= WIDTH or indent > DEEPEST_INDENT:
        return one_line
    name = type(term).__name__
    indent += len(name) + 1
    text = ""
    for slot, _, argument in term.arguments():
        if text:
            text += ",\n" + " " * indent if searches(argument) else ", " if slot.named_only else ","
        known = names.get(argument) if names else None
        text += slot.label + (known or (pretty(argument, indent, names) if searches(argument) else str(argument)))
    return f"{name}({text})"


def outline(term: Term) -> str:
    """Without the sub-terms that search: a row's label in a table where these have their own rows."""
    shown = [slot.label + str(argument) for slot, _, argument in term.arguments() if not searches(argument)]
    return type(term).__name__ + (f"({','.join(shown)})" if shown else "")
