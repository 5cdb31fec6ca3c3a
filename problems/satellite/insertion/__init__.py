"""The insertion model: a plan is a sequence, into which strips are put one at a time."""
