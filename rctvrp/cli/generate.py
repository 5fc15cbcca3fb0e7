"""`rctvrp generate`"""

from typing import Annotated, Any, Literal

from typer import Argument, Option

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.terminal import say
from rctvrp.generate.belgium import MAX_STOPS
from rctvrp.generate.day import carriers_day
from rctvrp.model.files import save_files


def generate(
    kind: Annotated[
        Literal["R", "O", "S", "W", "B", "D"],
        Argument(
            case_sensitive=False,
            help="R: scattered stops. O: obelisks. S: spirals. W: R with windows. B: Belgium."
            " D: a carrier's day, as a sheet and a road matrix.",
        ),
    ],
    output: flags.Output,
    stops: Annotated[
        int | None, Option(metavar="N", help="How many stops; by default 24, and for B 1,035.")
    ] = None,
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
        if kind not in ("OS" if name == "arms" else "RW"):
            raise rctvrp.InputError(f"--{name.replace('_', '-')} does not apply to set {kind}")
    stops = (MAX_STOPS if kind == "B" else 24) if stops is None else stops
    if kind == "D":
        if output.suffix.lower() != ".csv" or format:
            raise rctvrp.InputError(f"{output}: a day is a sheet, so name a file that ends in .csv")
        paths = output, output.with_stem(f"{output.stem}-roads")
        contents = (text.encode() for text in carriers_day(stops, seed))
        save_files(list(zip(paths, contents, strict=True)), overwrite)
        say(f"Wrote {paths[0]} and {paths[1]}. The places are synthetic.")
        return
    if kind == "B":
        problem, plan = rctvrp.generate.belgian(stops, seed=seed), None
    elif kind in "RW":
        scatter = rctvrp.generate.scattered if kind == "R" else rctvrp.generate.windowed
        problem, plan = scatter(stops, seed=seed, **given), None
    else:
        planted = rctvrp.generate.obelisks if kind == "O" else rctvrp.generate.spirals
        problem, plan = planted(stops, seed=seed, **given)
    for path in rctvrp.write(problem, output, format=format, plan=plan, overwrite=overwrite):
        say(f"Wrote {path}")
