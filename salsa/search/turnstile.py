"""Sharing a few cores among more threads."""

import threading
from collections import deque


class Turnstile:
    """A semaphore that serves in order of arrival; the standard one lets a leaver straight back in."""

    def __init__(self, places: int) -> None:
        self._free = places
        self._waiting: deque[threading.Event] = deque()
        self._lock = threading.Lock()

    def enter(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(turn := threading.Event())
        turn.wait()

    def leave(self) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1

    def take_turns(self) -> None:
        if self._waiting:
            self.leave()
            self.enter()
