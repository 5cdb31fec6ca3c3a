"""Who holds which post, reversibly."""

from salsa.kernel import Trail, TrailedFloats, TrailedInts, compiled

from .posts import NONE, Posts


@compiled
class Roster:
    """Each GTA's posts are a linked list. `total` has the score. It may break rules: `fits` tells."""

    posts: Posts
    holder: TrailedInts
    first_held: TrailedInts
    next_held: TrailedInts
    spare: TrailedFloats
    total: TrailedFloats

    def __init__(self, posts: Posts, trail: Trail) -> None:
        self.posts, count = posts, len(posts.course_of)
        self.holder, self.next_held = trail.solution(count, NONE), trail.ints(count, NONE, kept=True)
        self.first_held = trail.ints(len(posts.capacity), NONE, kept=True)
        self.spare, self.total = trail.floats(len(posts.capacity), kept=True), trail.floats(1, kept=True)
        self.spare.cells[:] = posts.capacity

    def give(self, post: int, gta: int) -> None:
        """The post must be open."""
        self.holder[post], self.next_held[post] = gta, self.first_held[gta]
        self.first_held[gta] = post
        self.spare[gta] -= self.posts.load[self.posts.course_of[post]]
        self.total[0] += self.posts.worth(post, gta)

    def vacate(self, post: int) -> None:
        gta = self.holder[post]
        if gta == NONE:
            return
        self.holder[post] = NONE
        self.total[0] -= self.posts.worth(post, gta)
        if self.first_held[gta] == post:
            self.first_held[gta] = self.next_held[post]
        # Adding the load back would let rounding errors pile up.
        held, spare = self.first_held[gta], self.posts.capacity[gta]
        while held != NONE:
            if self.next_held[held] == post:
                self.next_held[held] = self.next_held[post]
            spare -= self.posts.load[self.posts.course_of[held]]
            held = self.next_held[held]
        self.spare[gta] = spare

    def load_of(self, gta: int) -> float:
        held, load = self.first_held[gta], 0.0
        while held != NONE:
            load += self.posts.load[self.posts.course_of[held]]
            held = self.next_held[held]
        return load

    def open_post(self, course: int) -> int:
        for post in range(self.posts.first_post[course], self.posts.first_post[course + 1]):
            if self.holder[post] == NONE:
                return post
        return NONE

    def fits(self, course: int, gta: int) -> bool:
        return bool(self.posts.load[course] <= self.spare[gta]) and self.clashes(course, gta, NONE) == 0

    def clashes(self, course: int, gta: int, leaving: int) -> int:
        """The GTA's posts that exclude the course, and the posts of its bundle that others hold, but for one post."""
        posts, held, count = self.posts, self.first_held[gta], 0
        while held != NONE:
            count += held != leaving and not posts.compatible[course, posts.course_of[held]]
            held = self.next_held[held]
        bundle = posts.bundle[course]
        if bundle != NONE:
            for index in range(posts.first_bundled[bundle], posts.first_bundled[bundle + 1]):
                for post in range(posts.first_post[posts.bundled[index]], posts.first_post[posts.bundled[index] + 1]):
                    count += post != leaving and self.holder[post] != NONE and self.holder[post] != gta
        return count
