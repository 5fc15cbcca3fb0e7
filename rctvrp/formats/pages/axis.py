"""An axis with round ticks, for the timeline and for the chart of a front."""

import math

CLOCK_STEPS = (5, 15, 30, 60, 120, 240, 720)


class Axis:
    def __init__(self, start: float, end: float, max_steps: int, *, clock: bool = False) -> None:
        """Cover start to end. With `clock` they are minutes, and the ticks are round times."""
        min_step = (end - start) / max_steps or 1
        power = 10 ** math.floor(math.log10(min_step))
        steps = (CLOCK_STEPS if clock else ()) + tuple(power * factor for factor in (1, 2, 5, 10))
        step = next(step for step in steps if step >= min_step)
        first = math.floor(start / step)
        self.ticks = [step * n for n in range(first, max(math.ceil(end / step), first + 1) + 1)]

    def share(self, value: float) -> float:
        """Give how far along the axis a value lies, in percent."""
        return round(100 * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]), 3)
