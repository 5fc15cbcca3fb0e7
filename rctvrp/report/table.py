"""A table of a report, and its forms as text, CSV and LaTeX."""

from dataclasses import dataclass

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
}
LATEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # a row may not begin with these
        **{sign: f"${sign}$" for sign in "<>|"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "±": r"$\pm$",
        "\n": " ",
    }
)
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class ReportTable:
    title: str
    note: str
    frame: pd.DataFrame

    @property
    def headings(self) -> list[str]:
        return [COLUMNS[name][0] for name in self.frame]

    @property
    def numeric(self) -> list[bool]:
        return [bool(COLUMNS[name][1]) for name in self.frame]

    @property
    def cells(self) -> list[list[str]]:
        formats = [COLUMNS[name][1] for name in self.frame]
        return [list(map(_cell, row, formats)) for row in self.frame.itertuples(index=False)]

    def to_csv(self) -> str:
        """Give CSV with ten digits. Text that a spreadsheet would compute gets an apostrophe."""
        frame = self.frame.map(_without_formula)
        return frame.to_csv(index=False, lineterminator="\n", float_format="%.10g")

    def to_latex(self) -> str:
        alignment = "".join("r" if is_number else "l" for is_number in self.numeric)
        body = [" & ".join(map(_latex, cells, self.numeric)) + r" \\" for cells in self.cells]
        header = " & ".join(map(_latex, self.headings, self.numeric)) + r" \\"
        comment = rf"% {self.title}. Needs \usepackage{{booktabs}}."
        top = [comment, rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", header, r"\midrule"]
        return "\n".join([*top, *body, r"\bottomrule", "\\end{tabular}\n"])


def _without_formula(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(FORMULA_STARTS) else value


def _latex(cell: str, is_number: bool) -> str:
    text = cell.translate(LATEX)
    return f"$-${text[1:]}" if is_number and text.startswith("-") else text


def _cell(value: object, spec: str) -> str:
    """Format a value by its column's format, and never as a negative zero."""
    if pd.isna(value):
        return ""
    if spec == "d":
        return format(value, ",.0f")
    return format(value, f"{spec[:1]}z{spec[1:]}" if spec[:1] == "+" else spec and f"z{spec}")
