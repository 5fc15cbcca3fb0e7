"""`rctvrp examples`"""

from pathlib import Path
from typing import Annotated

from typer import Argument

import rctvrp
from rctvrp.cli import flags
from rctvrp.cli.terminal import say
from rctvrp.model.words import count


def examples(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to put them.")] = Path(),
    overwrite: flags.Overwrite = False,
) -> None:
    """Copy the manual, and its instances, configs and cluster recipes, into a folder."""
    written = rctvrp.generate.examples(folder, overwrite=overwrite)
    say(f"Wrote {count(len(written), 'file')}. The examples are in {folder.resolve()}")
