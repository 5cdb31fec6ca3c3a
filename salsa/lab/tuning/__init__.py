"""Filling the holes of a term: `salsa tune`."""

from salsa.lab.extras import require

require("tune", "lab", "cloudpickle", "scipy", "optuna")
