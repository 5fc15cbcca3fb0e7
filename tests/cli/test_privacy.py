"""Amounts, files and secrets reach no one who should not have them."""

import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

from rctvrp import InputError, Jobs
from rctvrp.model.errors import without_secrets
from rctvrp.runner.distributed import cluster
from rctvrp.runner.jobs.head import Head
from tests.days import SHEET

QUICK = "--iterations", 100, "--workers", 1, "--out", "out"
AMOUNTS = re.compile(r"1[,.]?250\b|20[,.]?000|1[,.]?200[,.]?000|1[,.]?987[,.]?654")


@pytest.fixture
def sheet(write):
    return write(SHEET, "stops.csv")


def text_of(path):
    if path.suffix != ".xlsx":
        return path.read_text()
    return repr([list(sheet.values) for sheet in load_workbook(path)])


def test_hidden_amounts_are_in_no_handout(run, sheet):
    limits = "--capacity", 1_987_654
    run("solve", sheet, *limits, *QUICK, "--hide-amounts")
    names = "crews.csv", "crews.xlsx", "map.html", "routes.geojson"
    for name in names:
        run("check", sheet, "out/plan.json", "--export", f"hidden-{name}", "--hide-amounts")
        run("check", sheet, "out/plan.json", "--export", f"shown-{name}")
        assert AMOUNTS.search(text_of(Path(f"shown-{name}")))
        assert not AMOUNTS.search(text_of(Path(f"hidden-{name}")) + text_of(Path("out", name)))
    for name in ("compared.html", "compared.xlsx"):
        words = "compare", sheet, "out/plan.json", "--capacity", 20_000, "--overwrite"
        run(*words, "--export", name)
        assert AMOUNTS.search(text_of(Path(name)))
        run(*words, "--export", name, "--hide-amounts")
        assert not AMOUNTS.search(text_of(Path(name)))
    assert AMOUNTS.search(Path("out/plan.json").read_text())


def test_a_sheets_results_are_for_their_owner_only(run, sheet):
    run("solve", sheet, *QUICK)
    run("check", sheet, "out/plan.json", "--export", "own.xlsx")
    paths = [Path("own.xlsx"), Path("out"), *Path("out").rglob("*")]
    assert [path for path in paths if path.stat().st_mode & 0o077] == []


def test_a_stray_address_gets_no_sheet(run, sheet, line, monkeypatch):
    def connect(address, _=""):
        raise InputError("joined" if cluster.is_external(address) else "stayed")

    monkeypatch.setenv("RAY_ADDRESS", "127.0.0.1:9")
    monkeypatch.setattr(cluster, "connect", connect)
    assert "stayed" in run("solve", sheet, "--workers", 2).stderr
    assert "joined" in run("solve", line, "--workers", 2).stderr


@pytest.mark.parametrize(
    "address",
    [
        "s3://key:hush/hush@bucket/folder",
        "http://ann:hush@head:8265",
        "abfs://box/folder?sv=1&sig=hush%3D",
        "s3://bucket?region=eu&access_token=hush",
    ],
)
def test_secrets_are_masked(address):
    assert "hush" not in without_secrets(f"cannot open {address}: denied")
    assert "hush" not in str(InputError("cannot open", [address]))


def test_a_job_is_not_given_a_password(line, monkeypatch):
    monkeypatch.setattr(Head, "__init__", lambda self, _: setattr(self, "url", "http://head"))
    with pytest.raises(InputError, match=r"token=\*\*\*: the cluster would keep these credentials"):
        Jobs().solve(line, out="file:///results?token=hush")
