"""A tiny problem whose heuristics misbehave in every way that a run can: each has its name."""

import json
import os
import time

from salsa.plugin import SOLVED, Heuristic, Model, Problem

MOODS = ("good", "poor", "raises", "dies", "hangs", "chatty")


class MoodySpace:
    def __init__(self, _data):
        self.value = 0

    def reset(self):
        return True

    def choose(self, variables, _values):
        mood = MOODS[variables.heuristic]
        if mood == "raises":
            raise ZeroDivisionError("<b>oops</b>")
        if mood == "dies":
            os._exit(7)
        if mood == "hangs":
            time.sleep(1000)
        if mood == "chatty":
            print("a stray line", flush=True)
        self.value = 10 if mood == "good" else 5
        return SOLVED

    def bound(self):
        return 100.0

    def score(self):
        return float(self.value)

    def store(self, values):
        values.append(self.value)


class Moody(Problem):
    name = "moody"
    maximise = True
    models = (Model(MoodySpace, tuple(Heuristic(mood, mood) for mood in MOODS), exhaustive=False),)

    def read(self, path, options):
        return path.read_text()

    def read_solution(self, data, path):
        return json.loads(path.read_text())

    def write_solution(self, data, plan, path):
        path.write_text(json.dumps(plan))

    def check(self, data, plan):
        return plan[0]

    def encode(self, data, plan):
        return plan

    def decode(self, data, values):
        return values
