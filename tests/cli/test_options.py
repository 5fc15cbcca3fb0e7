"""The API, the commands, studies and jobs all reach every option."""

import inspect
import json
import shlex

import pytest
from typer import Context
from typer.main import get_command

import rctvrp
from rctvrp.cli import app
from rctvrp.formats.declaration import as_flag, as_words
from rctvrp.formats.options import ReadOptions
from rctvrp.runner.jobs.head import Head
from rctvrp.runner.options import RunOptions
from rctvrp.runner.studies.definition import define
from tests.days import SHEET

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

MATRIX = ",V,007,012,3\nV,0,2,3,4\n007,2,0,4,5\n012,3,4,0,5\n3,4,5,5,0\n"
# A value for each option that is not its default.
READING = {
    **{"risk_threshold": 9e6, "risk_level": 2.0, "distances": "exact", "cash": 5.0},
    **{"waiting": True, "objective": "distance", "vehicles": 3, "chain": False},
    **{"chain_start": "V", "front": True, "capacity": 2e6, "max_duration": "9h"},
    **{"turnaround": "5", "skip_impossible": True, "encoding": "cp1250", "sheet": ["Monday"]},
    **{"hidden_rows": "skip", "matrix": "m.csv", "time_matrix": "m.csv"},
    **{"exposure_matrix": "m.csv", "speed": 40.0, "depot": ["V"], "depot_hours": "05:00-21:00"},
    **{"amounts": "stops.csv", "only_listed": True, "deliver": 1.0, "service": "3"},
    **{"column": {"cash": "cash"}, "ignore": ["name"], "where": {"type": "stop"}},
    **{"date": "2026-03-02", "type": {"stop": "collection"}, "unit": {"matrix": "km"}},
    **{"decimal": ".", "plane": True, "zero_cells": "free", "accept": ["speed"]},
    **{"skip_bad_rows": True, "fleet": "fleet.csv", "optional": True, "partial": True},
    **{"max_trips": 4, "fixed_cost": 9.0, "cost_per_km": 2.0, "cost_per_hour": 3.0},
    **{"max_wait": "600", "standing_exposure": 0.001, "finish_by_closing": True},
    **{"time_margin": "5", "cash_margin": 10.0, "carry": ["name"]},
    **{"history": ["own.csv"], "spread": "1", "max_overlap": 0.9, "past": "plan.json"},
}
RUNNING = {
    **{"algorithm": ("m-nng",), "time": 2.0, "iterations": 7, "seed": 9, "workers": 3},
    **{"sharing": False, "initial": "own.csv", "lock": ["Ann"], "prove": True, "gap": 1.0},
}


def test_these_values_cover_every_option():
    assert READING.keys() == ReadOptions.model_fields.keys()
    assert RUNNING.keys() == RunOptions.model_fields.keys()


def test_the_api_names_every_option():
    def keywords(function):
        return inspect.signature(function).parameters.keys()

    assert keywords(rctvrp.read) >= READING.keys()
    for function in (rctvrp.solve, rctvrp.front, rctvrp.solve_seeds):
        assert keywords(function) >= RUNNING.keys()
    assert keywords(rctvrp.Jobs.solve) >= READING.keys() | RUNNING.keys()


@pytest.mark.parametrize(
    "words", ["solve", "front", "submit solve", "submit front", "check", "compare"]
)
def test_each_command_has_a_flag_for_every_option(words):
    command = get_command(app)
    for word in words.split():
        command = command.resolve_command(Context(command), [word])[1]
    flags = {flag for parameter in command.params for flag in parameter.opts}
    names = READING if words in ("check", "compare") else READING | RUNNING
    unsuited = (
        {"--front", "--risk-level", "--risk-threshold", "--past", "--lock"}
        if "front" in words
        else {"--front"}
    )
    assert set(map(as_flag, names)) - flags <= unsuited


@pytest.mark.parametrize("name", [name for name in READING if name != "front"])
def test_a_flag_arrives_as_its_keyword(run, monkeypatch, name):
    def read(_, **options):
        raise rctvrp.InputError(json.dumps(ReadOptions(**{name: options[name]}).given()))

    monkeypatch.setattr(rctvrp, "read", read)
    result = run("solve", "stops.csv", *as_words(ReadOptions(**{name: READING[name]})))
    assert json.dumps({name: READING[name]}) in result.stderr


@pytest.mark.parametrize("name", [*READING, *RUNNING])
def test_a_study_takes_each_flags_name_as_a_key(write, name):
    value = (READING | RUNNING)[name]
    (block,) = define({"instances": write(SHEET, "stops.csv"), name: value}).blocks
    options = block.readings[0] if name in READING else block.variants[0].setup.options
    assert (block.grid.seeds[0] if name == "seed" else getattr(options, name)) == value


def test_a_job_takes_every_option_along(run, write, monkeypatch):
    """The job's command is run here, in the folder that would have been sent."""
    left_out = (
        "risk_level",
        "chain_start",
        "front",
        "plane",
        "time",
        "algorithm",
        "workers",
        "optional",
        "past",
        "spread",
        "prove",
        "gap",
    )
    options = {name: v for name, v in (READING | RUNNING).items() if name not in left_out}
    stops = write(SHEET.replace(",0,20000,", ",20000,0,"), "stops.csv")
    write("id\nAnn\nBob\nCy", "fleet.csv")
    write(MATRIX, "m.csv"), write("van,id\nAnn,007\nBob,012\nCy,3", "own.csv")
    local = rctvrp.solve(
        rctvrp.read(stops, **{n: v for n, v in options.items() if n in READING}),
        **{n: v for n, v in options.items() if n in RUNNING},
        workers=1,
    )
    plans = []

    def submit(_, entrypoint, runtime_env, **__):
        monkeypatch.chdir(runtime_env["py_modules"][1])
        words = shlex.split(entrypoint)
        result = run(*words[words.index("solve") : words.index("--address")], "--json")
        plans.append(json.loads(result.stdout))
        monkeypatch.chdir(stops.parent)

    monkeypatch.setattr(Head, "__init__", lambda self, _: setattr(self, "url", "http://head"))
    monkeypatch.setattr(Head, "submit", submit)
    monkeypatch.setattr(rctvrp.Jobs, "status", lambda *_: None)
    rctvrp.Jobs().solve(stops, **options, workers=1)
    expected = local.to_dict()
    assert plans[0]["rules"].keys() == expected["rules"].keys()
    for key in ("settings", "routes", "initial_cost"):
        assert plans[0][key] == json.loads(json.dumps(expected[key]))
