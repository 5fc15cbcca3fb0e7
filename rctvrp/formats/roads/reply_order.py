"""Match a routing service's reply to the sheet. It has no ids, so its order must be the sheet's."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from rctvrp.formats.cells.units import KILOMETRES, MINUTES
from rctvrp.formats.options import ReadOptions
from rctvrp.formats.roads.measures import Kind, Measure
from rctvrp.formats.roads.plausibility import points_of, unit_beside
from rctvrp.formats.roads.replies import Rows, as_numbers, read_reply
from rctvrp.formats.sheets.locations import Location
from rctvrp.formats.text import Text
from rctvrp.model.arrays import Floats
from rctvrp.model.distances import euclidean, great_circle
from rctvrp.model.errors import InputError, notify

Order = list[Location]

# In kilometres:
LEEWAY = 0.1  # beyond the distance by which a service says that it moved a location to a road
FARTHEST_SNAP = 1.0
CLOSE = 0.2  # between two locations for which a negative cell is only OSRM's rounding
SAMPLE_ROWS = 300  # that are compared with the straight lines


class MatchedReply:
    def __init__(
        self, text: Text, today: Order, orders: list[Order], geographic: bool, options: ReadOptions
    ) -> None:
        """Find today's locations in the reply, which was asked for in one of these `orders`."""
        self.text, self.reply, self.today = text, read_reply(text), today
        self.geographic, self.options = geographic, options
        size = len(self.reply.tables[0])
        if not (fitting := [order for order in orders if len(order) == size]):
            counts = " or ".join(map(str, sorted({len(order) for order in orders})))
            cause = f"the reply has {size} places, and does not match the sheet, which has {counts}"
            raise text.error(None, cause)
        indices = ({id(each): index for index, each in enumerate(order)} for order in fitting)
        mappings = (tuple(own[id(each)] for each in today) for own in indices)
        candidates = list(dict.fromkeys(mappings))
        self.points = points_of(today)
        self.indices = list(min(candidates, key=self._misfit) if candidates[1:] else candidates[0])
        if geographic and self.reply.waypoints:
            self._check_waypoints()

    def _misfit(self, indices: Sequence[int]) -> float:
        """Say how badly the reply fits the coordinates, if its locations are in this order."""
        if self.geographic and self.reply.waypoints:
            return float(np.nansum(great_circle(self.points, self._waypoints(0, indices)[0])))
        metric, table = great_circle if self.geographic else euclidean, self.reply.tables[0]
        lines = metric(self.points[:SAMPLE_ROWS, None], self.points)
        columns = list(indices)
        roads = np.array([as_numbers(table[index])[columns] for index in indices[:SAMPLE_ROWS]])
        known = np.isfinite(roads) & np.isfinite(lines)
        return -float(roads[known] @ lines[known]) / (np.linalg.norm(roads[known]) or 1.0)

    def _waypoints(self, side: int, indices: Sequence[int]) -> tuple[Floats, Floats]:
        """Give the sources (side 0) or the targets (side 1), and how far each was moved."""
        chosen = [self.reply.waypoints[side][index] for index in indices]
        return np.array([each.point for each in chosen]), np.array([e.moved for e in chosen], float)

    def _check_waypoints(self) -> None:
        """Refuse a reply whose waypoints are not where the sheet's locations are."""
        misplaced, snapped = {}, {}
        for side in range(len(self.reply.waypoints)):
            points, moved = self._waypoints(side, self.indices)
            gaps = great_circle(self.points, points)
            for row in np.flatnonzero(gaps > LEEWAY).tolist():
                location, number, gap = self.today[row], self.indices[row] + 1, gaps[row]
                others = np.nan_to_num(great_circle(points[row], self.points), nan=math.inf)
                is_anothers = others.min() < gap / 4 and gaps[others.argmin()] > LEEWAY
                if gap > LEEWAY + moved[row] or (math.isnan(moved[row]) and is_anothers):
                    misplaced[row] = f"its place {number} is {gap:,.1f} km from {location}"
                elif gap > FARTHEST_SNAP:
                    snapped[row] = f"{location} was moved {gap:,.1f} km to reach a road"
        if misplaced and "order" not in self.options.accept:
            raise self._wrong_order(list(misplaced.values()))
        if snapped and "snapped" not in self.options.accept:
            advice = "mend their positions and ask again, or give --accept snapped"
            cause = f"its distances are for other locations than the sheet's: {advice}"
            raise InputError(f"{self.text.path}: {cause}", list(snapped.values()))

    def _wrong_order(self, faults: list[str]) -> InputError:
        advice = "ask again with the locations in the sheet's order, or give --accept order"
        cause = f"the reply does not match the sheet in its order: {advice}"
        return InputError(f"{self.text.path}: {cause}", faults)

    def measures(self, kind: Kind) -> dict[Kind, Measure]:
        """Give distances in kilometres, and times in minutes. Exposure is time, if there is any."""
        reply, stated, path = self.reply, self.options.unit, self.text.path
        if reply.unit is None:
            notify(f"{path}: this list of lists has no ids, so its order is taken as the sheet's")
            unit = stated.get({"distance": "matrix", "time": "time_matrix"}.get(kind, ""))
            factor = MINUTES.get(unit or "", 1.0) if kind == "time" else 1.0
            found = {kind: Measure(path, self._values(reply.distances, kind, 1 / factor), unit)}
        elif kind == "distance" or (kind == "exposure" and reply.seconds is None):
            factor = KILOMETRES[stated.get("matrix", reply.unit)]
            values = self._values(reply.distances, "distances", 1 / factor)
            found = {kind: Measure(path, values, "km")}
            if kind == "distance" and reply.seconds is not None:
                found |= self.measures("time")
        else:
            factor = MINUTES.get(stated.get("time_matrix", "s"), 1.0)
            found = {kind: Measure(path, self._values(reply.seconds, "durations", 1 / factor))}
        if kind == "distance" and self.geographic and "order" not in self.options.accept:
            self._check_distances(found[kind])
        return found

    def _values(self, table: Rows | None, name: str, divisor: float) -> Floats:
        """Give a table's arcs between today's locations, divided by the divisor."""
        if table is None:
            cause = f"the reply has no {name}: ask for them (OSRM: annotations=duration,distance)"
            raise self.text.error(None, cause)
        values = np.array([as_numbers(table[index])[self.indices] for index in self.indices])
        np.fill_diagonal(values, 0)
        if faults := list(self._settle_negatives(values, name)):
            raise InputError(f"{self.text.path}: some cells are at fault:", faults)
        if self.reply.estimated and "estimates" not in self.options.accept:
            rows = {index: row for row, index in enumerate(self.indices)}
            for start, end in self.reply.estimated:
                if start != end and start in rows and end in rows:
                    values[rows[start], rows[end]] = math.inf
            cause = f"OSRM found no road for {len(self.reply.estimated)} arcs"
            notify(f"{self.text.path}: {cause}, so they are forbidden (see --accept estimates)")
        values /= divisor
        return values

    def _settle_negatives(self, values: Floats, name: str) -> Iterator[str]:
        """Set negative cells between close locations to 0, and describe the other faulty cells."""
        sample, points = values[:SAMPLE_ROWS], self.points
        usual = np.median(sample[sample > 0] if (values > 0).any() else 0)
        for start, end in np.argwhere(~(values >= 0))[:1000].tolist():
            gap = great_circle(points[start], points[end]) if self.geographic else math.nan
            is_close = abs(values[end, start]) < usual / 50 if math.isnan(gap) else gap < CLOSE
            cause = "is no number" if math.isnan(value := values[start, end]) else "is negative"
            if is_close and value < 0:
                values[start, end] = 0.0
            else:
                arc = f"{name} from {self.today[start].id} to {self.today[end].id}"
                yield f"the cell of {arc} {cause}" + ("" if math.isnan(value) else f": {value:g}")

    def _check_distances(self, measure: Measure) -> None:
        """Refuse roads shorter than the straight line, which show a wrong order or unit."""
        unit = measure.unit or unit_beside(measure.values, self.points)
        lines = great_circle(self.points[:SAMPLE_ROWS, None], self.points)
        if unit is None or not (lines > 0).any():
            return
        roads, usual = measure.values[:SAMPLE_ROWS] * KILOMETRES[unit], np.median(lines[lines > 0])
        if np.median(roads[lines > 0]) < usual / 100:
            cause = "as metres its distances are far shorter than the straight lines"
            raise self.text.error(None, f"{cause}: give their unit, as with --unit matrix=km")
        is_short = (roads > 0) & (roads < 0.97 * lines - min(usual / 10, 2 * FARTHEST_SNAP))
        if not self.reply.waypoints and is_short.any():
            faults = []
            for i, j in np.argwhere(is_short)[:20].tolist():
                road = f"from {self.today[i]} to {self.today[j]} it has {roads[i, j]:,.1f} km"
                faults.append(f"{road}, and they are {lines[i, j]:,.1f} km apart")
            raise self._wrong_order(faults)
