"""The usual headers of the columns that an instance and a plan both have."""

TAIL_TITLES = "tail number, tail no, registration, reg, aircraft registration, aircraft id"
FLIGHT_TITLES = "flight number, flight no, flight nr, flight id, flt, flt no"
DEPARTURE_TITLES = "std, dep, departs, departure time, dep time, scheduled departure"
