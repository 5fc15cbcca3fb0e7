"""What the pages of a plan show, as `PageOptions` say."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from rctvrp.formats.options import PageOptions
from rctvrp.formats.pages.basemap import Basemap, read_basemap
from rctvrp.model.arrays import Floats
from rctvrp.model.errors import InputError
from rctvrp.model.itinerary import Itinerary
from rctvrp.model.problem import Problem


@dataclass(frozen=True)
class PageSettings:
    hide_amounts: bool = False
    show_amounts: bool = False
    basemap: Basemap | None = None

    @classmethod
    def for_problem(cls, options: PageOptions, problem: Problem) -> Self:
        geographic = bool(problem.sheet_info and problem.sheet_info.geographic)
        return cls._of(options, problem.coordinates, geographic)

    @classmethod
    def for_itinerary(cls, options: PageOptions, itinerary: Itinerary | None) -> Self:
        places = [visit.point for visit in itinerary.visits if visit.point] if itinerary else []
        return cls._of(
            options, np.array(places) if places else None, bool(itinerary and itinerary.geographic)
        )

    @classmethod
    def _of(cls, options: PageOptions, places: Floats | None, geographic: bool) -> Self:
        if options.basemap is None:
            return cls(options.hide_amounts, options.show_amounts)
        if places is None:
            raise InputError("--basemap: there is no map, as the stops have no coordinates")
        basemap = read_basemap(Path(options.basemap), places, geographic)
        return cls(options.hide_amounts, options.show_amounts, basemap)

    def for_planner(self, itinerary: Itinerary) -> Itinerary:
        return itinerary.without_amounts() if self.hide_amounts else itinerary

    def for_crews(self, itinerary: Itinerary) -> Itinerary:
        return itinerary if self.show_amounts else itinerary.without_amounts()
