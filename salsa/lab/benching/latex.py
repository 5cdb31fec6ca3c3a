"""Text and tables as LaTeX. It is all ASCII, so that pdfLaTeX sets it in any font encoding."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence

from salsa.lab.benching.records import Cell
from salsa.lab.pages import spell

# A float cannot break across pages, so a longer table is continued in another.
MOST_ROWS = 40

_SPECIAL = {
    **{character: f"\\{character}" for character in "#%&_{}"},
    # The usual command takes it from a font that a small installation has only as a bitmap.
    "$": r"{\char36}",
    # After the end of a row, a bracket or a star would be taken for an argument.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\`{}",
    '"': r"\texttt{\char34}",
    "∞": r"$\infty$",
    **{
        letter: f"\\{name}{{}}"
        for letter, name in zip("ßæÆœŒøØłŁ", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"), strict=True)
    },
}
_FIGURES = re.compile(r"[-+\d.,e |]*")
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def escape(text: str) -> str:
    """A character that pdfLaTeX lacks is given by its code, as in [U+4E2D]."""
    escaped = "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))
    return re.sub("-(?=-)", "-{}", escaped)


def _character(character: str) -> str:
    if character in _SPECIAL or " " <= character <= "~":
        return _SPECIAL.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def table(rows: Iterable[Sequence[Cell]], caption: str, label: str, decimals: int | None = None) -> str:
    """Floats for the packages booktabs and graphicx. The first row is the header; without another, there is no float.

    With `decimals`, all numbers get so many, so that their points line up.
    """
    header, *body = rows
    columns = "".join("l" if _are_words(column) else "r" for column in zip(*body, strict=True))
    lines = []
    for start in range(0, len(body), MOST_ROWS):
        lines += [
            r"\begin{table}[htbp]",
            r"\centering",
            r"\caption{Continued.}" if start else rf"\caption{{{escape(caption)}}}\label{{tab:{label}}}",
            r"\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            _row(header),
            r"\midrule",
            *(_row(cells, decimals) for cells in body[start : start + MOST_ROWS]),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
        ]
    return "".join(f"{line}\n" for line in lines)


def _are_words(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) for cell in cells) and not all(_FIGURES.fullmatch(str(cell)) for cell in cells)


def _row(cells: Sequence[Cell], decimals: int | None = None) -> str:
    return " & ".join(_cell(cell, decimals) for cell in cells) + r" \\"


def _cell(cell: Cell, decimals: int | None) -> str:
    if isinstance(cell, str):
        return escape(cell) or "--"
    if not math.isfinite(cell):
        return r"$-\infty$" if cell < 0 else r"$\infty$"
    # A gap that is tiny must not pass for none.
    if decimals is not None and (cell == 0 or round(cell, decimals)):
        return f"${cell:.{decimals}f}$"
    number = re.sub(r"e(-?)\+?0*(\d+)", r"\\cdot10^{\1\2}", spell(cell).replace(",", "{,}"))
    return f"${number}$"
