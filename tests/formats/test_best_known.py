import pytest

from rctvrp import InputError
from rctvrp.formats.best_known import BestKnown, Reference


def test_names_levels_and_digits(write):
    rows = (
        "File;Risk level;Best known\nO/10.txt;;26.80\n\nS\\10;;2.7E+01\nX_1.5;;infeasible\nX;2;9.1"
    )
    table = BestKnown.read(write(rows))

    def find(*place):
        return table.find(place, {}, ())

    assert find("O", "10", None) == Reference(26.8, 0.005)
    assert find("S", "10", None) == Reference(27, 0.5)
    assert find("any", "X_1.5", None).cost is None
    assert find("any", "X", 2).cost == 9.1
    assert find("V", "10", None) is find("O", "10", 2) is None


def test_a_cost_counts_only_for_the_problem_that_it_is_for(write):
    table = BestKnown.read(write("name,objective,vehicles,cost\nX,,,9\nX,arrival-times,4,70"))

    def find(**changes):
        rules = {"objective": "distance", "vehicles": None} | changes
        return table.find(("", "X", None), rules, changes)

    assert (find().cost, find(objective="arrival-times", vehicles=4).cost) == (9, 70)
    assert find(objective="arrival-times", vehicles=5) is find(capacity=9) is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("file,value\na,1", "row 1: expected a column named best_known"),
        ("file,cost\n\na,nan", "row 3: a figure is not a number"),
        ("file,cost\na,", "the table has no costs"),
        ("file,cost\na,1,5", "row 2: it has more cells"),
        ("file,cost\na,1\na.txt,2", "row 3: a.txt is listed twice"),
    ],
)
def test_faults_are_named(write, content, message):
    with pytest.raises(InputError, match=message):
        BestKnown.read(write(content))
