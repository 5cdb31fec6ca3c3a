"""A FlatZinc file of any size, in the manner of MiniZinc's compiler."""

import random
from pathlib import Path

LARGEST = 99
DEFINED = " ::var_is_introduced :: is_defined_var"
BLOCK = 8


class Writer:
    """It plants a solution, so that a reader cannot stop early at a contradiction."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.parameters: list[str] = []
        self.variables: list[str] = []
        self.arrays: list[str] = []
        self.constraints: list[str] = []
        self.decisions: list[str] = []
        self.planted: dict[str, int] = {}
        self.names = 0
        self.size = 0
        self.difference = self.parameter([1, -1])

    def add(self, section: list[str], line: str) -> None:
        section.append(line)
        self.size += len(line) + 1

    def name(self) -> str:
        self.names += 1
        return f"X_INTRODUCED_{self.names}_"

    def parameter(self, values: list[int]) -> str:
        name = self.name()
        self.add(self.parameters, f"array [1..{len(values)}] of int: {name} = {spell(values)};")
        return name

    def variable(self, domain: str, value: int, annotations: str = "") -> str:
        name = self.name()
        self.add(self.variables, f"var {domain}: {name}{annotations};")
        self.planted[name] = value
        return name

    def define(self, domain: str, value: int, call: str) -> str:
        """`call` has {} in the new variable's place."""
        name = self.variable(domain, value, DEFINED)
        self.add(self.constraints, f"constraint {call.format(name)}:: defines_var({name});")
        return name

    def post(self, call: str) -> None:
        self.add(self.constraints, f"constraint {call};")

    def block(self) -> None:
        """A few new decisions, tied to one another and to earlier ones."""
        fresh = [self.variable(f"0..{LARGEST}", self.random.randint(0, LARGEST)) for _ in range(BLOCK)]
        self.decisions += fresh
        self.elements(fresh)
        for variable in fresh:
            others = [other for other in self.decisions[-200:] if other != variable]
            self.conditions(variable, *self.random.sample(others, 2))
        weights = [self.random.randint(1, 20) for _ in fresh]
        total = sum(weight * self.planted[variable] for weight, variable in zip(weights, fresh, strict=True))
        self.post(f"int_lin_le({self.parameter(weights)},{spell(fresh)},{total + 300})")

    def elements(self, fresh: list[str]) -> None:
        position, costs = self.random.randrange(BLOCK), [self.random.randint(0, LARGEST) for _ in range(BLOCK)]
        index, array, domain = self.variable(f"1..{BLOCK}", position + 1), self.name(), f"0..{LARGEST}"
        self.add(self.arrays, f"array [1..{BLOCK}] of var int: {array} ::var_is_introduced  = {spell(fresh)};")
        cost = self.define(domain, costs[position], f"array_int_element({index},{self.parameter(costs)},{{}})")
        chosen = self.define(domain, self.planted[fresh[position]], f"array_var_int_element({index},{array},{{}})")
        total = self.planted[cost] + self.planted[chosen]
        self.define(f"0..{2 * LARGEST}", total, f"int_lin_eq([1,1,-1],[{cost},{chosen},{{}}],0)")

    def conditions(self, x: str, y: str, z: str) -> None:
        planted, value = self.planted, self.random.randint(0, LARGEST)
        gap = planted[x] - planted[y]
        before = self.define("bool", gap <= 0, f"int_lin_le_reif({self.difference},[{x},{y}],0,{{}})")
        after = self.define("bool", gap > 0, f"int_lin_le_reif({self.difference},[{y},{x}],-1,{{}})")
        equal = self.define("bool", planted[x] == value, f"int_eq_reif({x},{value},{{}})")
        apart = self.define("bool", planted[x] != planted[z], f"int_ne_reif({x},{z},{{}})")
        either = self.define("bool", planted[before] | planted[equal], f"array_bool_or([{before},{equal}],{{}})")
        self.post(f"bool_clause([{before},{after}],[{apart}])")
        first, second = (self.define("0..1", planted[flag], f"bool2int({flag},{{}})") for flag in (either, apart))
        self.post(f"int_lin_le({self.difference},[{first},{second}],{planted[first] - planted[second]})")
        self.post(f"int_lin_le({self.difference},[{x},{y}],{gap + 20})")

    def finish(self) -> str:
        terms, count = self.decisions[:1000], len(self.decisions)
        self.variables.append(f"var 0..{LARGEST * len(terms)}: objective:: output_var:: is_defined_var;")
        self.arrays.append(f"array [1..{count}] of var int: x:: output_array([1..{count}]) = {spell(self.decisions)};")
        weights = self.parameter([1] + [-1] * len(terms))
        self.post(f"int_lin_eq({weights},{spell(['objective', *terms])},0):: defines_var(objective)")
        solve = "solve :: int_search(x,first_fail,indomain_min,complete) minimize objective;\n"
        return "\n".join([*self.parameters, *self.variables, *self.arrays, *self.constraints, solve])


def spell(items: list[int] | list[str]) -> str:
    return f"[{','.join(map(str, items))}]"


def generate(file: Path, size: int) -> None:
    """Writes at least `size` bytes."""
    writer = Writer(seed=0)
    while writer.size < size:
        writer.block()
    file.write_text(writer.finish())
