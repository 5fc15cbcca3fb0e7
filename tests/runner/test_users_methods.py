import pickle
from pathlib import Path

import pytest

from rctvrp import InputError, SearchError, read, solve
from rctvrp.runner.options import combine
from rctvrp.runner.worker import EpochRequest, Worker
from tests.problems import METHODS, PAIRS, loose_file, random_problem, vault

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "configs/my_search.py"
HEAD = """from rctvrp import *
class A(Search):
  handles = set(Feature)
  def __init__(self, *_): pass
"""


def test_the_example_in_the_manual_works():
    name, problem = f"{EXAMPLE}:MySearch", random_problem(1, 20)
    greedy, free = (
        solve(problem, algorithm=name, iterations=3, workers=1, config={name: {"choices": choices}})
        for choices in (1, 20)
    )
    assert greedy.trace[-1].algorithm == "my_search.py:MySearch"
    assert greedy.cost < free.cost


def test_a_numba_method_compiles_before_the_clock_starts(write):
    source = f"""import numba
@numba.njit(cache=True)
def one(): return 1
{HEAD}    self.compiled = len(one.signatures)
  def advance(self, budget): return one()
  def report(self): return Report(Elite(9, [[0, 1, 2, 0]]), statistics=vars(self))
""".replace("pass\n", "\n")
    result = solve(vault(110), algorithm=f"{write(source, 'jit.py')}:A", iterations=1, workers=1)
    assert (result.cost, result.workers[0].statistics) == (9, {"compiled": 1})


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = 1\ny = (", "mine.py, line 2: SyntaxError"),
        ("\n\nimport no_such_module", "mine.py, line 3: ModuleNotFoundError"),
        ("B = 1", "mine.py has no class 'A'"),
        ("class A: pass", "A must be a subclass of rctvrp.Search"),
        (HEAD, "A lacks advance and report"),
    ],
)
def test_a_file_that_gives_no_method_is_bad_input(write, source, message):
    with pytest.raises(InputError, match=message):
        solve(vault(110), algorithm=f"{write(source, 'mine.py')}:A")


def test_an_error_in_a_method_shows_its_line(write):
    with pytest.raises(SearchError, match=r'(?s)methods.py", line \d+.*ZeroDivisionError'):
        solve(vault(110), algorithm=f"{METHODS}:Raises", workers=1)
    source = HEAD + "  def advance(self, budget): pass\n  def report(self): return Report()"
    with pytest.raises(SearchError, match="advance must return the number of iterations"):
        solve(vault(110), algorithm=f"{write(source, 'mine.py')}:A", iterations=1, workers=1)


@pytest.mark.parametrize("algorithm", [PAIRS, "hybrid", "ant-lns", "p-cwg"], ids=lambda a: a[-7:])
def test_a_successor_carries_on_exactly_from_a_checkpoint(tmp_path, algorithm):
    problem = read(loose_file(tmp_path, stops=30), risk_threshold=1e5)
    [spec] = combine(None, algorithm=algorithm, iterations=20, workers=1).specs()
    first, successor = Worker(), Worker()
    for worker in (first, successor):
        worker.assign(spec, problem)
        worker.next_checkpoint = 0
    halfway, rest = first.epoch(EpochRequest(0, 99, 10)), EpochRequest(0, 99, 20)
    expected, taken = first.epoch(rest), successor.take_over(halfway.checkpoint, halfway, [rest])
    assert pickle.loads(halfway.checkpoint)[0] == 10
    assert (taken.report, taken.summary.iterations) == (expected.report, 20)
