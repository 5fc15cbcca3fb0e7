"""Tabulate what sharing gives each method: python -m benchmarks.sharing FOLDER

The folder holds the results of `configs/studies/sharing.toml`. Runs are paired by their instance
and seed, and the test is Wilcoxon's, two-sided.
"""

import sys

from scipy.stats import wilcoxon

import rctvrp


def main(folder: str) -> None:
    runs = rctvrp.analyse(folder).runs
    runs["algorithm"] = runs.method.str.split().str[0]
    runs["sharing"] = ~runs.method.str.contains("sharing=false")
    print(
        "| Method | Pairs | Independent | Sharing | Wins, losses | p |\n|---|---|---|---|---|---|"
    )
    for name, own in runs.groupby("algorithm"):
        pairs = own.pivot(index=["instance", "seed"], columns="sharing", values="gap").dropna()
        alone, together = pairs[False], pairs[True]
        gains = (alone - together).round(9)
        means = f"{alone.mean():.2f} | {together.mean():.2f}"
        counts = f"{(gains > 0).sum()}, {(gains < 0).sum()}"
        print(f"| `{name}` | {len(pairs)} | {means} | {counts} | {wilcoxon(gains).pvalue:.1g} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
