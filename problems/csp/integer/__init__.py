"""Any integer model: its statement, the checker, its translation to propagators, and the search space."""
