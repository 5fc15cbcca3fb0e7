"""Compare road matrices with the coordinates and with each other, to catch a wrong unit or cell."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

import numpy as np

from rctvrp.formats.cells.units import KILOMETRES
from rctvrp.formats.roads.measures import Measure, RoadFile
from rctvrp.formats.sheets.locations import Location
from rctvrp.model.arrays import Floats
from rctvrp.model.distances import great_circle
from rctvrp.model.errors import MAX_FAULTS, InputError

SLOWEST, FASTEST = 3, 200  # kilometres an hour
FAR_APART = 1.0  # kilometres
SAMPLE_ROWS = 9
MAX_COMPARISONS = 20  # of a location's row with the rows of those at a distance of 0 from it


def points_of(locations: Sequence[Location]) -> Floats:
    """Give the coordinates of the locations, with NaN for any that has none."""
    return np.array([location.point or (math.nan, math.nan) for location in locations])


def unit_beside(distances: Floats, points: Floats) -> str | None:
    """Infer whether distances are in km or m, as roads are a little longer than great circles."""
    ratio = usual_ratio(distances, great_circle(points[:SAMPLE_ROWS, None], points))
    return "km" if 0.99 < ratio < 3 else "m" if 990 < ratio < 3000 else None


def usual_ratio(a: Floats, b: Floats) -> float:
    """Give the median of a / b over the first rows."""
    a, b = a[:SAMPLE_ROWS], b[:SAMPLE_ROWS]
    known = np.isfinite(a) & np.isfinite(b) & (b > 0)
    return float(np.median(a[known] / b[known])) if known.any() else math.nan


def refuse_absurd_times(
    times: Measure, distances: Floats, unit: str | None, points: Floats | None
) -> None:
    """Refuse travel times that imply a speed at which no vehicle drives."""
    if unit is not None:
        kilometres = distances[:SAMPLE_ROWS] * KILOMETRES[unit]
    elif points is not None:
        kilometres = great_circle(points[:SAMPLE_ROWS, None], points)
    else:
        return
    speed = 60 * usual_ratio(kilometres, times.values)
    if speed < SLOWEST or speed > FASTEST:
        unit, name = ("s", "seconds") if speed < SLOWEST else ("h", "hours")
        advice = f"if they are {name}, give --unit time_matrix={unit}; if the distances have"
        advice += " another unit, give it as in --unit matrix=km; or give --accept speed"
        raise InputError(f"{times.path}: its times mean {speed:.2g} km an hour: {advice}")


def refuse_empty(measure: Measure) -> None:
    """Refuse a matrix that has no positive arc, or of which one half is all zero."""
    values = measure.values
    if not any(((row > 0) & (row < math.inf)).any() for row in values):
        raise InputError(f"{measure.path}: the matrix is all zero or empty for these locations")
    has_halves = (any(row[:i].any() for i, row in enumerate(each)) for each in (values, values.T))
    if len(values) > 2 and not all(has_halves):
        advice = "fill in both directions, or leave that half blank to have it mirrored"
        raise InputError(f"{measure.path}: one half of the matrix is all zero: {advice}")


def settle_zeros(
    measure: Measure, locations: Sequence[Location], points: Floats | None, meaning: str | None
) -> None:
    """Refuse, forbid or keep the arcs of 0 between distant locations, as `meaning` says.

    Such a 0 usually stands for no route, and not for a road that costs nothing.
    """
    if meaning == "free":
        return
    arcs = _distant_zeros(measure.values, points)
    arcs = ((i, j) for i, j in arcs if locations[i].matrix_id != locations[j].matrix_id)
    if meaning == "forbidden":
        for start, end in list(arcs):
            measure.values[start, end] = math.inf
    elif found := list(islice(arcs, MAX_FAULTS)):
        advice = "say what that means, with --zero-cells forbidden or --zero-cells free"
        faults = [f"the arc from {locations[i].id} to {locations[j].id} is 0" for i, j in found]
        cause = f"it has zero between distant locations: {advice}"
        raise InputError(f"{measure.path}: {cause}", faults)


def _distant_zeros(values: Floats, points: Floats | None) -> Iterator[tuple[int, int]]:
    """Give the arcs of 0 between locations that are far apart.

    Without lat and lon, two locations are far apart if their distances to the others differ.
    """
    for start, row in enumerate(values):
        ends = np.flatnonzero(row == 0)
        if not len(ends := ends[ends != start]):
            continue
        gaps = np.full(len(ends), math.nan)
        if points is not None:
            gaps = great_circle(points[start], points[ends])
        yield from ((start, end) for end in ends[gaps > FAR_APART].tolist())
        for end in ends[np.isnan(gaps)][:MAX_COMPARISONS].tolist():
            known = (row > 0) & (values[end] > 0) & (row < math.inf) & (values[end] < math.inf)
            difference = np.abs(row[known] - values[end, known])
            if known.any() and difference.max() > np.median(row[known]) / 4 + _rounding(row[known]):
                yield start, end


def _rounding(values: Floats) -> float:
    """Give the error that rounding may have caused: 1 if all values are whole, and else 0."""
    return float((values % 1 == 0).all())


def refuse_other_labels(file: RoadFile, ids: Collection[str], are_invented: bool) -> None:
    """Refuse a matrix whose labels are numbers that do not mean the same as the sheet's ids."""
    numbers = {int(label) for label in file.labels if label.isdecimal() and len(label) < 19}
    own = {int(each) for each in ids if each.isdecimal() and len(each) < 19}
    for shift in (-1, 1):
        if len(own) > 1 and numbers == {number + shift for number in own}:
            ranges = f"its labels are {min(numbers)} to {max(numbers)}"
            ranges += f", and the sheet's ids {min(own)} to {max(own)}"
            advice = "give each location the same id in both"
            raise InputError(f"{file.path}: {ranges}, so they look shifted by one: {advice}")
    if are_invented and numbers != own:
        cause = f"the sheet has no column id, and these labels are not exactly 1 to {len(own)}"
        advice = "add one with the matrix's labels, or name it with --column id=HEADING"
        raise InputError(f"{file.path}: {cause}: {advice}")
