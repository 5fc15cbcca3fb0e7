"""`rctvrp report`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from rich import box
from rich.table import Table
from typer import Argument, Option

import rctvrp
from rctvrp.cli.terminal import out as console
from rctvrp.cli.terminal import printable, say

if TYPE_CHECKING:
    from rctvrp.report import table

MAX_ROWS = 60
ONLY_IF_SHORT = {"by-instance", "by-risk-level", "by-size", "by-spread", "fronts", "bounds"}
ONLY_IF_SHORT |= {"targets", "anova"}
ONLY_IN_FILES = ("comparison",)
MAX_WIDTH = 1000  # a narrow terminal may fold a row, but no digit is cut


def report(
    sources: Annotated[
        list[str],
        Argument(
            metavar="DIR… [CSV…]",
            help="Results of studies or solves, and other solvers' as a table or solution files.",
        ),
    ],
    out: Annotated[
        str | None, Option(metavar="DIR", help="Where to write; by default the first DIR/report.")
    ] = None,
    best_known: Annotated[
        Path | None, Option(metavar="FILE", help="A CSV of costs, in place of the study's own.")
    ] = None,
    instances: Annotated[
        str | None, Option(metavar="GLOB", help="Only these instances, such as 'V/*'.")
    ] = None,
    target: Annotated[
        list[float] | None,
        Option(
            metavar="GAP", help="A gap in percent to reach. The first is plotted; by default 1."
        ),
    ] = None,
    blocks: Annotated[
        Literal["instances", "seeds"],
        Option(help="What the tests pair: each instance's mean, or each instance and seed."),
    ] = "instances",
    label: Annotated[
        list[str] | None, Option(metavar="METHOD=LABEL", help="What to call a method.")
    ] = None,
    data: Annotated[
        Path | None, Option(metavar="DIR", help="Where the instances are, to check solutions.")
    ] = None,
) -> None:
    """Print a study's statistics, and write them as a page, CSV, LaTeX and PDF."""
    analysis = rctvrp.analyse(
        *sources,
        best_known=best_known,
        instances=instances,
        target=target or 1.0,
        blocks=blocks,
        labels=dict(map(_label, label or ())),
        data=data,
    )
    page = analysis.write(out)  # first, as a pipe that closes would end the command
    for note in analysis.notes:
        say(note, None, console)
    for name, each in analysis.shown().items():
        is_short = name not in ONLY_IF_SHORT or len(each.frame) <= MAX_ROWS // 2
        if is_short and name not in ONLY_IN_FILES:
            _print(name, each)
    say(f"The page is {page}. Beside it are the tables as CSV and LaTeX, and the plots as PDF.")


def _label(text: str) -> tuple[str, str]:
    method, _, label = map(str.strip, text.rpartition("="))
    if not (method and label):
        raise rctvrp.InputError(f"--label: expected METHOD=LABEL, not {text!r}")
    return method, label


def _print(name: str, source: "table.ReportTable") -> None:
    """Print one of the report's tables, up to `MAX_ROWS` rows."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for heading, numeric in zip(source.headings, source.numeric, strict=True):
        grid.add_column(heading.replace(" ", "\n", 1), justify="right" if numeric else "left")
    for row in source.cells[:MAX_ROWS]:
        grid.add_row(*map(printable, row))
    console.print()
    say(source.title, "bold", console)
    if source.note:
        console.print(source.note, style="dim")
    grid.width = console.measure(grid, options=console.options.update_width(MAX_WIDTH)).maximum
    console.print(grid, crop=False)
    if len(source.frame) > MAX_ROWS:
        say(f"… and {len(source.frame) - MAX_ROWS:,} more rows in {name}.csv", None, console)
