"""`rctvrp study`"""

import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import rctvrp
from rctvrp.cli import flags, terminal
from rctvrp.cli.study_progress import duration, showing_study
from rctvrp.cli.terminal import NO_PLAN, say
from rctvrp.model.words import count
from rctvrp.runner.options import ClusterOptions

if TYPE_CHECKING:
    from rctvrp import StudyProgress


@flags.with_options(ClusterOptions)
def study(
    config: Annotated[Path, Argument(help="Instances × methods × settings × seeds, in TOML.")],
    out: Annotated[
        str | None,
        Option(metavar="DIR", help="A folder or a pyarrow.fs address; by default results/NAME."),
    ] = None,
    shard: Annotated[
        str | None, Option(metavar="I/N", help="Do only part I, from 1 to N, of N like parts.")
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Count the runs and their CPU hours, and stop.")
    ] = False,
    retry_failed: Annotated[
        bool, Option("--retry-failed", help="Do the runs again that are stored as failed.")
    ] = False,
    scale: Annotated[
        str | None,
        Option(metavar="X[,Y]", help="Multiply the limits by X, and the seeds by X or by Y."),
    ] = None,
    skip: Annotated[Path | None, Option(hidden=True, exists=True)] = None,
    **options: Any,
) -> None:
    """Do every run of a study that its folder lacks."""
    with showing_study() as progress, redirect_stdout(sys.stderr):
        state = rctvrp.study(
            config,
            out=out,
            shard=parse_shard(shard),
            dry_run=dry_run,
            retry_failed=retry_failed,
            scale=scale,
            skip=skip.read_text().split() if skip else (),
            progress=progress,
            **options,
        )
    say(_forecast(state) if dry_run else _outcome(state), "bold", terminal.out)
    if dry_run:
        return
    if state.failed:
        say("The column `error` of `runs` says why runs failed. --retry-failed repeats them.")
    if state.interrupted:
        say("Interrupted: the same command does the rest.", "yellow")
    say(f"Results are in {state.out}")
    if state.failed or state.missing:
        raise typer.Exit(NO_PLAN)


def parse_shard(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (parts := re.fullmatch(r"(\d{1,9})/(\d{1,9})", text.strip())):
        raise rctvrp.InputError(f"--shard: expected a part and a count, such as 2/8, not {text!r}")
    return int(parts[1]), int(parts[2])


def _forecast(state: "StudyProgress") -> str:
    """Describe the work that a dry run has found."""
    hours = f"{state.cpu_hours:,.2f}" if state.cpu_hours >= 0.1 else f"{state.cpu_hours:.2g}"
    runs = f"{count(state.runs, 'run')}: {state.stored:,} stored and {state.missing:,} to do"
    untimed = f", besides {count(state.untimed, 'run')} counted in iterations"
    return f"{runs}, in {hours} CPU hours{untimed if state.untimed else ''}"


def _outcome(state: "StudyProgress") -> str:
    """Describe what a study has done."""
    line = f"{count(state.runs, 'run')}: {state.stored:,} stored before, {state.finished:,} done"
    if state.seconds:
        line += f" in {duration(state.seconds)} (after {state.startup_seconds:.0f} s to start)"
    line += f", {state.failed:,} failed"
    return f"{line}, {state.missing:,} missing" if state.missing else line
