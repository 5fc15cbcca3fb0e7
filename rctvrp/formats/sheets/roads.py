"""A sheet's distances, travel times and exposures: from matrices, or else from its coordinates."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rctvrp.formats.sheets.grid import is_workbook
from rctvrp.formats.sheets.matrix import Matrix
from rctvrp.formats.sheets.osrm import Reply
from rctvrp.formats.sheets.places import Place
from rctvrp.formats.sheets.stops import Stops
from rctvrp.formats.text import Text
from rctvrp.model.arrays import Floats
from rctvrp.model.distances import distance_matrix, euclidean, great_circle
from rctvrp.model.errors import InputError, notify

USUAL_SPEED = 30.0  # kilometres an hour


@dataclass(frozen=True)
class Arcs:
    distances: Floats
    travel_times: Floats | None
    exposure: Floats | None
    unit: str
    basis: str


class Roads:
    def __init__(self, stops: Stops) -> None:
        """A place that a matrix lacks is noted as a fault of its row."""
        self.stops, options = stops, stops.options
        if options.speed is not None and not 0 < options.speed < math.inf:
            raise InputError(f"--speed must be a number above 0, not {options.speed}")
        files = {"distances": options.matrix, "durations": options.time_matrix}
        files["exposure"] = options.exposure_matrix
        self.paths = {kind: Path(file) for kind, file in files.items() if file is not None}
        self.sources = {kind: self._open(path) for kind, path in self.paths.items()}

    def _open(self, path: Path) -> Matrix | Text:
        stops = self.stops
        if not is_workbook(path) and (text := Text.read(path)).lines[0].text.startswith("{"):
            return text
        ids = [place.id for place in stops.loose] + [place.id for _, place in stops.rows]
        matrix = Matrix(path, ids, stops.options.decimal)
        if not (matrix.rows and matrix.columns):
            cause = f"its first row and first column do not have the ids of {stops.table.path.name}"
            raise InputError(f"{path}: {cause}, such as {', '.join(ids[:3])}")
        for place in stops.loose:
            if lack := matrix.lacks(place.id):
                raise InputError(f"{place} {lack}: give --depot the id of a row of the sheet")
        for row, place in stops.rows:
            if place.id and (lack := matrix.lacks(place.id)):
                stops.table.note(row, None, f"{place} {lack}")
        return matrix

    def between(self, places: list[Place], points: Floats | None) -> Arcs:
        stops, speed, paths = self.stops, self.stops.options.speed, self.paths
        found, unit, name = self._read(places), "", "straight lines"
        if "distances" in found:
            distances, name = found["distances"], paths["distances"].name
            unit = "km" if isinstance(self.sources["distances"], Text) else ""
            if not unit and stops.geographic:
                unit = _unit_beside(distances, [place.point or (math.nan,) * 2 for place in places])
        else:
            assert points is not None
            distances = distance_matrix(points, great_circle if stops.geographic else euclidean)
            unit, name = ("km", "great circles") if stops.geographic else (unit, name)
        basis = f"Distances are {name}" + (f", in {unit}" if unit else ", in their own unit")

        if (times := found.get("durations")) is not None and (
            speed is None or "durations" in paths
        ):
            basis += f". Travel times are {paths.get('durations', Path(name)).name}, in minutes"
            if speed is not None:
                notify("--speed is ignored, as --time-matrix gives the travel times")
        else:
            pace = speed or (USUAL_SPEED if unit else 60.0)
            hourly = pace * (1000 if unit == "m" else 1)
            times = None if hourly == 60 else distances * (60 / hourly)
            hint = " (see --speed and --time-matrix)" * (speed is None)
            basis += f". The speed is {pace:,g} {'km' if unit else 'units'} an hour{hint}"
        if "exposure" in paths:
            basis += f". Exposure is {paths['exposure'].name}"
        return Arcs(distances, times, found.get("exposure"), unit, f"{basis}.")

    def _read(self, places: list[Place]) -> dict[str, Floats]:
        stops, found = self.stops, dict[str, Floats]()
        own = [place for place in places if place.position is not None]
        lists = stops.every, own, [place for _, place in stops.rows]
        orders = [order for rows in lists for order in (stops.loose + rows, rows + stops.loose)]
        for kind, source in self.sources.items():
            if isinstance(source, Matrix):
                found[kind] = source.values([place.id for place in places])
                continue
            reply = Reply(source, places, orders, stops.geographic)
            if kind == "exposure":
                found[kind] = reply.values("durations" if "durations" in reply else "distances")
            else:
                found[kind] = reply.values(kind)
            if kind == "distances" and "durations" in reply:
                found["durations"] = reply.values("durations")
        return found


def _unit_beside(distances: Floats, points: list[tuple[float, ...]]) -> str:
    """Roads are a little longer than great circles, which shows kilometres or metres."""
    straight, distances = (
        great_circle(np.array(points[:9])[:, None], np.array(points)),
        distances[:9],
    )
    if not (known := np.isfinite(distances) & (straight > 0)).any():
        return ""
    ratio = np.median(distances[known] / straight[known])
    return "km" if 0.99 < ratio < 3 else "m" if 990 < ratio < 3000 else ""
