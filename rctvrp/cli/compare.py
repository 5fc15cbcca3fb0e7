"""`rctvrp compare`"""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

from rich import box
from rich.table import Table
from typer import Argument, Option

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.briefing import describe
from rctvrp.cli.terminal import out, print_json, say
from rctvrp.formats.comparisons import sections
from rctvrp.formats.comparisons.comparing import SUFFIXES
from rctvrp.formats.comparisons.statement import findings
from rctvrp.formats.declaration import taken
from rctvrp.formats.options import PageOptions, ReadOptions
from rctvrp.formats.pages.wording import amount
from rctvrp.formats.recorded_rules import records_rules
from rctvrp.model.likeness import NEAR
from rctvrp.model.words import count

MAX_VIOLATIONS = 20  # of each plan, on the terminal


@flags.with_options(ReadOptions, PageOptions, but=("front",))
def compare(
    instance: flags.Instance,
    plan: Annotated[Path, Argument(help="Crew sheets, a plan.json, or a CVRPLIB solution.")],
    other: Annotated[Path | None, Argument(help="A second plan, to set beside the first.")] = None,
    export: Annotated[
        list[Path] | None, Option(metavar="FILE", help=f"Write it up, as {', '.join(SUFFIXES)}.")
    ] = None,
    flags_only: flags.FlagsOnly = False,
    overwrite: flags.Overwrite = False,
    as_json: flags.Json = False,
    **reading: Any,
) -> None:
    """Score one plan or two, even if they break rules, for a manager or an insurer."""
    pages = taken(reading, PageOptions)
    if flags_only:
        problem = rctvrp.read(instance, **reading)
    else:
        ruling = other if other and records_rules(other, reading["encoding"]) else plan
        problem = rctvrp.read_as_planned(instance, ruling, **reading)
    describe(problem)
    comparison = rctvrp.compare(problem, plan, other)
    for path in export or ():
        rctvrp.write_comparison(comparison, path, overwrite=overwrite, **pages)
    if as_json:
        print_json(comparison.to_dict())
    else:
        _show(comparison)
    for path in export or ():
        say(f"Wrote {path}")


def _show(comparison: rctvrp.Comparison) -> None:
    totals, table = sections.totals(comparison), Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for column, heading in enumerate(totals.headings):
        table.add_column(heading, justify="right" if column else "left", overflow="fold")
    for row in totals.rows:
        table.add_row(*(amount(cell) if isinstance(cell, int | float) else cell for cell in row))
    out.print(table)
    if totals.note:
        say(totals.note, None, out)
    for (finding, _), verdict in zip(findings(comparison), comparison.plans, strict=True):
        say(finding, "bold", out)
        violations = *verdict.violations, *verdict.past_violations
        for violation in violations[:MAX_VIOLATIONS]:
            say(f"  {violation.message}", "red", out)
        if (more := len(violations) - MAX_VIOLATIONS) > 0:
            say(f"  … and {more:,} more, which --export and --json list.", None, out)
    if alike := comparison.likeness:
        times = (
            f"{alike.within_30:,} of {count(alike.stops, 'stop')} are served within {NEAR} minutes"
        )
        edges = f"{alike.overlap:.0%} of its edges from plan A"
        say(
            f"Plan B has {edges}, and {times} of their time in it.",
            None,
            out,
        )
        kinds = Counter(change.kind for change in comparison.changes)
        others = f"{kinds['cancelled']:,} only in plan A, and {kinds['new']:,} only in plan B"
        say(f"{count(kinds['moved'], 'stop')} with another vehicle, {others}.", None, out)
