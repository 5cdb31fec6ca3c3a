"""The folder for a paper: figures as PDF, tables as LaTeX, and a document that inputs them all."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import attrs

from salsa.errors import InputError
from salsa.io.output import check_writable, replacing
from salsa.lab.benching import charts, remarks, tables
from salsa.lab.benching.comparison import Comparison
from salsa.lab.benching.latex import escape, table
from salsa.lab.benching.ranking import rankings
from salsa.lab.benching.records import Bench
from salsa.lab.machine import describe_machine

DOCUMENT = "report.tex"
# Each file says where it came from: LaTeX in its first line, and PDF as its creator.
MARK = "Written by salsa bench"
# A longer name, such as a term's own text, fits neither a table's header nor a legend.
LONGEST_NAME = 30

_OWN_NAME = re.compile(
    r"(report|overview|gaps|primal-integrals|ranks|wilcoxon|mann-whitney|failures|machine|terms)\.tex"
    r"|(mean-gap|instance-\d+-(convergence|quality|run-length|tail))\.pdf"
)


def check_folder(folder: Path) -> None:
    if not folder.is_dir():
        if folder.exists() or folder.is_symlink():
            raise InputError(f"{folder}: is in the way of the paper's folder; choose another folder")
        check_writable(folder)
        return
    check_writable(folder / DOCUMENT)
    for file in _with_own_names(folder):
        check_writable(file)
        if not _is_marked(file):
            raise InputError(f"{file} would be overwritten, and is not from a bench; move it or choose another folder")


def write_paper(bench: Bench, folder: Path) -> None:
    files = dict(_files(_with_short_names(bench)))
    check_folder(folder)  # Again, since hours may have passed.
    try:
        folder.mkdir(exist_ok=True)
        for name, content in files.items():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(content)
        # A figure of an earlier bench would pass for one of this.
        for file in _with_own_names(folder):
            if file.name not in files:
                file.unlink()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None


def _with_own_names(folder: Path) -> list[Path]:
    return [file for file in sorted(folder.glob("*")) if _OWN_NAME.fullmatch(file.name.lower())]


def _is_marked(file: Path) -> bool:
    try:
        content = file.read_bytes()
    except OSError:
        return False
    return content.startswith(f"% {MARK}".encode()) or f"/Creator ({MARK})".encode() in content


def _with_short_names(bench: Bench) -> Bench:
    names = {run.term: run.term for run in bench.runs}
    for number, name in enumerate(names, start=1):
        while len(names[name]) > LONGEST_NAME:
            if (short := f"term {number}") not in names.values():
                names[name] = short
            number += len(names)
    return attrs.evolve(bench, runs=[attrs.evolve(run, term=names[run.term]) for run in bench.runs])


def _files(bench: Bench) -> Iterator[tuple[str, bytes]]:
    comparisons = tables.comparisons(bench)
    ranked = rankings(comparisons)
    body = [r"\section*{salsa bench}", escape(" ".join([remarks.on_settings(bench), *remarks.on_gaps(comparisons)]))]
    body += ["", escape(" ".join(remarks.on_tests(ranked))), ""]
    machine = [("part", "details"), *describe_machine()]
    for name, rows, caption in (
        ("overview", tables.overview(comparisons), tables.OVERVIEW),
        ("gaps", tables.by_instance(comparisons, "gap"), tables.GAPS),
        ("primal-integrals", tables.by_instance(comparisons, "primal_integral"), tables.PRIMAL_INTEGRALS),
        ("ranks", tables.mean_ranks(ranked), tables.RANKS),
        ("wilcoxon", tables.pair_tests(ranked), tables.PAIR_TESTS),
        ("mann-whitney", tables.all_duels(comparisons), tables.DUELS),
        ("failures", tables.failures(bench), "Failed runs"),
        ("machine", machine, f"The machine. {remarks.on_machine(bench)}".removesuffix(".")),
    ):
        if text := table(rows, f"{caption}.", name, tables.DECIMALS if name in ("gaps", "primal-integrals") else None):
            yield f"{name}.tex", _marked(text)
            body.append(rf"\input{{{name}}}")
    yield "terms.tex", _marked(_terms(bench))
    body += [r"\clearpage", r"\section*{The terms}", r"\input{terms}"]
    for number, (name, caption, picture) in enumerate(_figures(comparisons), start=1):
        yield name, picture
        body += [r"\begin{figure}[htbp]\centering", rf"\includegraphics[width=0.7\linewidth]{{{name}}}"]
        # LaTeX holds back only so many floats.
        body += [rf"\caption{{{escape(caption)}.}}", r"\end{figure}", *[r"\clearpage"] * (number % 10 == 0)]
    preamble = [r"\documentclass{article}", r"\usepackage[margin=25mm]{geometry}", r"\usepackage{booktabs,graphicx}"]
    yield DOCUMENT, _marked("\n".join([*preamble, r"\begin{document}", *body, r"\end{document}", ""]))


def _terms(bench: Bench) -> str:
    return "".join(
        f"{{\\raggedright\\noindent\\textbf{{{escape(name)}}}: \\texttt{{{escape(str(term))}}}\\par}}\\medskip\n"
        for name, term in dict.fromkeys((run.term, run.strategy) for run in bench.runs)
    )


def _figures(comparisons: Sequence[Comparison]) -> Iterator[tuple[str, str, bytes]]:
    terms, overall = list(comparisons[0].terms), charts.mean_gap(comparisons)
    yield f"{overall.name}.pdf", overall.title, charts.as_pdf(overall, terms, MARK)
    for number, comparison in enumerate(comparisons[: charts.MOST_CHARTED], start=1):
        for chart in charts.of_instance(comparison):
            caption = f"{comparison.instance}. {chart.title}"
            yield f"instance-{number}-{chart.name}.pdf", caption, charts.as_pdf(chart, terms, MARK)


def _marked(text: str) -> bytes:
    return f"% {MARK}, which replaces this file each time. Edit a copy under another name.\n{text}".encode("ascii")
