"""The keys of a study that repeats a paper's experiment: the paper's figures, and the scale."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from rctvrp.formats.declaration import Number, Options, validate
from rctvrp.model.errors import InputError
from rctvrp.runner.config import listed
from rctvrp.store.rows import Row

ByMethod = dict[str, Number]
Factors = float | Sequence[float] | str  # a scale as a user gives it


class Scale(Options):
    """The factors for each run's limit, in time or in iterations, and for the number of seeds."""

    time: Number = Field(1, gt=0, le=1)
    seeds: Number = Field(1, gt=0, le=1)

    def of_seeds(self, seeds: list[int]) -> list[int]:
        return seeds[: math.ceil(round(self.seeds * len(seeds), 9)) or 1]

    def __str__(self) -> str:
        factors = {"limits": self.time, "seeds": self.seeds}
        return ", ".join(f"{name} × {factor:g}" for name, factor in factors.items() if factor < 1)


class PaperTable(Options):
    """Some figures of one table or figure of a paper. `docs/studies.md` says what each means."""

    source: str
    instances: Annotated[list[str], BeforeValidator(listed), Field(min_length=1)] = Field(["*"])
    own_best: bool = False  # its gaps are from the best of its own runs
    best_gap: ByMethod = Field({})
    mean_gap: ByMethod = Field({})
    best_cost: ByMethod = Field({})
    mean_cost: ByMethod = Field({})
    reached: ByMethod = Field({})
    seconds: ByMethod = Field({})
    bound: ByMethod = Field({})
    points: ByMethod = Field({})
    best: dict[str, ByMethod] = Field({})  # by setting: the level that the paper found best


def read_scale(where: str, value: Any) -> Scale:
    """Read one factor for both, or two as a list or as text with a comma."""
    try:
        factors = list(map(float, value.split(",") if isinstance(value, str) else np.ravel(value)))
        time, seeds = factors * 2 if len(factors) == 1 else factors
    except (TypeError, ValueError):
        raise InputError(f"{where}scale: expected one factor or two, not {value!r}") from None
    return validate(Scale, {"time": time, "seeds": seeds}, f"{where}scale: ")


def read_paper(where: str, tables: object, scale: Scale) -> Iterator[Row]:
    """Give a row of the table `paper` for each figure."""
    if not (isinstance(tables, list) and all(isinstance(each, dict) for each in tables)):
        raise InputError(f"{where}paper should be tables that each start with [[paper]]")
    for number, each in enumerate(tables, 1):
        table = validate(PaperTable, each, f"{where}paper {number}: ")
        figures = table.model_dump(exclude={"source", "instances", "own_best", "best"})
        figures |= {f"best {setting}": levels for setting, levels in table.best.items()}
        common = table.model_dump(include={"source", "instances", "own_best"}) | {
            "scale": str(scale)
        }
        for figure, values in figures.items():
            for method, value in values.items():
                yield common | {"method": method, "figure": figure, "value": value}
