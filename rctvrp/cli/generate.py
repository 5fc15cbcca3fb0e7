"""`rctvrp generate`"""

from typing import Annotated, Any, Literal

from typer import Argument, Option

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.terminal import say


def generate(
    kind: Annotated[
        Literal["R", "O", "S", "W"],
        Argument(
            case_sensitive=False,
            help="R: scattered stops. O: obelisks. S: spirals. W: R with windows.",
        ),
    ],
    output: flags.Output,
    stops: Annotated[int, Option(metavar="N", help="How many stops, besides the depot.")] = 24,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same file.")] = 1,
    spread: Annotated[
        float | None,
        Option(metavar="SD", help="R, W: the cash's standard deviation; by default 16."),
    ] = None,
    risk_level: Annotated[
        float | None, Option(metavar="X", help="R, W: the threshold's level; by default 2.")
    ] = None,
    arms: Annotated[
        int | None, Option(metavar="N", help="O and S: the planted routes; by default 4.")
    ] = None,
    format: flags.Format = None,
    overwrite: flags.Overwrite = False,
) -> None:
    """Make an instance. Those like set O's and set S's come with their planted plan."""
    options = {"spread": spread, "risk_level": risk_level, "arms": arms}
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    for name in given:
        if (name == "arms") == (kind in "RW"):
            raise rctvrp.InputError(f"--{name.replace('_', '-')} does not apply to set {kind}")
    if kind in "RW":
        scatter = rctvrp.generate.scattered if kind == "R" else rctvrp.generate.windowed
        problem, plan = scatter(stops, seed=seed, **given), None
    else:
        planted = rctvrp.generate.obelisks if kind == "O" else rctvrp.generate.spirals
        problem, plan = planted(stops, seed=seed, **given)
    for path in rctvrp.write(problem, output, format=format, plan=plan, overwrite=overwrite):
        say(f"Wrote {path}")
