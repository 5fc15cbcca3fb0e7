"""Which column holds what, by the headings that people give them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from rctvrp.formats.sheets.grid import Cell, as_text
from rctvrp.model.errors import InputError

# In each list, an earlier heading wins over a later one.
SYNONYMS = {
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
    "hours": "hours openinghours window timewindow",
    "service": "service servicetime serviceminutes servicemin servicemins serviceduration"
    " stoptime dwell dwelltime duration",
    "name": "name stopname sitename customername locationname branchname storename customer site"
    " nameofinstitution institution bank banco branch nombre nom label",
    "address": "address streetaddress fulladdress addr street adresse direccion domicilio adres",
    "type": "type stoptype kind role",
    "vehicle": "vehicle vehicleid truck van crew driver",
    "trip": "trip tripno tripnumber run",
    "route": "route routeid routeno tour",
    "depot": "depot startdepot",
    "order": "order sequence seq position stoporder",
}
OF_STOPS = ("id", "x", "y", "lat", "lon", "point", "name", "address", "type")
OF_VISITS = ("cash", "deliver", "opens", "closes", "hours", "service")
OF_PLANS = ("id", "vehicle", "route", "trip", "order", "depot")
LAST_RESORTS = {"id": ["stop", "stops"], "point": ["location"]}
KNOWN = set(" ".join(SYNONYMS.values()).split())
UNIT = re.compile(r"[(\[](.*?)[)\]]")


def plain(heading: Cell) -> str:
    """Without case, accents, signs and spaces."""
    letters = unicodedata.normalize("NFKD", as_text(heading).casefold())
    return "".join(filter(str.isalnum, letters))


def unit_of(heading: Cell) -> str:
    return plain(match[1]) if (match := UNIT.search(as_text(heading))) else ""


def find_column(header: Sequence[Cell], name: str) -> int | None:
    for change in (as_text, plain):
        if change(name) in (headings := list(map(change, header))):
            return headings.index(change(name))
    return None


def recognise(
    header: Sequence[Cell], fields: Iterable[str], mapped: Mapping[str, str]
) -> dict[str, list[int]]:
    """For each field that the header has, its column. Several have the very same heading."""
    found = {field: find_column(header, mapped[field]) for field in fields if field in mapped}
    columns = {field: [index] for field, index in found.items() if index is not None}
    bare = [plain(c if plain(c) in KNOWN else UNIT.sub("", as_text(c))) for c in header]
    bare = [re.sub("(eur|usd|gbp|chf)$", "", each) for each in bare]
    free = {index: each for index, each in enumerate(bare) if index not in found.values()}
    for field in (field for field in fields if field not in columns):
        for name in SYNONYMS[field].split() + LAST_RESORTS.get(field, []):
            if indices := [index for index, heading in free.items() if heading == name]:
                columns[field] = indices
                break
    return columns


def parse_pairs(pairs: Mapping[str, object] | Iterable[str] | None, flag: str) -> dict[str, str]:
    """From NAME=VALUE, as the flags have them."""
    if isinstance(pairs, Mapping):
        values = (v if isinstance(v, list | tuple) else [v] for v in pairs.values())
        return {key: ",".join(map(str, each)) for key, each in zip(pairs, values, strict=True)}
    parsed = {}
    for pair in [pairs] if isinstance(pairs, str) else pairs or ():
        key, sign, value = map(str.strip, pair.partition("="))
        if not (key and sign) or key in parsed:
            cause = f"{key} is given twice" if key in parsed else "expected NAME=VALUE"
            raise InputError(f"--{flag} {pair}: {cause}")
        parsed[key] = value
    return parsed
