"""Terms in canonical form."""

from salsa.language.parameters import Sort
from salsa.language.terms import Slot, Term

WIDTH = 100
DEEPEST_INDENT = 60


def flat(term: Term) -> str:
    """On one line."""
    text = ""
    for slot, _, argument in term.arguments():
        if text:
            text += ", " if searches(argument) or slot.named_only else ","
        text += _label(slot) + (flat(argument) if isinstance(argument, Term) else str(argument))
    return type(term).__name__ + ("" if term.BARE and not text else f"({text})")


def pretty(term: Term, indent: int = 0) -> str:
    """On as many lines as it needs: each sub-term that searches starts one."""
    one_line = flat(term)
    if indent + len(one_line) <= WIDTH or indent > DEEPEST_INDENT:
        return one_line
    name = type(term).__name__
    indent += len(name) + 1
    text = ""
    for slot, _, argument in term.arguments():
        if text:
            text += ",\n" + " " * indent if searches(argument) else ", " if slot.named_only else ","
        text += _label(slot) + (pretty(argument, indent) if searches(argument) else str(argument))
    return f"{name}({text})"


def outline(term: Term) -> str:
    """Without the sub-terms that search: a row's label in a table where these have their own rows."""
    shown = [_label(slot) + str(argument) for slot, _, argument in term.arguments() if not searches(argument)]
    return type(term).__name__ + (f"({','.join(shown)})" if shown else "")


def searches(argument: object) -> bool:
    return isinstance(argument, Term) and Sort.IMPROVER.admits(argument.sort)


def _label(slot: Slot) -> str:
    return f"{slot.name}=" if slot.named_only else ""
