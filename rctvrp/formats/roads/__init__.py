"""A sheet's distances, travel times and exposures: from matrices, or else from its coordinates."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rctvrp.formats.cells import plain
from rctvrp.formats.cells.raw_sheet import is_workbook
from rctvrp.formats.cells.units import KILOMETRES, LENGTHS, stated_unit
from rctvrp.formats.roads import plausibility
from rctvrp.formats.roads.matrix import read_matrix
from rctvrp.formats.roads.measures import FLAGS, Kind, Measure, RoadFile
from rctvrp.formats.roads.reply_order import MatchedReply
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.sheets.stops import Stops
from rctvrp.formats.text import Text, first_character
from rctvrp.model.arrays import Floats
from rctvrp.model.distances import ComputedMatrix, Matrix, euclidean, great_circle
from rctvrp.model.errors import InputError, notify

USUAL_SPEED = 30.0  # kilometres an hour
MAX_REPLY_BYTES = 1_000_000_000
MAP_COORDINATE = 100_000  # plane coordinates as large as this are metres on a national grid


@dataclass(frozen=True)
class SheetArcs:
    distances: Matrix
    travel_times: Matrix | None
    exposure: Floats | None
    unit: str  # of distance, if it is known
    basis: str  # sentences that say where the matrices come from
    are_real: bool  # the travel times are minutes on real roads


class Roads:
    def __init__(self, stops: Stops) -> None:
        """Open the road files. A location that a matrix lacks is noted as a fault of its row."""
        self.stops, self.options = stops, stops.options
        paths = {kind: getattr(self.options, flag) for kind, flag in FLAGS.items()}
        self.files = {kind: self._open(Path(path), kind) for kind, path in paths.items() if path}

    def _open(self, path: Path, kind: Kind) -> RoadFile | Text:
        """Read a matrix and check its labels, or give the text of a routing service's reply."""
        stops, options = self.stops, self.options
        if not is_workbook(path) and first_character(path, options.encoding) in ("{", "["):
            if "matrix_id" in stops.table:
                cause = (
                    "a routing service's reply has no ids, so the column matrix_id cannot be used"
                )
                raise InputError(f"{path}: {cause}: give a matrix with ids, or --ignore the column")
            return Text.read(path, options.encoding, MAX_REPLY_BYTES)
        ids = list(
            dict.fromkeys(p.matrix_id for p in (*stops.loose, *(p for _, p in stops.rows)) if p.id)
        )
        stated = {own: options.unit.get(flag) for own, flag in FLAGS.items()}
        file = read_matrix(options.source(path, FLAGS[kind]), kind, ids, stated, options.decimal)
        every = {location.matrix_id for location in stops.every}
        plausibility.refuse_other_labels(
            file, every, are_invented={"id", "matrix_id"}.isdisjoint(stops.table.columns)
        )
        if len(file.lacks) == len(ids):
            cause = f"its first row and first column do not have the ids of {stops.table.path.name}"
            raise InputError(f"{path}: {cause}, such as {', '.join(ids[:3])}")
        for depot in (depot for depot in stops.loose if depot.id in file.lacks):
            cause = f"has {file.lacks[depot.id]} in {path.name}"
            raise InputError(f"{depot} {cause}: give --depot the id of a row of the sheet")
        for row, location in stops.rows:
            if missing := file.lacks.get(location.matrix_id):
                label = "" if location.matrix_id == location.id else f", as {location.matrix_id},"
                stops.table.note(row, None, f"{location}{label} has {missing} in {path.name}")
        return file

    def between(
        self, locations: list[Location], points: Floats | None, in_minutes: bool
    ) -> SheetArcs:
        """Give the distances, travel times and exposures between these locations.

        `in_minutes` says that some rule is in real time, so that the speed must be real too.
        """
        geographic, options = self.stops.geographic, self.options
        on_earth = plausibility.points_of(locations) if geographic else None
        found = self._measures(locations, on_earth)
        distances: Matrix
        if road := found.get("distance"):
            distances, name, unit = road.values, road.path.name, road.unit
            if unit is None and on_earth is not None:
                unit = plausibility.unit_beside(road.values, on_earth)
        else:
            assert points is not None
            distances = ComputedMatrix(points, great_circle if geographic else euclidean)
            name, unit = ("great circles", "km") if geographic else ("straight lines", None)
        sentences = [f"Distances are {name}, in {unit or 'their own unit'}."]

        times: Matrix | None
        if time := found.get("time"):
            if "speed" not in options.accept:
                plausibility.refuse_absurd_times(time, np.asarray(distances), unit, on_earth)
            times, sentence = time.values, f"Travel times are {time.path.name}, in minutes."
        else:
            if unit is None:
                self._require_speed(road, points, in_minutes)
            hourly, sentence = self._speed(unit)
            times = None if hourly == 60 else distances * (60 / hourly)
        sentences.append(sentence)
        exposure = found["exposure"].values if "exposure" in found else None
        if exposure is not None:
            sentences.append(f"Exposure is {found['exposure'].path.name}.")
        for matrix in (distances, times, exposure):
            if isinstance(matrix, np.ndarray):
                matrix.flags.writeable = False  # else the problem would copy it
        are_real = bool(unit or time or options.speed)
        return SheetArcs(distances, times, exposure, unit or "", " ".join(sentences), are_real)

    def _measures(self, locations: list[Location], points: Floats | None) -> dict[Kind, Measure]:
        """Give the checked matrices of all files. `points` are lon and lat, if known."""
        stops, options, found = self.stops, self.options, dict[Kind, Measure]()
        own = [location for location in locations if location.position is not None]
        lists = stops.every, own, [location for _, location in stops.rows]
        orders = [order for rows in lists for order in (stops.loose + rows, rows + stops.loose)]
        for kind, file in self.files.items():
            if isinstance(file, RoadFile):
                found |= file.between([location.matrix_id for location in locations])
            else:
                reply = MatchedReply(file, locations, orders, stops.geographic, options)
                found |= reply.measures(kind)
        if options.speed is not None and options.time_matrix:
            notify("--speed is not used, as --time-matrix gives the travel times")
        elif options.speed is not None:
            found.pop("time", None)
        for kind, measure in found.items():
            plausibility.refuse_empty(measure)
            if kind != "exposure":
                plausibility.settle_zeros(measure, locations, points, options.zero_cells)
        return found

    def _speed(self, unit: str | None) -> tuple[float, str]:
        """Give the speed in the unit of distance an hour, and a sentence that says so."""
        given, pace_unit = self.options.speed, "km" if unit == "m" else unit
        usual = USUAL_SPEED / KILOMETRES[pace_unit] if pace_unit else 60.0
        pace = usual if given is None else given
        is_usual = plausibility.SLOWEST <= pace <= plausibility.FASTEST
        if unit and not is_usual and "speed" not in self.options.accept:
            cause = f"{pace:,g} {pace_unit} an hour is no speed of a vehicle"
            raise InputError(f"--speed: {cause}: mend it, or give --accept speed")
        hint = " (see --speed and --time-matrix)" if given is None else ""
        sentence = f"The speed is {pace:,g} {pace_unit or 'units'} an hour{hint}."
        return pace * (1000 if unit == "m" else 1), sentence

    def _require_speed(self, road: Measure | None, points: Floats | None, in_minutes: bool) -> None:
        """Refuse distances of an unknown unit, unless the speed is plausible or does not matter.

        By default, a vehicle on a plane drives one unit a minute.
        """
        heading, speed = self.stops.table.heading("x"), self.options.speed
        if road and speed is None and in_minutes:
            advice = "give --speed in its unit an hour, --unit matrix=km, or --time-matrix"
            raise InputError(f"{road.path}: its unit is not known, so neither are times: {advice}")
        if road or points is None:
            return
        unit = stated_unit(heading, LENGTHS)
        is_grid = np.abs(points).min(axis=0).max() > MAP_COORDINATE
        is_metres = unit == "m" or (unit is None and (plain(heading) == "easting" or is_grid))
        is_slow = in_minutes if speed is None else speed < 1000
        if is_metres and is_slow and "speed" not in self.options.accept:
            pace = speed or USUAL_SPEED
            advice = f"for {pace:g} km an hour give --speed {1000 * pace:.0f}"
            cause = "its coordinates look like metres, and the speed is in their unit an hour"
            raise InputError(f"{self.stops.table.path}: {cause}: {advice}, or else --accept speed")
