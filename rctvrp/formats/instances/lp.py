"""The mixed-integer formulation as an LP or MPS file, for any solver."""

import tempfile
from pathlib import Path

from rctvrp.model.errors import InputError
from rctvrp.model.problem import Problem


def dumps(problem: Problem, path: Path, suffix: str, cuts: bool) -> str:
    import highspy

    from rctvrp.model.mip import formulation

    if lacking := problem.features - formulation.HANDLES:
        raise InputError(f"{path}: the formulation cannot hold {' or '.join(sorted(lacking))}")
    if not 1 <= len(problem.stop_rows) <= formulation.MAX_MIP_STOPS:
        raise InputError(f"{path}: the formulation takes 1 to {formulation.MAX_MIP_STOPS} stops")
    program, highs = formulation.Formulation(problem, cuts), highspy.Highs()
    highs.silent()
    highs.passModel(*program.model().for_highs())
    for column, name in enumerate(program.column_names()):
        highs.passColName(column, name)
    with tempfile.TemporaryDirectory() as folder:
        highs.writeModel(str(scratch := Path(folder, f"model.{suffix}")))
        return scratch.read_text()
