"""The ILS methods of Talarico, Sörensen and Springael (2015): construct once, then perturb."""

from collections.abc import Iterator

from pydantic import Field

from rctvrp.algorithms import constructions
from rctvrp.algorithms.local_search import DescentSettings, LocalSearch, Operators
from rctvrp.kernels.perturb import isolate_rich_stops


class Perturbation(LocalSearch):
    def construct(self) -> Iterator[None]:
        raise NotImplementedError

    def start(self) -> Iterator[None]:
        if self.iterations == 0:
            self.load(())
            yield from self.construct()
        else:
            if self.idle >= self.settings.patience:
                self.adopt_elite()
            isolate_rich_stops(self.data, self.routes, self.random, self.settings.delta)


class PerturbationSettings(DescentSettings):
    # As the paper lists them. If exchange came before any way of merging routes, as in aLNS, it
    # would put the isolated stops back into the same routes time after time.
    operators: Operators = (
        *("reverse", "intra-2-opt", "or-opt", "intra-relocate"),
        *("2-opt", "relocate", "exchange", "cross-exchange"),
    )
    delta: float = Field(0.2, ge=0)
    patience: int = Field(200, ge=1)


class GreedySettings(PerturbationSettings):
    alpha: int = Field(2, ge=1, le=1000)


class TnngSettings(GreedySettings):
    tours: int = Field(10, ge=1)


class TlkSettings(PerturbationSettings):
    kicks: int = Field(500, ge=0)


class PerturbationCwg(Perturbation):
    settings_type = GreedySettings
    construct = constructions.clarke_wright


class PerturbationNng(Perturbation):
    settings_type = GreedySettings
    construct = constructions.nearest_neighbour


class PerturbationTnng(Perturbation):
    settings_type = TnngSettings
    construct = constructions.nearest_neighbour_tour


class PerturbationTlk(Perturbation):
    settings_type = TlkSettings
    construct = constructions.lin_kernighan_tour
