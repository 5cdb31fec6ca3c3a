"""Repetition by time (Caseau 3.1)."""

from salsa.kernel import compiled
from salsa.language import Percent, Sort, Term, number, operator, subterm
from salsa.search.parts import Course, Number, Runner, Step
from salsa.search.scope import Scope
from salsa.search.sorts import Search


@operator
class UNTIL(Search):
    """Repeats a search until its time is up, which interrupts it. It is a builder if that search is."""

    seconds: float | Percent | Term = number(
        "t",
        "seconds from this operator's start, or a share of the time left",
        whole=False,
        share=True,
        usual=(Percent(100), Percent(100)),
    )
    body: Search = subterm(Sort.IMPROVER, "O", "what is repeated", usual=("ACCEPT", "LNS"))

    def derive_sort(self) -> Sort:
        return self.body.sort

    def wire(self, scope: Scope) -> Runner:
        seconds = scope.number(self.seconds, "seconds")
        if seconds.is_share and not scope.timed:
            scope.wiring.needs_time_limit = True
        return Until(seconds, *scope.loop(self.body, timed=True)).run


@compiled
class Until:
    seconds: Number
    body: Step
    course: Course

    def __init__(self, seconds: Number, body: Step, course: Course) -> None:
        self.seconds, self.body, self.course = seconds, body, course

    def run(self) -> bool:
        course, worker = self.course, self.course.worker
        started, outer_deadline = worker.now, worker.deadline
        seconds = self.seconds.draw()
        if self.seconds.is_share:
            seconds *= outer_deadline - started
        worker.deadline = min(outer_deadline, started + seconds)
        exhausted = False
        course.begin()
        while not exhausted and not worker.must_stop():
            course.advance((worker.now - started) / (worker.deadline - started))
            exhausted = self.body.run()
        course.end()
        worker.deadline = outer_deadline
        return exhausted
