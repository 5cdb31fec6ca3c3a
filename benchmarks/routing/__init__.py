"""Vehicle routing."""

from benchmarks.routing import quality, speed

FIGURES = {
    "routing": quality.beside_pyvrp,
    "routing-tsp": quality.travelling_salesman,
    "routing-rules": speed.with_rules,
    "routing-large": speed.large,
}
