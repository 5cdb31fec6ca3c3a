"""What `salsa tune` fills in (Caseau 3.1)."""

from typing import Any

from salsa.language import ArgumentError, Hole, Percent, Sort, Term, Variadic, number, operator, subterms, word


@operator
class TUNE(Hole):
    """A number from a to b; a whole one where its place needs that. Tuning starts from the middle."""

    SORT = Sort.NUMBER

    least: float | Percent = number("a", "the least value", whole=False, share=True, drawn=False)
    greatest: float | Percent = number("b", "the greatest value", whole=False, share=True, drawn=False)

    def examples(self) -> tuple[Any, ...]:
        return self.least, self.greatest

    def ends(self) -> tuple[float, float]:
        least, greatest = (end.amount if isinstance(end, Percent) else end for end in self.examples())
        return least, greatest

    def check(self) -> None:
        if (
            any(isinstance(end, Term) for end in self.examples())
            or len({type(e) is Percent for e in self.examples()}) > 1
        ):
            raise ArgumentError("TUNE takes two plain numbers, or two shares", "greatest")
        if self.ends()[0] > self.ends()[1]:
            raise ArgumentError(f"TUNE's range is empty: {self.least} is more than {self.greatest}", "least")


@operator
class CHOICE(Hole, Variadic):
    """One of its options. Tuning starts from the first."""

    options: tuple[Any, ...] = subterms(Sort.ANYTHING, "x", "the options")

    def examples(self) -> tuple[Any, ...]:
        return self.options

    def derive_sort(self) -> Sort:
        sorts = [_sort_of(option) for option in self.options]
        return Sort.IMPROVER if Sort.IMPROVER in sorts else sorts[0]

    def check(self) -> None:
        searches = [Sort.IMPROVER.admits(_sort_of(option)) for option in self.options]
        if any(searches) and not all(searches):
            index = searches.index(False)
            message = f"CHOICE's other options search, but {str(self.options[index])[:40]} does not"
            raise ArgumentError(message, "options", index)


@operator
class ANY(Hole):
    """Any term of a sort, which tuning synthesises. It starts from what the problem's `auto` has in such a place."""

    kind: str = word(
        "sort", "what it stands for", "builder", "improver", "number", "heuristic", "schedule", "criterion"
    )

    def derive_sort(self) -> Sort:
        return Sort(self.kind)


def _sort_of(option: object) -> Sort:
    return option.sort if isinstance(option, Term) else Sort.HEURISTIC if isinstance(option, str) else Sort.NUMBER
