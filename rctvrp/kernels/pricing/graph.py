"""The graph on which routes are priced, in one direction, and the extension of a path along an arc.

Let *home* be the least exposure from a stop to the depot, and an arc's *detour* be what it adds to
that. A route's risk is then the sum of each stop's cash × its home, and of each arc's detour × the
cash before it. Neither is ever negative, whatever the matrix. So a path from the depot carries its
cash, and a path to the depot the sum of its detours.
"""

from typing import NamedTuple

from rctvrp.kernels.support.jit import inline, unsigned
from rctvrp.kernels.support.simd import count_ones
from rctvrp.kernels.support.struct_pointer import by_reference
from rctvrp.kernels.support.tables import Indices
from rctvrp.model.arrays import Floats, Integers

MAX_NEIGHBOURS = 63  # in a vertex's neighbourhood, each with a bit of a path's memory


@by_reference
class Graph(NamedTuple):
    is_forward: bool  # its paths start at the depot. Else they end there, and its arcs are reversed
    heads: Indices  # by vertex: where its arcs lead
    degrees: Integers
    costs: Floats  # by arc: the reduced cost
    detours: Floats  # by arc
    cash: Floats  # by vertex; all 0 if there is no threshold
    least_risks: Floats  # by vertex: its cash × its home
    loads: Floats  # by vertex: its cash; all 0 if there is no cap
    risk_limit: float
    load_limit: float
    by_load: bool  # paths are extended in the order of their load, and not of their risk
    # A path remembers a stop, and may not return to it, while that is in the neighbourhood of each
    # later stop. These are the ng-routes of Baldacci, Mingozzi and Roberti. A vertex is its own
    # first neighbour.
    neighbours: Indices
    sizes: Integers  # of the neighbourhoods
    bits: Integers  # by vertex and stop: the stop's bit in the memory at that vertex, or 0
    # A path pays a cut's dual at every second visit to its set, unless it has left the cut's memory
    # in between. Its *state* has a bit for each cut, which is set after the first of two visits.
    in_sets: Integers  # by vertex: those bits, in words
    in_memories: Integers
    cut_duals: Floats  # as costs, so they are positive


class Path(NamedTuple):
    cost: float
    risk: float  # the least of any route that has it
    carried: float
    load: float
    memory: int


@inline
def key_of(graph: Graph, path: Path) -> float:
    return path.load if graph.by_load else path.risk


@inline
def remembered(graph: Graph, memory: int, here: int, there: int) -> int:
    """Give what is left of a path's memory at the next vertex, without that vertex itself."""
    kept = 0
    while memory:
        kept |= graph.bits[there, graph.neighbours[here, lowest_bit(memory)]]
        memory &= memory - 1
    return kept


@inline
def lowest_bit(word: int) -> int:
    return unsigned(count_ones(~word & (word - 1)))


@inline
def duals_of(graph: Graph, word: int, bits: int) -> float:
    """Sum the duals of the cuts that have these bits in this word of a state."""
    total = 0.0
    while bits:
        total += graph.cut_duals[unsigned(64 * word + lowest_bit(bits))]
        bits &= bits - 1
    return total


@inline
def with_resources(graph: Graph, path: Path, here: int, there: int) -> Path:
    """Extend a path by an arc, but for its memory and the cuts."""
    detour, cash = graph.detours[here, there], graph.cash[there]
    carried = path.carried + (cash if graph.is_forward else detour)
    more = path.carried * detour if graph.is_forward else cash * carried
    risk, load = path.risk + graph.least_risks[there] + more, path.load + graph.loads[there]
    return Path(path.cost + graph.costs[here, there], risk, carried, load, path.memory)


@inline
def keeps_limits(graph: Graph, path: Path) -> bool:
    return path.risk <= graph.risk_limit and path.load <= graph.load_limit


@inline
def arrived(
    graph: Graph, path: Path, memory: int, there: int, before: Integers, after: Integers
) -> Path:
    """Finish an extension with its memory and the cuts. The state `after` is filled in."""
    cost = path.cost
    for word in range(len(before)):
        cost += duals_of(graph, word, before[word] & graph.in_sets[there, word])
        after[word] = before[word] & graph.in_memories[there, word] ^ graph.in_sets[there, word]
    return Path(cost, path.risk, path.carried, path.load, memory | 1)
