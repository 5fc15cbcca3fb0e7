"""`rctvrp submit`"""

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import rctvrp
from rctvrp.cli import COMMANDS, terminal
from rctvrp.cli import front as local_front
from rctvrp.cli import replan as local_replan
from rctvrp.cli import solve as local_solve
from rctvrp.cli import study as local_study
from rctvrp.cli.flags import Command, with_flags_of
from rctvrp.cli.terminal import BAD_INPUT, NO_PLAN, print_json, reporting, say
from rctvrp.model.words import count
from rctvrp.runner.output import open_folder

if TYPE_CHECKING:
    from rctvrp import Job, Jobs

app = typer.Typer(add_completion=False, no_args_is_help=True, help=COMMANDS["submit"])

NO_SUCH_COMMAND = (126, 127)  # a shell's exit codes

Dashboard = Annotated[
    str | None,
    Option(metavar="URL", help="The head's dashboard; by default http://127.0.0.1:8265."),
]
Python = Annotated[str, Option(metavar="PATH", help="The interpreter on the cluster's head.")]
Detach = Annotated[bool, Option("--detach", help="Print the job's id, and leave it running.")]
JobId = Annotated[str, Argument(help="The id that submit has printed.")]


def _command(function: Command) -> Command:
    """Register a subcommand of `submit`, with plain messages for its notices and errors."""
    return app.command()(reporting(function))


@_command
@with_flags_of(local_solve.solve)
def solve(
    address: Dashboard = None, python: Python = "python", detach: Detach = False, **flags: Any
) -> None:
    """Solve an instance on the cluster, and bring the plan back."""
    jobs = rctvrp.Jobs(address, python=python)
    _solve(jobs, jobs.solve, detach, **flags)


@_command
@with_flags_of(local_front.front)
def front(
    address: Dashboard = None, python: Python = "python", detach: Detach = False, **flags: Any
) -> None:
    """Find a front on the cluster, and bring its plans back."""
    jobs = rctvrp.Jobs(address, python=python)
    _solve(jobs, jobs.solve, detach, front=True, **flags)


@_command
@with_flags_of(local_replan.replan)
def replan(
    address: Dashboard = None, python: Python = "python", detach: Detach = False, **flags: Any
) -> None:
    """Plan the rest of a day again on the cluster, and bring the plan back."""
    jobs = rctvrp.Jobs(address, python=python)
    _solve(jobs, jobs.replan, detach, **flags)


def _solve(
    jobs: "Jobs", submit: Callable[..., "Job"], detach: bool, as_json: bool, **flags: Any
) -> None:
    """Submit a solve, a front or a re-plan and, unless detached, wait for its results."""
    job = submit(**flags)
    if as_json and detach:
        print_json({"job": job.id})
        return
    job, fetched = _follow_and_fetch(jobs, job, detach, bool(flags["overwrite"]))
    if as_json and (fetched or job.status == "SUCCEEDED"):
        with (folder := open_folder(job.out)).explaining("read the plan"):
            names = (f"{number + 1}/plan.json" for number in range(flags.get("alternatives") or 0))
            plans = [json.loads(folder.read(name)) for name in names if folder.holds(name)]
            print_json(
                plans[0] | {"alternatives": plans}
                if plans
                else json.loads(folder.read("plan.json"))
            )
    _exit_like(job)


@_command
@with_flags_of(local_study.study, "dry_run", "skip")
def study(
    address: Dashboard = None, python: Python = "python", detach: Detach = False, **flags: Any
) -> None:
    """Do a study's missing runs on the cluster, and bring them back."""
    jobs = rctvrp.Jobs(address, python=python)
    job = jobs.study(shard=local_study.parse_shard(flags.pop("shard")), **flags)
    _exit_like(_follow_and_fetch(jobs, job, detach, overwrite=False)[0])


@_command
def status(
    job: Annotated[str | None, Argument(help="A job's id; by default all of rctvrp's.")] = None,
    address: Dashboard = None,
) -> None:
    """Show the state of jobs, and the last line of each log."""
    jobs = rctvrp.Jobs(address)
    for each in (found := [jobs.status(job)] if job else jobs.all()):
        last = [line for line in jobs.log(each.id).splitlines() if not line.startswith("Results")]
        say(f"{each.id}  {each.status}  {last[-1] if last else each.message}", None, terminal.out)
    if not found:
        say("The cluster has no jobs of rctvrp.")


@_command
def logs(job: JobId, address: Dashboard = None) -> None:
    """Show a job's log, and follow it until the job ends."""
    rctvrp.Jobs(address).follow(job, lambda line: say(line, None, terminal.out))


@_command
def stop(job: JobId, address: Dashboard = None) -> None:
    """Stop a job. What it has found so far can be fetched."""
    say(f"{job}  {rctvrp.Jobs(address).stop(job).status}", None, terminal.out)


@_command
def fetch(
    job: JobId,
    address: Dashboard = None,
    out: Annotated[
        str | None, Option(metavar="DIR", help="By default the folder that the job was given.")
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace DIR's plan files.")] = False,
) -> None:
    """Bring a job's results so far to this machine."""
    jobs = rctvrp.Jobs(address)
    runs = jobs.fetch(job, out, overwrite=overwrite)
    say(f"Fetched {count(runs, 'run')} to {out or jobs.status(job).out}")


def _follow_and_fetch(jobs: "Jobs", job: "Job", detach: bool, overwrite: bool) -> tuple["Job", int]:
    """Follow the job, fetch its results, and give its last state and the number of runs fetched.

    With `detach`, only print the job's id, and exit.
    """
    later = f"rctvrp submit status|logs|stop|fetch {job.id} --address {jobs.address}"
    say(f"Submitted. Look after it with: {later}")
    if detach:
        print(job.id)
        raise typer.Exit
    try:
        job = jobs.follow(job.id, say)
    except KeyboardInterrupt:
        say(f"The job goes on. Look after it with: {later}", "yellow")
        raise
    if job.exit_code in NO_SUCH_COMMAND:
        raise rctvrp.InputError("the head has no such Python: name its interpreter with --python")
    if job.exit_code is None and job.status == "FAILED":
        say(job.message.strip().rpartition("\n")[2], "red")
    if not job.needs_fetching:
        return job, 0
    try:
        fetched = jobs.fetch(job.id, overwrite=overwrite)
    except rctvrp.InputError:
        if job.exit_code != BAD_INPUT:
            raise
        return job, 0  # the job has said what is wrong
    say(f"Fetched {count(fetched, 'run')} to {job.out}")
    return job, fetched


def _exit_like(job: "Job") -> None:
    """Exit with the code of a local command's failure, unless the job has succeeded."""
    if job.status != "SUCCEEDED":
        raise typer.Exit(BAD_INPUT if job.exit_code == BAD_INPUT else NO_PLAN)
