"""The figures that a study's paper gives, beside the same figures of our runs."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase

import pandas as pd

from rctvrp.report.loading import NOISE, gaps
from rctvrp.report.table import COLUMNS, ReportTable
from rctvrp.store.rows import Row

SCALED = re.compile(r"^[\d.e-]+ \* \((.*)\)(?= (s|it)$)")  # a limit that `scale` has changed


def beside_the_paper(runs: pd.DataFrame, claims: Sequence[Row]) -> ReportTable:
    rows, least = [], runs.groupby("label").cost.transform("min")
    from_own_best = runs.assign(gap=gaps(runs.cost, least, NOISE * least))
    for claim in claims:
        algorithm, *words = claim["method"].split(" ", 1)
        wanted = dict(re.findall(r"(\S+)=(.*?)(?= \S+=|$)", "".join(words)))
        own = (from_own_best if claim["own_best"] else runs)[runs.algorithm == algorithm]
        own = own[own.levels.map(lambda levels, wanted=wanted: _has(levels, wanted)).astype(bool)]
        groups = [own.loc[[fnmatchcase(x, glob) for x in own.label]] for glob in claim["instances"]]
        ours = [_figure(group, claim["figure"]) for group in groups if not group.empty]
        rows.append(
            {
                "source": claim["source"],
                "on": ", ".join(claim["instances"]),
                "method": claim["method"],
                "figure": COLUMNS.get(claim["figure"], (claim["figure"],))[0],
                "paper": claim["value"],
                "ours": pd.Series(ours, dtype=float).mean() if len(ours) == len(groups) else None,
                "runs": sum(map(len, groups)),
            }
        )
    scales = dict.fromkeys(claim["scale"] for claim in claims if claim["scale"])
    note = "Ours is the same figure from these runs. With several patterns, each counts the same."
    note += "".join(f" The study was scaled: {scale}." for scale in scales)
    return ReportTable("Beside the paper", note, pd.DataFrame(rows).astype({"ours": float}))


def _has(levels: dict[str, str], wanted: dict[str, str]) -> bool:
    return all(SCALED.sub(r"\1", levels.get(name, "")) == level for name, level in wanted.items())


def _figure(runs: pd.DataFrame, figure: str) -> float:
    """Work out one of the figures that `docs/studies.md` lists."""
    if figure.startswith("best "):
        levels = pd.to_numeric(runs.levels.str.get(figure.removeprefix("best ")), errors="coerce")
        means = runs.gap.groupby(levels).mean().dropna()
        return means.idxmin() if means.nunique() > 1 else float("nan")
    if figure == "reached":
        return (runs.groupby("label").gap.min() <= 0).sum()
    over_seeds, _, column = figure.rpartition("_")
    return runs.groupby("label")[column].agg("min" if over_seeds == "best" else "mean").mean()
