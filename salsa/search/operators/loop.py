"""Repetition by count (Caseau 3.1)."""

from salsa.kernel import compiled
from salsa.language import Sort, Term, number, operator, subterm
from salsa.search.parts import Course, Number, Runner, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Search


@operator
class LOOP(Search):
    """Repeats a search a number of times. It is a builder if that search is."""

    times: int | Term = number("N", "how often", usual=(2, 1000))
    body: Search = subterm(Sort.IMPROVER, "O", "what is repeated", usual=("LNS",))

    def derive_sort(self) -> Sort:
        return self.body.sort

    def wire(self, scope: Scope) -> Runner:
        return Loop(scope.number(self.times, "times"), *scope.loop(self.body)).run


@compiled
class Loop:
    times: Number
    body: Step
    course: Course

    def __init__(self, times: Number, body: Step, course: Course) -> None:
        self.times, self.body, self.course = times, body, course

    def run(self) -> bool:
        course, times = self.course, int(self.times.draw())
        done, exhausted = 0, False
        course.begin()
        while done < times and not exhausted and not course.worker.must_stop():
            course.advance(done / times)
            exhausted = self.body.run()
            done += 1
        course.end()
        return exhausted
