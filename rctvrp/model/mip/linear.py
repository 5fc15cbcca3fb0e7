"""A linear program with some integer columns, to be minimised. Columns and costs are at least 0."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from rctvrp.model.arrays import Flags, Floats, Integers

BY_COLUMN, MINIMISE = 1, 1  # as HiGHS numbers them

Term = tuple[Integers, ArrayLike]  # for each row some columns, and their coefficients


@dataclass(frozen=True)
class LinearModel:
    costs: Floats
    upper: Floats
    integer: Flags
    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats

    def without(self, columns: Flags) -> Self:
        """Give the model with those columns fixed at 0."""
        return replace(self, costs=self.costs * ~columns, upper=np.where(columns, 0, self.upper))

    def with_slack(self, cost: float) -> Self:
        """Give the model with a further column for each row, which adds 1 to that row alone."""
        rows = len(self.row_lower)
        costs = np.append(self.costs, np.full(rows, cost))
        upper = np.append(self.upper, np.full(rows, math.inf))
        integer = np.append(self.integer, np.zeros(rows, bool))
        matrix = sparse.hstack([self.matrix, sparse.eye_array(rows)], format="csc")
        return replace(self, costs=costs, upper=upper, integer=integer, matrix=matrix)

    def for_highs(self) -> tuple[Any, ...]:
        """Give the arguments of `Highs.passModel`."""
        matrix, (rows, columns) = self.matrix, self.matrix.shape
        return (
            *(columns, rows, matrix.nnz, BY_COLUMN, MINIMISE, 0.0),
            *(self.costs, np.zeros(columns), self.upper, self.row_lower, self.row_upper),
            *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
            self.integer.astype(np.int32),
        )


class Builder:
    """A model put together from whole arrays of columns and rows."""

    def __init__(self, copies: int) -> None:
        self.copies = copies
        self.families: list[tuple[str, list[str]]] = []
        self.columns: list[list[NDArray[Any]]] = []
        self.entries: list[list[NDArray[Any]]] = []
        self.limits: list[list[Floats]] = []
        self.height = self.width = 0

    def add_columns(
        self,
        letter: str,
        names: list[str],
        upper: ArrayLike,
        cost: ArrayLike = 0.0,
        integer: bool = False,
    ) -> Integers:
        """Add a column for each copy and name, and give their indices by copy and name."""
        columns = self.width + np.arange(self.copies * len(names)).reshape(self.copies, -1)
        self.width += columns.size
        self.families.append((letter, names))
        self.columns.append(_broadcast(columns.shape, cost, upper, integer))
        return columns

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, *terms: Term) -> None:
        """Add rows that keep the sum of the terms between `lower` and `upper`."""
        rows = self.height + np.arange(len(terms[0][0]))
        self.height += len(rows)
        self.limits.append(
            _broadcast(rows.shape, np.asarray(lower, float), np.asarray(upper, float))
        )
        self.entries += [_broadcast(term[0].shape, rows[:, None], *term) for term in terms]

    def column_names(self) -> list[str]:
        groups = product(self.families, range(1, self.copies + 1))
        return [f"{letter}_{name}_{copy}" for (letter, names), copy in groups for name in names]

    def model(self) -> LinearModel:
        costs, upper, integer = map(np.concatenate, zip(*self.columns, strict=True))
        rows, columns, values = map(np.concatenate, zip(*self.entries, strict=True))
        matrix = sparse.csc_array((values, (rows, columns)), (self.height, self.width), float)
        matrix.eliminate_zeros()
        limits = map(np.concatenate, zip(*self.limits, strict=True))
        return LinearModel(costs, upper, integer, matrix, *limits)


def one_a_row(columns: Integers, coefficients: ArrayLike) -> Term:
    """Make a term that puts each of the columns into a row of its own."""
    return columns.reshape(-1, 1), _broadcast(columns.shape, coefficients)[0][:, None]


def _broadcast(shape: tuple[int, ...], *arrays: ArrayLike) -> list[NDArray[Any]]:
    """Broadcast each array to the shape, and give it in one dimension."""
    return [np.broadcast_to(array, shape).ravel() for array in arrays]
