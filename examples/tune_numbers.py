"""Tune a template on generated semesters, and judge it on another: python tune_numbers.py [SECONDS]."""

import sys
import tempfile
from pathlib import Path

import salsa

budget = float(sys.argv[1]) if sys.argv[1:] else 60.0

with tempfile.TemporaryDirectory() as folder:
    semesters = [Path(folder, f"semester-{seed}") for seed in range(4)]
    for seed, semester in enumerate(semesters):
        salsa.generate("gta", semester, {"excess": 0.05}, seed)
    template = Path(__file__).with_name("gta_template.txt")
    tuning = salsa.tune(template, semesters[1:], test=semesters[0], budget=budget, time_limit=budget / 300)

print(tuning)
