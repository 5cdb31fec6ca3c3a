"""A pass as planners have it: targets and strips by latitude and longitude, a TLE, and a time."""
