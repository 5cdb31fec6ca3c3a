"""Let salsa invent a term, and compare it with one written by hand: python synthesise.py [SECONDS].

It writes found.txt and the folder comparison. Run it again after an interruption, and it goes on.
"""

import sys
from pathlib import Path

import salsa

budget = float(sys.argv[1]) if sys.argv[1:] else 120.0
instance, by_hand = (Path(__file__).with_name(name) for name in ("pass.txt", "anneal.txt"))

print(salsa.tune("ANY(builder)", instance, budget=budget, time_limit=budget / 600, out="found.txt"))
salsa.bench(["found.txt", by_hand], instance, seeds=10, time_limit=budget / 600, out="comparison")
print("The report is comparison/report.html")
