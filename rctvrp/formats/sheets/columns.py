"""Which column holds what, by the headings that people give them."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from rctvrp.formats.cells import MAX_FIGURE_LENGTH, Cell, as_text, folded, plain, words_of
from rctvrp.formats.cells.units import BRACKETS, CURRENCIES, LENGTHS, MASSES, SCALES, TIMES
from rctvrp.model.fleet import COSTS

Columns = Collection[int | None]  # None stands for a column that was not found


def _labels(nouns: str) -> str:
    """Give the headings of columns that name or number such things."""
    endings = "", "id", "no", "nr", "number", "name", "code"
    return " ".join(noun + ending for noun in nouns.split() for ending in endings)


# In each list, an earlier heading wins over a later one.
SYNONYMS = {
    "vehicle_type": "id vehicletype typeid type vehicleid vehicle name",
    "count": "count number quantity qty vehicles numberofvehicles",
    "capacity": "capacity cashcapacity cap maxcash cashlimit",
    "max_weight": "maxweight weightlimit payload",
    "risk_threshold": "riskthreshold threshold maxrisk risklimit",
    "end_depot": "enddepot",
    "shift": "hours shift shifthours workinghours",
    "max_duration": "maxduration",
    "max_distance": "maxdistance",
    "max_trips": "maxtrips",
    "fixed_cost": "fixedcost",
    "cost_per_km": "costperkm costkm",
    "cost_per_hour": "costperhour costhour costh hourlycost",
    "break": "break breakduration",
    "break_hours": "breakhours breakwindow",
    "break_after": "breakafter",
    "id": "id stopid siteid locationid customerid atmid terminalid storeid branchid placeid nodeid"
    " identifier code stopcode sitecode customercode ref reference stopno stopnumber customerno"
    " customernumber number no nr node featureid",
    "x": "x xcoord xcoordinate coordx easting east",
    "y": "y ycoord ycoordinate coordy northing north",
    "lat": "lat latitude latitud breitengrad gpslat",
    "lon": "lon lng long longitude longitud langengrad gpslon",
    "point": "geometry point wkt geom thegeom georeference latlon latlng latlong coordinates",
    "cash": "cash collect collection collections collected cashcollected cashtocollect tocollect"
    " pickup pickups cashamount collectamount collectionamount pickupamount amount demand value"
    " amountcollect amountcollection amountpickup"
    " betrag montant importe bedrag",
    "deliver": "deliver delivery deliveries delivered cashdelivered cashtodeliver todeliver"
    " amountdeliver amountdelivery deliveramount deliveryamount dropoff drop replenish"
    " replenishment refill",
    "opens": "opens open opening opensat opentime openingtime openfrom earliest windowstart"
    " twstart readytime ready starttime start from",
    "closes": "closes close closing closesat closetime closingtime openuntil latest windowend"
    " twend duetime duedate due endtime end until to",
    "hours": "hours openinghours window timewindow businesshours",
    "lunch": "lunch lunchbreak lunchtime lunchhours mittagspause",
    "lunch_from": "lunchfrom lunchstart",
    "lunch_to": "lunchto lunchend lunchuntil",
    "release": "release releasetime",
    "weight": "weight collectweight pickupweight",
    "deliver_weight": "deliverweight deliveryweight",
    "skills": "skills skill",
    "penalty": "penalty",
    "priority": "priority",
    "spread": "spread",
    "matrix_id": "matrixid",
    "service": "service servicetime serviceminutes servicemin servicemins serviceduration"
    " stoptime dwell dwelltime duration stopduration timeonsite timeatstop",
    "name": "name stopname sitename customername locationname branchname storename customer site"
    " nameofinstitution institution bank banco branch nombre nom label",
    "address": "address streetaddress fulladdress addr street adresse direccion domicilio adres",
    "type": "type stoptype kind role",
    "action": "action operation direction ordertype servicetype jobtype visittype",
    "date": "date day weekday plandate planneddate scheduleddate servicedate visitdate routedate"
    " deliverydate collectiondate pickupdate deliveryday collectionday pickupday visitday"
    " serviceday dayofweek rundate tripdate jobdate workdate shiftdate dispatchdate"
    " datum lieferdatum liefertag wochentag tag fecha jour",
    "vehicle": _labels("vehicle truck van registration fahrzeug vehicule vehiculo crew driver"),
    "trip": _labels("trip run"),
    "route": _labels("route tour"),
    "depot": "depot startdepot",
    "order": "order sequence seq position stoporder visitorder stopsequence stopseq visitsequence"
    " seqno seqnumber sequenceno sequencenumber visitno visitnumber",
    "planned_time": "startofservice servicestart plannedtime visittime time",
    "planned_arrival": "arrival arrivaltime plannedarrival eta",
    "planned_departure": "departure departuretime",
    "actual_time": "actualtime actualstart actualstartofservice actualarrival timeactual",
    "actual_amount": "actualamount actualcash amountactual",
    "actual_collect": "actualcollect actualcollection actualcollected",
    "actual_deliver": "actualdeliver actualdelivery actualdelivered",
}
AMOUNTS, WINDOWS = ("cash", "deliver"), ("opens", "closes", "hours")
LUNCH, WEIGHTS = ("lunch_from", "lunch_to", "lunch"), ("weight", "deliver_weight")
OF_LOCATIONS = ("id", "x", "y", "lat", "lon", "point", "name", "address", "matrix_id")
OF_VISITS: tuple[str, ...] = (
    *AMOUNTS,
    *WINDOWS,
    *LUNCH,
    "release",
    "service",
    "type",
    "action",
    "date",
)
OF_VISITS += (*WEIGHTS, "skills", "penalty", "priority", "spread")
FLEET_FIGURES: tuple[str, ...] = (
    "count",
    "capacity",
    "max_weight",
    "risk_threshold",
    "max_distance",
    "max_trips",
)
FLEET_FIGURES += COSTS
FLEET_DURATIONS = ("max_duration", "break", "break_after")
OF_FLEETS: tuple[str, ...] = (
    "vehicle_type",
    *FLEET_FIGURES,
    *FLEET_DURATIONS,
    "shift",
    "break_hours",
)
OF_FLEETS += ("depot", "end_depot", "skills")
ACTUAL_AMOUNTS = ("actual_amount", "actual_collect", "actual_deliver")
OF_PLANS: tuple[str, ...] = ("id", "vehicle", "route", "trip", "order", "depot", "date")
PLANNED = ("planned_time", "planned_arrival", "planned_departure")
OF_PLANS += (*PLANNED, "actual_time", *ACTUAL_AMOUNTS)
LAST_RESORTS = {"id": ["stop", "stops"], "point": ["location"]}
FIELDS = {name: field for field, names in SYNONYMS.items() for name in names.split()}

# The words that may follow a field's name, to give its unit.
UNIT_WORDS: dict[str, Collection[str]] = {
    **dict.fromkeys((*AMOUNTS, *ACTUAL_AMOUNTS, "capacity"), (*SCALES, *CURRENCIES, "s", "x", "1")),
    **dict.fromkeys(
        (*WINDOWS, "service", "spread", *FLEET_DURATIONS), tuple(TIMES.keys() - {"days"})
    ),
    **dict.fromkeys(("x", "y", "max_distance"), tuple(LENGTHS)),
    **dict.fromkeys((*WEIGHTS, "max_weight"), tuple(MASSES)),
}
DIRECTIONS = {
    **dict.fromkeys(("deliver", "delivery", "deliveries", "delivered", "dropoff"), "deliver"),
    **dict.fromkeys(("drop", "replenish", "replenishment", "refill"), "deliver"),
    **dict.fromkeys(("lieferung", "livraison", "entrega", "levering"), "deliver"),
    **dict.fromkeys(("collect", "collection", "collections", "collected", "pickup"), "cash"),
    **dict.fromkeys(("pick", "pickups", "abholung", "collecte", "recogida", "ophaling"), "cash"),
}
AMOUNT_WORDS = {"amount", "amt", "cash", "value", "sum", "total", "today", "to", "be", "up", "off"}


def column_name(field: str) -> str:
    """Give the name under which the manual lists a field of the fleet."""
    return {"vehicle_type": "id", "shift": "hours"}.get(field, field)


def find_column(header: Sequence[Cell], name: str) -> int | None:
    """Find a column by its exact heading, or else without regard to case, and then to signs."""
    headings = list(map(as_text, header))
    for change in (str, folded, plain):
        if change(name) and change(name) in (changed := list(map(change, headings))):
            return changed.index(change(name))
    return None


def recognise(
    header: Sequence[Cell], fields: Iterable[str], mapped: Mapping[str, str], ignored: Columns = ()
) -> dict[str, list[int]]:
    """Give the columns of each field that the header has: several if their headings are alike."""
    found = {field: find_column(header, mapped[field]) for field in fields if field in mapped}
    columns = {field: [index] for field, index in found.items() if index is not None}
    free: dict[str, list[int]] = {}
    for index, heading in enumerate(header):
        if heading != "" and index not in found.values() and index not in ignored:
            free.setdefault(_name(as_text(heading)[:MAX_FIGURE_LENGTH]), []).append(index)
    for field in (field for field in fields if field not in columns):
        names = SYNONYMS[field].split() + LAST_RESORTS.get(field, [])
        if name := next((name for name in names if name in free), None):
            columns[field] = free[name]
    return columns


@lru_cache(maxsize=4096)
def _name(heading: str) -> str:
    """Give the known name that a heading has before its unit, or else the whole heading."""
    if plain(heading) in FIELDS:
        return plain(heading)
    rest = set(words_of(heading)) - AMOUNT_WORDS - {*UNIT_WORDS["cash"], "in"}
    if len(directions := {DIRECTIONS.get(word) for word in rest}) == 1 and None not in directions:
        return str(directions.pop())  # as in Amount (to deliver)
    words = words_of(re.sub(r"(?i)\bper (stop|visit)\b", "", BRACKETS.sub(" ", heading)))
    for end in range(len(words), 0, -1):
        name, unit = "".join(words[:end]), words[end:]
        unit = unit[1:] if unit[:1] == ["in"] and unit[1:] else unit
        if name in FIELDS and all(word in UNIT_WORDS.get(FIELDS[name], ()) for word in unit):
            return name
    return re.sub("(eur|usd|gbp|chf)$", "", "".join(words))
