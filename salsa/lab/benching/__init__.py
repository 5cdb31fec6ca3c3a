"""Comparing terms on instances: `salsa bench`."""

from salsa.lab.extras import require

require("bench", "lab", "cloudpickle", "scipy", "matplotlib", "jinja2")
