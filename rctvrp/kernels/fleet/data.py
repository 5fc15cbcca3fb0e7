"""A problem with vehicle days, as the kernels see it."""

from typing import NamedTuple

import numpy as np

from rctvrp.kernels.core.specialisation import FeatureFlag
from rctvrp.kernels.support.jit import unsigned
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices, Records, record
from rctvrp.model.arrays import Flags, Floats, Integers

NONE = unsigned(0)  # no trip or day. The first row of those tables is not used
ANY = -1

# A location in one of its windows. The first rows are the locations in their first windows.
VISIT = record(
    cash=float,
    delivery=float,
    service=float,
    opens=float,
    closes=float,
    release=float,
    weight=float,
    delivery_weight=float,
    prize=float,  # the penalty for leaving it out; infinite if it is required
    depot_exposure=float,
    exposure=float,  # of its service
    risk=float,  # of its own cash during its service
    arrives=float,  # the earliest arrival that keeps the spread
    overload=float,  # of an anchor: by how much the cash on board is already over the cap
    home=int,  # the type that serves it without the change cost, or ANY
    is_anchor=np.uint32,
    is_loaded=np.uint32,  # its delivery is on board, and counts as a negative collection
    importance=int,  # of a required stop: if possible more than that of all lower priorities
    able=int,  # a bit for each type that may serve it. Beyond 63 types, some share a bit
    row=np.uint32,
    window=np.uint32,  # its index among the location's windows
    later=np.uint32,  # the visit in the location's next window; after the last, in its first
)
TYPE = record(
    fixed_cost=float,
    distance_cost=float,
    time_cost=float,
    load_limit=float,
    risk_limit=float,
    weight_limit=float,
    day_limit=float,
    distance_limit=float,
    opens=float,  # its hours
    closes=float,
    break_duration=float,
    break_opens=float,
    break_closes=float,
    break_after=float,
    ready=float,  # no trip but that of its anchor leaves earlier
    anchor=int,  # its row, or ANY if the vehicle has not left
    count=int,
    max_trips=int,
)
# A type of vehicle with a depot that it may use. `other` links those of the same depots in a ring.
BASE = record(type=np.uint32, depot=np.uint32, end_depot=np.uint32, other=np.uint32)


@by_reference
class FleetData(NamedTuple):
    distance: Floats  # by arc, as [from, to]
    exposure: Floats
    travel: Floats
    distance_to: Floats  # by arc, as [to, from], so that all arcs of one stop lie in two rows
    exposure_to: Floats
    travel_to: Floats
    forbidden: Flags
    locations: Records  # VISIT
    stops: Indices  # in an order in which most are near the one before
    neighbours: Indices
    types: Records  # TYPE
    bases: Records  # BASE
    # By location and type: whether the type has the skills for it. With anchors, a second column
    # for each type says whether the location may be in the trip of that type's anchor.
    allowed: Flags
    anchors: Indices  # see `past.py`
    edges: Integers  # by arc: bit 0 if it joins two stops, and a bit for each earlier plan with it
    locked_edges: Integers  # by such a bit: how many of the locked arcs have it
    unavoidable_edges: Integers  # likewise: so many are allowed, whatever their share
    max_overlap: float
    change_cost: float
    now: float
    max_vehicles: int
    max_routes: int
    risk_limit: float  # beside those of the types, as the search for a front sets it
    duration_limit: float
    prize_factor: float  # the search counts each prize so many times
    turnaround: float
    max_wait: float
    standing_exposure: float
    speed: float
    min_lateness: float
    partial: bool
    counts_vehicles: bool  # a plan with fewer vehicles is better, whatever it costs
    has_forbidden: FeatureFlag
    has_deliveries: FeatureFlag
    has_windows: FeatureFlag  # of locations, of vehicles or of breaks, or release times
    has_skills: FeatureFlag
    has_weights: FeatureFlag
    has_prizes: FeatureFlag
    has_spread: FeatureFlag
    has_overlap: FeatureFlag
    timed: FeatureFlag
    tracks_loads: FeatureFlag  # the order of a trip's stops matters to a limit on its cash
    joins_days: FeatureFlag  # a day's times may differ from those of one trip
    places_waits: FeatureFlag  # it matters at which stops a vehicle waits
