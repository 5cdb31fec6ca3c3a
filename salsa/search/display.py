"""A result as a notebook shows it."""

from collections.abc import Mapping, Sequence
from html import escape

MOST_LINES = 5
LONGEST_LINE = 300


def html_table(fields: Mapping[str, object]) -> str:
    """A row for each field that has a value. A tuple is a list of lines, of which the first few are shown."""
    # Jupyter would take the text between two dollar signs for a formula.
    style = 'class="tex2jax_ignore mathjax_ignore" style="text-align: left"'
    cells = {name: _cell(name, value) for name, value in fields.items() if value is not None and value != ()}
    rows = (f"<tr><th {style}>{name}</th><td {style}>{cell}</td></tr>" for name, cell in cells.items())
    return f"<table>{''.join(rows)}</table>"


def _cell(name: str, value: object) -> str:
    lines: Sequence[object] = value if isinstance(value, tuple) else [value]
    texts = [str(line) for line in lines[:MOST_LINES]]
    shown = [escape(text if len(text) <= LONGEST_LINE else text[:LONGEST_LINE] + "...") for text in texts]
    if len(lines) > MOST_LINES:
        shown.append(f"and {len(lines) - MOST_LINES:,} more in <code>.{name}</code>")
    return "<br>".join(shown)
