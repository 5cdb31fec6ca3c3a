"""What the HTML reports share. A report is one page that needs no other file."""

import base64
import math

import jinja2

from salsa.language import pretty


def spell(cell: str | float) -> str:
    if isinstance(cell, str):
        return cell
    if not math.isfinite(cell):
        return "-∞" if cell < 0 else "∞"
    if abs(cell) >= 1e5 or cell == int(cell):
        return f"{cell:,.0f}"
    return f"{cell:.3g}" if abs(cell) < 1 else f"{cell:,.6g}"


def render(package: str, name: str, **values: object) -> str:
    """Fill the template `name` of `package`, which may extend "layout.html" and import "macros.html"."""
    loader = jinja2.ChoiceLoader([jinja2.PackageLoader(each, "") for each in (package, __name__)])
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters.update(spell=spell, pretty=pretty, base64=lambda data: base64.b64encode(data).decode())
    return environment.get_template(name).render(values)
