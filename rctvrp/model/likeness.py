"""How alike two plans are, in time and in route."""

from statistics import median
from typing import NamedTuple

from rctvrp.model.history import EarlierPlan

NEAR = 30  # units of time


class Likeness(NamedTuple):
    """A stop's gap is the lesser of the changes in its arrival and in its start of service."""

    overlap: float  # the share of the later plan's edges between stops that the earlier one has
    stops: int  # that have times in both plans
    within_30: int  # of those have a gap of less than 30 minutes
    min_spread: float | None  # the least gap
    median_spread: float | None


def likeness(earlier: EarlierPlan, later: EarlierPlan) -> Likeness:
    pairs = (
        (earlier.times[stop], own) for stop, own in later.times.items() if stop in earlier.times
    )
    gaps = [round(min(abs(a[0] - b[0]), abs(a[1] - b[1])), 6) for a, b in pairs]
    overlap = len(earlier.edges & later.edges) / max(len(later.edges), 1)
    near = sum(gap < NEAR for gap in gaps)
    return Likeness(
        overlap, len(gaps), near, min(gaps, default=None), median(gaps) if gaps else None
    )
