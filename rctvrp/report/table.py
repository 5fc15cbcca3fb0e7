"""A table of a report, and its forms as text and CSV."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, takewhile
from typing import Self

import pandas as pd

# For each column that a table may have, its heading and the format of its numbers.
COLUMNS = {
    "set": ("Set", ""),
    "risk_level": ("Risk level", "g"),
    "method": ("Method", ""),
    "instance": ("Instance", ""),
    "instances": ("Inst.", "d"),
    "runs": ("Runs", "d"),
    "no_plan": ("No plan", "d"),
    "reference": ("Reference", ".2f"),
    "best_cost": ("Best cost", ".2f"),
    "mean_cost": ("Mean cost", ".2f"),
    "best_gap": ("Best gap", ".3f"),
    "mean_gap": ("Avg. gap", ".3f"),
    "ci95": ("95% CI ±", ".3f"),
    "sd": ("SD", ".3f"),
    "worst_gap": ("Worst gap", ".3f"),
    "reached": ("Reached", "d"),
    "beaten": ("Beaten", "d"),
    "proved": ("Proved", "d"),
    "seconds": ("Time s", ".2f"),
    "seconds_to_best": ("To best s", ".2f"),
    "mean_rank": ("Mean rank", ".2f"),
    "blocks": ("Blocks", "d"),
    "methods": ("Methods", "d"),
    "statistic": ("Statistic", ".2f"),
    "against": ("Against", ""),
    "difference": ("Difference", "+.3f"),
    "wins": ("Wins", "d"),
    "ties": ("Ties", "d"),
    "losses": ("Losses", "d"),
    "p": ("p", ".2g"),
    "p_holm": ("Holm p", ".2g"),
    "points": ("Plans", ".1f"),
    "hypervolume": ("Hypervolume", ".4f"),
    "least_cost": ("Least cost", ".2f"),
    "least_risk": ("Least risk", ".2f"),
    "reference_cost": ("Ref. cost", ".2f"),
    "reference_risk": ("Ref. risk", ".2f"),
    "algorithm": ("Algorithm", ""),
    "factor": ("Factor", ""),
    "level": ("Level", ""),
    "effect": ("Effect", "+.3f"),
    "error": ("Error", ""),
    "limit": ("Limit", ""),
    "workers": ("Workers", ""),
    "solver_version": ("Solver version", ""),
    "stops": ("Stops", "d"),
    "spread": ("Spread", "g"),
    "seeds": ("Seeds", ""),
    "critical_difference": ("Critical difference", ".2f"),
    "against_gap": ("Other's gap", ".3f"),
    "against_no_plan": ("Other's no plan", "d"),
    "rank_biserial": ("r", "+.2f"),
    "a12": ("A12", ".2f"),
    "target": ("Target", "g"),
    "success": ("Success %", ".1f"),
    "median_seconds": ("Median s", ".2f"),
    "expected_seconds": ("Expected s", ".2f"),
    "primal_integral": ("Primal integral", ".3f"),
    "bound": ("Lower bound", ".2f"),
    "optimality_gap": ("Optimality gap", ".3f"),
    "response": ("Response", ""),
    "term": ("Term", ""),
    "df": ("df", "d"),
    "sum_of_squares": ("Sum of squares", ".4g"),
    "f": ("F", ".4g"),
    "eta_squared": ("Partial η²", ".3f"),
    "source": ("Source", ""),
    "on": ("Instances", ""),
    "figure": ("Figure", ""),
    "paper": ("Paper", ".8g"),
    "ours": ("Ours", ".2f"),
}
# The columns that say what a row is about, and so are repeated in each part of a wide table.
KEYS = {"set", "risk_level", "stops", "spread", "target", "method", "against", "instance"}
KEYS |= {"algorithm", "factor", "level", "response", "term", "source", "on", "figure"}
MAX_TEXT_WIDTH, MIN_ROOM = 20, 25  # characters: of a column before it wraps, and beside the keys
PADDING = 1.6  # characters between two columns
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class ReportTable:
    title: str
    note: str
    frame: pd.DataFrame
    grouped: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # a group and a heading
    bold: pd.DataFrame | None = None

    def _column(self, name: str) -> tuple[str, str]:
        return (self.grouped[name][1], ".2f") if name in self.grouped else COLUMNS[name]

    @property
    def headings(self) -> list[str]:
        return [self._column(name)[0] for name in self.frame]

    @property
    def groups(self) -> list[str]:
        """Give the name that stands above each column's heading, or an empty one."""
        return [self.grouped.get(name, ("",))[0] for name in self.frame]

    @cached_property
    def numeric(self) -> list[bool]:
        return [bool(self._column(name)[1]) for name in self.frame]

    @cached_property
    def cells(self) -> list[list[str]]:
        formats = [self._column(name)[1] for name in self.frame]
        return [list(map(_cell, row, formats)) for row in self.frame.itertuples(index=False)]

    @property
    def bold_cells(self) -> list[list[bool]]:
        if self.bold is None:
            return [[False] * len(self.frame.columns)] * len(self.frame)
        return self.bold[self.frame.columns].to_numpy().tolist()

    @cached_property
    def widths(self) -> list[int]:
        """Give each column's width in characters. The heading of numbers may take two lines."""
        pairs = zip(self.headings, self.numeric, strict=True)
        lines = [heading.split(" ", 1) if is_number else [heading] for heading, is_number in pairs]
        return [max(map(len, [*own, *(r[i] for r in self.cells)])) for i, own in enumerate(lines)]

    @property
    def wraps(self) -> list[bool]:
        pairs = zip(self.widths, self.numeric, strict=True)
        return [width > MAX_TEXT_WIDTH and not is_number for width, is_number in pairs]

    def parts(self, max_width: int) -> list[Self]:
        """Split the table by its columns, so that no part is wider than so many characters."""
        names = list(self.frame)
        widths = {
            n: min(w, MAX_TEXT_WIDTH) + PADDING for n, w in zip(names, self.widths, strict=True)
        }
        keys = list(takewhile(KEYS.__contains__, names))
        room = max(max_width - sum(map(widths.__getitem__, keys)), MIN_ROOM)
        blocks = []
        for (group, _), members in groupby(names[len(keys) :], self._block):
            block = list(members)
            blocks.append((block, max(sum(map(widths.__getitem__, block)), len(group) + PADDING)))
        total = sum(width for _, width in blocks)
        even, parts, used = total / max(math.ceil(total / room), 1), [list[str]()], 0.0
        for block, width in blocks:
            if used and (used + width > room or used > even):
                parts, used = [*parts, []], 0.0
            parts[-1], used = parts[-1] + block, used + width
        return [replace(self, frame=self.frame[keys + part]) for part in parts]

    def _block(self, name: str) -> tuple[str, str]:
        """Give a key that the columns of a group have in common, and no other column has."""
        return (self.grouped[name][0], "") if name in self.grouped else ("", name)

    def to_csv(self) -> str:
        """Give CSV with ten digits. Text that a spreadsheet would compute gets an apostrophe."""
        frame = self.frame.map(_without_formula).rename(columns=_without_formula)
        return frame.to_csv(index=False, lineterminator="\n", float_format="%.10g")


def _without_formula(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def _cell(value: object, spec: str) -> str:
    """Format a value by its column's format, and never as a negative zero."""
    if pd.isna(value):
        return ""
    if spec == "d":
        return format(value, ",.0f")
    return format(value, f"{spec[:1]}z{spec[1:]}" if spec[:1] == "+" else spec and f"z{spec}")
