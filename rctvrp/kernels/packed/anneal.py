"""`anneal` for plain problems, on tracks."""

import math

from rctvrp.kernels.core.costs import LOAD, RISK
from rctvrp.kernels.core.data import Data
from rctvrp.kernels.packed.recreate import insert_on_tracks
from rctvrp.kernels.packed.ruin import ruin_tracks, swap_track_ends
from rctvrp.kernels.packed.solution import Tracks, commit, roll_back, write_tracks
from rctvrp.kernels.sisr.anneal import PRICING_PERIOD, Annealer, steer_price
from rctvrp.kernels.sisr.recreate import sort_bank
from rctvrp.kernels.support.jit import inline, kernel
from rctvrp.kernels.support.rng import below, uniform
from rctvrp.kernels.support.tables import Indices

NO_CHANGE = 1e-10  # of the temperature; most repairs that pass have only rebuilt the plan


@kernel
def sprint(
    data: Data,
    tracks: Tracks,
    annealer: Annealer,
    focus: Indices,
    iterations: int,
    temperature: float,
) -> None:
    state, bank, random, tally = annealer.state[0], annealer.bank, annealer.random, tracks.tally[0]
    for _ in range(iterations):
        allowance = -temperature * math.log(1 - uniform(random))
        seed = focus[below(random, len(focus))]
        if uniform(random) < state.swap_rate:
            swap_track_ends(data, tracks, random, seed)
        count = ruin_tracks(
            data, tracks, random, bank.stops, seed, state.mean_removed, state.longest_string
        )
        sort_bank(data, bank, random, count)
        passes = insert_on_tracks(data, tracks, bank, random, count, allowance, state.reach)
        if passes and (abs(tally.rise) > NO_CHANGE * temperature or below(random, 4) == 0):
            commit(data, tracks, annealer.catalogue)
            state.accepted += 1
            _keep_if_best(data, tracks, annealer)
        else:
            roll_back(tracks)
        state.iterations += 1
        if state.iterations % PRICING_PERIOD == 0:
            tolerated = state.tolerated * tally.used
            steer_price(annealer, tracks.prices, RISK, tally.risky <= tolerated)
            steer_price(annealer, tracks.prices, LOAD, tally.heavy <= tolerated)


@inline
def _keep_if_best(data: Data, tracks: Tracks, annealer: Annealer) -> None:
    state, tally = annealer.state[0], tracks.tally[0]
    bar = state.best_cost * (1 - 1e-12)
    if tally.risky + tally.heavy == 0 and tally.cost < bar:
        tally.cost = 0.0  # summed afresh, as a huge arc may have taken its digits
        for track in tracks.table[1 : tally.count]:
            tally.cost += track.length
        if tally.cost < bar:
            state.best_cost = write_tracks(data, tracks, annealer.best)
