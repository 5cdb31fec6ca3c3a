"""The tables of an instance, and the other titles that their columns may have."""

from salsa.plugin.tables import Layout

WORKBOOKS = (".xlsx", ".xlsm")
VISIT_TITLES = "visit id, stop, stop id, customer, customer id, client, job, name, id"
VEHICLE_TITLES = "vehicle id, vehicle type, truck, van"

_POINT = ("x", "y", "latitude", "longitude")
_POINT_TITLES = {"x": "x coord", "y": "y coord", "latitude": "lat", "longitude": "lon, lng, long"}

VISITS = Layout(
    "visits",
    ("visit",),
    ("place", *_POINT, "demand", "service", "opens", "closes", "windows", "vehicles", "prize", "pickup"),
    synonyms={
        "visit": f"{VISIT_TITLES}, order, order id",
        "place": "location, site",
        **_POINT_TITLES,
        "demand": "quantity, load, weight",
        "service": "service time, service duration, duration",
        "opens": "open, earliest, ready time, window start, tw early, from",
        "closes": "close, latest, due, due date, due time, deadline, window end, tw late, until, to",
        "windows": "window, time window, time windows, opening hours",
        "vehicles": "allowed vehicles, vehicle types, vehicle",
        "prize": "penalty",
    },
    durations=("service",),
)
VEHICLES = Layout(
    "vehicles",
    ("vehicle",),
    (
        *("count", "depot", "end_depot", *_POINT, "capacity", "shift_start", "shift_end", "shift", "max_duration"),
        *("fixed_cost", "distance_cost", "hourly_cost", "speed"),
    ),
    synonyms={
        "vehicle": f"{VEHICLE_TITLES}, type, name, id",
        "count": "num available, available",
        "depot": "start depot, start place, home, base",
        "end_depot": "end place",
        **_POINT_TITLES,
        "capacity": "max load, payload",
        "shift_start": "start, start time, earliest, tw early, from",
        "shift_end": "end, end time, latest, tw late, until, to",
        "shift": "working hours",
        "max_duration": "longest duration, shift duration",
        "distance_cost": "cost per km, unit distance cost",
        "hourly_cost": "cost per hour",
        "speed": "speed km/h, speed kph",
    },
    durations=("max_duration",),
)
DEPOTS = Layout("depots", ("depot",), _POINT, needed=False, synonyms={"depot": "place, name, id", **_POINT_TITLES})
PLACES = Layout("places", ("place",), _POINT, needed=False, synonyms={"place": "location, name, id", **_POINT_TITLES})
TRAVEL = Layout(
    "travel",
    (),
    ("from", "to", "distance", "time"),
    needed=False,
    synonyms={
        "from": "origin",
        "to": "destination",
        "distance": "km, distance km",
        "time": "duration, travel time, minutes",
    },
    durations=("time",),
)
LAYOUTS = (VISITS, VEHICLES, DEPOTS, PLACES, TRAVEL)
