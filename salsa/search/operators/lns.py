"""Large neighbourhood search (Caseau 2.4)."""

import math

from salsa.kernel import compiled
from salsa.kernel.routine import Routine
from salsa.language import Percent, Sort, Term, heuristic, number, operator, subterm
from salsa.plugin import Fragmenter
from salsa.search.operators.numbers import AUTO
from salsa.search.parts import Course, Neighbourhood, Number, Runner, Step
from salsa.search.scope import Scope, fixed
from salsa.search.sizes import FragmentSize
from salsa.search.sorts import Search
from salsa.search.worker import Worker


@operator
class LNS(Search):
    """One step: frees a fragment of the current solution, rebuilds it, and moves if the result is better."""

    SORT = Sort.IMPROVER

    fragment: int | str = heuristic("fragment", "h", "what to free")
    size: int | Percent | Term = number("N", "how much to free", low=1, share=True, adapts=True, usual=(2, 40))
    determinism: float | Term = number("d", "100 picks the fragment without noise", high=100, whole=False)
    builder: Search = subterm(Sort.BUILDER, "L", "rebuilds the fragment", usual=("LDS",))

    def wire(self, scope: Scope) -> Runner:
        fragment = scope.fragment(self.fragment)
        neighbourhood = Neighbourhood(fragment, whole=False)
        lower_floor, course = scope.criterion()
        pace = fixed(self.size.pace) if isinstance(self.size, AUTO) else 0
        return Move(
            scope.worker,
            scope.fragmenter(),
            neighbourhood,
            size=FragmentSize(scope.number(self.size, "size"), pace > 0, pace),
            determinism=scope.number(self.determinism, "determinism"),
            lower_floor=lower_floor,
            course=course,
            rebuild=scope.rebuild(self.builder, neighbourhood),
            hears_news=scope.hears_news,
        ).run


@compiled
class Move:
    worker: Worker
    fragmenter: Fragmenter
    neighbourhood: Neighbourhood
    size: FragmentSize
    determinism: Number
    may_worsen: bool
    lower_floor: Routine
    course: Course
    rebuild: Step
    hears_news: bool

    def __init__(
        self,
        worker: Worker,
        fragmenter: Fragmenter,
        neighbourhood: Neighbourhood,
        *,
        size: FragmentSize,
        determinism: Number,
        lower_floor: Routine | None,
        course: Course,
        rebuild: Step,
        hears_news: bool,
    ) -> None:
        self.worker, self.fragmenter, self.neighbourhood, self.rebuild = worker, fragmenter, neighbourhood, rebuild
        self.size, self.determinism, self.course, self.hears_news = size, determinism, course, hears_news
        self.may_worsen, self.lower_floor = lower_floor is not None, lower_floor or Routine(lambda: None)

    def run(self) -> bool:
        worker, fragment, start = self.worker, self.neighbourhood.fragment, self.neighbourhood.solution
        if self.hears_news and not self.course.is_hot():
            worker.take_news()
        if not worker.current.exists():
            return True
        start.copy_from(worker.current)
        self.size.draw(fragment)
        fragment.noise = 1 - self.determinism.draw() / 100
        fragment.stamp = worker.new_stamp()
        fragment.items.clear()
        worker.spend(self.fragmenter.select(start, fragment))
        worker.floor, worker.least_kept = start.score, -math.inf
        if self.may_worsen:
            self.course.note_peak()
            self.lower_floor.call()
        least_kept, worker.best_rejected, worker.cutoffs, worker.exhaustions = worker.least_kept, -math.inf, 0, 0
        self.rebuild.run()
        if least_kept > -math.inf:
            self.end_probe(least_kept)
        elif self.size.adapts:
            self.adapt_size()
        self.course.has_worsened |= worker.beats(start.score, worker.current.score)
        worker.floor = worker.current.score
        worker.iterations += 1
        return False

    def end_probe(self, least_kept: float) -> None:
        worker, start = self.worker, self.neighbourhood.solution
        if worker.beats(start.score, worker.current.score):
            worker.probed_loss = start.score - worker.current.score
            if worker.current.score < least_kept:
                worker.return_to(start)

    def adapt_size(self) -> None:
        worker, start = self.worker, self.neighbourhood.solution
        has_moved = worker.current.stamp != start.stamp
        reached = worker.current.score if has_moved else worker.best_rejected
        is_lower = worker.beats(start.score, reached)
        if has_moved and (is_lower or worker.beats(reached, start.score)):
            return
        # A limited search that only finds as much again has done all that it can, like an exhausted one.
        if worker.exhaustions > 0 or not (worker.cutoffs > 0 or is_lower):
            self.size.grow(self.neighbourhood.fragment)
        else:
            self.size.shrink()
