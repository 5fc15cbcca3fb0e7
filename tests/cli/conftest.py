import pytest
from typer.testing import CliRunner

from rctvrp.cli import app


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def line(write):
    """Stops 1 and 2 on a line. Only the order 2, 1 keeps the threshold, with risk 50."""
    return write("3\n50\n0 10 20\n0 0\n1 0\n2 0\n", "line.txt")
