"""The names by which terms steer the search. Networks and integer models share them."""

from salsa.plugin import FiniteSpace, Heuristic

VARIABLES = (
    *FiniteSpace.VARIABLES,
    Heuristic(
        "conflict",
        "the variable that last failed, or else the smallest domain for its weight; decisions first",
        steady=False,
    ),
    Heuristic("conflict_any", "conflict, among all variables and the Booleans that salsa adds", steady=False),
    Heuristic("failure_rate", "conflict, but by how often and how lately deciding it has failed", steady=False),
    Heuristic(
        "objective",
        "the objective, once it has at most 1,000 values; otherwise as conflict_any",
        steady=False,
    ),
    Heuristic("annotation", "as the model's own search annotation says; then as conflict", steady=False),
    Heuristic("earliest", "the decision with the least smallest value, such as the task that can start first"),
)
MIN_SIZE, MIN_DEGREE, SIZE_BY_DEGREE, SIZE_BY_WEIGHT, STATIC_SIZE, STATIC_DEGREE, STATIC_SIZE_BY_DEGREE = range(7)
CONFLICT, CONFLICT_ANY, FAILURE_RATE, OBJECTIVE, ANNOTATION, EARLIEST = range(7, 13)

VALUES = (
    Heuristic("smallest", "the smallest value"),
    Heuristic("gentlest", "the value that takes the fewest from the domains of its neighbours"),
    Heuristic("follow", "the value of the best solution, or of POOL's other parent; then as annotated"),
    Heuristic("largest", "the largest value"),
    Heuristic("greedy", "the end of the domain that is better for the objective; else the smallest value"),
    Heuristic("split", "the half of the domain that is better for the objective; else the lower half"),
    Heuristic("annotated", "as the model's own search annotation says; else as greedy"),
    Heuristic("cheapest", "the value that leaves the best bound on the objective; it tries each"),
)
SMALLEST, GENTLEST, FOLLOW, LARGEST, GREEDY, SPLIT, ANNOTATED, CHEAPEST = range(8)

FRAGMENTS = (
    Heuristic("neighbours", "N variables, each tied to an open or an earlier one; with noise, any others"),
    Heuristic("any", "N variables at random"),
    Heuristic("constraint", "the variables of one constraint after another"),
    Heuristic("segment", "runs of neighbours in the model's arrays"),
    Heuristic("costly", "the variables behind the terms that add most to the cost, and their neighbours"),
    Heuristic("time", "the tasks in a window of time, while later ones keep only their order; else close values"),
    Heuristic("value", "variables of one array that have the same few values"),
    Heuristic("nonzero", "N variables that are above their smallest value, and all that are not"),
    Heuristic("own", "what the model's own fragments pick; else as neighbours"),
)
NEIGHBOURS, ANY_VARIABLES, CONSTRAINT, SEGMENT, COSTLY, TIME, VALUE, NONZERO, OWN = range(9)
