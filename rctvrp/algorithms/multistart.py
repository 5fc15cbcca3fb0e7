"""The GRASP methods of Talarico, Sörensen and Springael (2015): construct, descend, and repeat."""

from collections.abc import Iterator

from pydantic import Field

from rctvrp.algorithms import constructions
from rctvrp.algorithms.local_search import DescentSettings, LocalSearch
from rctvrp.kernels.perturb import destroy_routes

REBUILT = 0.5  # the share of an adopted plan's routes that is constructed anew


class Multistart(LocalSearch):
    def construct(self) -> Iterator[None]:
        raise NotImplementedError

    def start(self) -> Iterator[None]:
        if self.idle >= self.settings.patience and self.adopt_elite():
            destroy_routes(self.data, self.routes, self.random, REBUILT)
        else:
            self.load(())
        yield from self.construct()


class MultistartSettings(DescentSettings):
    patience: int = Field(20, ge=1)


class CwgSettings(MultistartSettings):
    alpha: int = Field(16, ge=1, le=1000)


class NngSettings(MultistartSettings):
    alpha: int = Field(3, ge=1, le=1000)


class TnngSettings(NngSettings):
    tours: int = Field(10, ge=1)


class MultistartCwg(Multistart):
    settings_type = CwgSettings
    construct = constructions.clarke_wright


class MultistartNng(Multistart):
    settings_type = NngSettings
    construct = constructions.nearest_neighbour


class MultistartTnng(Multistart):
    settings_type = TnngSettings
    construct = constructions.nearest_neighbour_tour
