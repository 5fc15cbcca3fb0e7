"""Random numbers whose whole state is one array, so that a search can be stored and repeated."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rctvrp.kernels.support.jit import inline, kernel, signed

Rng = NDArray[np.uint64]

# The constants of SplitMix64 (Steele, Lea and Flood 2014).
STEP = np.uint64(0x9E3779B97F4A7C15)
FIRST_MIX = np.uint64(0xBF58476D1CE4E5B9)
SECOND_MIX = np.uint64(0x94D049BB133111EB)


def new_rng(seed: int) -> Rng:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@inline
def uniform(rng: Rng) -> float:
    """Draw a number from [0, 1)."""
    rng[0] += STEP
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * SECOND_MIX
    return signed(bits >> np.uint64(11)) * 2.0**-53


@inline
def randint(rng: Rng, bound: int) -> int:
    """Draw a whole number from [0, bound)."""
    return int(uniform(rng) * bound)


@kernel
def draw_int(rng: Rng, bound: int) -> int:
    """Draw a whole number from [0, bound). Python calls this, and kernels call `randint`."""
    return randint(rng, bound)


@inline
def shuffle(rng: Rng, items: NDArray[Any], count: int) -> None:
    """Shuffle the first `count` items in place."""
    for i in range(count - 1, 0, -1):
        j = randint(rng, i + 1)
        items[i], items[j] = items[j], items[i]
