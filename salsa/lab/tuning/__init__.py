"""Finding a better term for some instances: `salsa tune`."""

from salsa.lab.extras import require

require("tune", "lab", "cloudpickle", "scipy")
