"""Reading a FlatZinc file. Regular expressions take the usual items, and leave the others to the parser."""

import re
from pathlib import Path
from typing import Any

from salsa.errors import InputError
from salsa.plugin import read_text

from ..garbage import without_collections
from ..integer.statement import Ranges, Requirement, Variable
from .arguments import Meanings
from .declarations import BOOLEAN, UNBOUNDED, Declarations
from .model import FlatModel, Output
from .search import phases_of
from .syntax import CUT_SHORT, Annotation, Fault, Parser, Set, items

MOST_MEGABYTES = 100

_NAME = r"[A-Za-z_]\w*"
_ANNOTATIONS = rf'((?: *:: *{_NAME}(?:\((?:{_NAME}|"")\))?)*)'
_CONSTRAINT = re.compile(rf"constraint ({_NAME})\(([^()]*)\){_ANNOTATIONS}")
_VARIABLE = re.compile(rf"var (bool|int|-?[0-9]+\.\.-?[0-9]+|\{{[-0-9,]*\}}): ({_NAME}){_ANNOTATIONS}")
_ARGUMENT = re.compile(r" *+\[[^\[\]]*+\]|[^\[\],]++")
_DOMAIN, _OUTPUT = re.compile(r":: *domain\b"), re.compile(r":: *output_var\b")


@without_collections()
def read_model(path: Path) -> FlatModel:
    text = read_text(path, MOST_MEGABYTES)
    try:
        return Reader(str(path)).read(text)
    except InputError as error:
        if path.suffix.lower() == ".mzn":
            raise InputError(f'{error}\n  a MiniZinc model needs: minizinc --solver "$(salsa minizinc)"') from None
        raise


class Reader:
    def __init__(self, source: str) -> None:
        self.model, self.meanings = FlatModel(source), Meanings()
        self.declared = Declarations(self.model, self.meanings)
        self.terms, self.values = self.declared.terms, self.declared.values
        self.domains: dict[str, Ranges] = {"bool": BOOLEAN, "int": UNBOUNDED}
        self.has_goal = False

    def read(self, text: str) -> FlatModel:
        model, line = self.model, 1
        try:
            for line, item, is_ended in items(text):
                if self.has_goal:
                    raise Fault("the solve item must be the last")
                if not is_ended:
                    raise Fault(CUT_SHORT)
                if not (self.usual_constraint(item, line) or self.usual_variable(item, line)):
                    self.any_item(Parser(item, self.terms, self.values), line)
            if not self.has_goal:
                raise Fault("the file ends without a solve item")
        except Fault as fault:
            raise model.error(line, str(fault)) from None
        model.rows = list(dict.fromkeys(filter(None, [*(phase.variables for phase in model.phases), *model.rows])))
        if unbounded := [variable.name for variable in model.variables if variable.domain is UNBOUNDED]:
            names = f"{unbounded[0]} and {len(unbounded) - 1:,} more have" if unbounded[1:] else f"{unbounded[0]} has"
            first, last = UNBOUNDED[0]
            model.remarks.append(f"{names} no bounds, so a proof holds only for values within {first}..{last}")
        return model

    def usual_constraint(self, item: str, line: int) -> bool:
        if not (found := _CONSTRAINT.fullmatch(item)):
            return False
        name, listed, annotations = found.groups()
        term, value = self.terms.__getitem__, self.values.__getitem__
        try:
            if "[" not in listed:
                arguments = list(map(value, listed.split(",")))
            elif ",".join(parts := _ARGUMENT.findall(listed)) == listed:
                arguments = [
                    value(part)
                    if part[-1] != "]"
                    else tuple(map(term, inside.split(",")))
                    if (inside := part.lstrip()[1:-1])
                    else ()
                    for part in parts
                ]
            else:
                return False
        except KeyError:
            return False
        defined = self.terms.get(annotations.partition("defines_var(")[2].partition(")")[0])
        self.require(name, arguments, line, defined, "domain" in annotations and bool(_DOMAIN.search(annotations)))
        return True

    def usual_variable(self, item: str, line: int) -> bool:
        if not (found := _VARIABLE.fullmatch(item)):
            return False
        written, name, annotations = found.groups()
        if written not in self.domains:
            self.domains[written] = Parser(written, self.terms, self.values).expression().ranges
        variable = self.declared.new_variable(name, self.domains[written], line)
        self.declared.name(name, variable)
        if _OUTPUT.search(annotations):
            self.model.outputs.append(Output(name, (variable,), written == "bool"))
        return True

    def any_item(self, parser: Parser, line: int) -> None:
        if parser.skip("constraint"):
            self.constraint(parser, line)
        elif parser.skip("solve"):
            self.goal(parser, line)
        elif parser.skip("predicate"):
            # It declares a constraint, and says nothing about the model. But a lost ; must not hide the next item.
            if not re.fullmatch(r"predicate\s+\w+\s*\([^()]*\)\s*", parser.text):
                raise Fault("expected a predicate's name and parameters, and then ';'")
        else:
            self.declared.read(parser, line)

    def constraint(self, parser: Parser, line: int) -> None:
        name = parser.name()
        parser.expect("(")
        try:
            arguments = parser.listed(")")
        except Fault as fault:
            raise Fault(f"{name}: {fault}") from None
        annotations = parser.annotations()
        parser.expect("")
        defined = next((each.arguments[0] for each in annotations if each.name == "defines_var" and each.arguments), 0)
        self.require(name, arguments, line, defined, Annotation("domain") in annotations)

    def require(self, name: str, arguments: list[Any], line: int, defined: Any, wants_domain: bool) -> None:
        truth = self.meanings.truth(name, arguments)
        self.model.requirements.append(
            Requirement(truth, line, defined if type(defined) is Variable else None, wants_domain)
        )

    def goal(self, parser: Parser, line: int) -> None:
        model, self.has_goal = self.model, True
        model.phases += phases_of(parser.annotations())
        if parser.token in ("minimize", "maximize"):
            model.maximise = parser.take() == "maximize"
            objective = parser.expression()
            if isinstance(objective, tuple | list | Set):
                raise Fault("the objective must be an integer")
            model.objective, model.objective_line = objective, line
        elif not parser.skip("satisfy"):
            raise parser.unexpected("satisfy, minimize or maximize")
        parser.expect("")
