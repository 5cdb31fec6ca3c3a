"""OR-Library crew scheduling: exactly so many chains of tasks, each within a span of time."""
