import pytest

from rctvrp import InputError
from rctvrp.formats.best_known import BestKnown, Reference


def test_names_levels_and_digits(write):
    rows = "File;Risk level;Best known\nO/10.txt;;26.80\n\nS\\10;;27\nX_1.5;;infeasible\nX;2;9.1"
    table = BestKnown.read(write(rows))
    assert table.find("O", "10", None) == Reference(26.8, 0.005)
    assert table.find("S", "10", None) == Reference(27, 0.5)
    assert table.find("any", "X_1.5", None).cost is None
    assert table.find("any", "X", 2).cost == 9.1
    assert table.find("V", "10", None) is table.find("O", "10", 2) is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("file,value\na,1", "line 1: expected a column named best_known"),
        ("file,cost\n\na,nan", "line 3: the cost is not a number"),
        ("file,cost\na,", "the table has no costs"),
        ("file,cost\na,1,5", "line 2: 3 cells"),
        ("file,cost\na,1\na.txt,2", "line 3: a.txt is listed twice"),
    ],
)
def test_faults_are_named(write, content, message):
    with pytest.raises(InputError, match=message):
        BestKnown.read(write(content))
