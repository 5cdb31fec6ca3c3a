"""The models that move the tasks of a whole schedule: in the orders on machines, or in an activity list."""
