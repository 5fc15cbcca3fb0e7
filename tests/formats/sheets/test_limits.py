"""Input past a stated limit is refused by that limit."""

import pytest

from rctvrp import InputError, read
from rctvrp.formats.roads import Roads


def rows(count, kind="stop"):
    return "id,type,x,y,cash\nD,depot,0,0,0\n" + "".join(
        f"{n},{kind},1,1,1\n" for n in range(count)
    )


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (rows(10_001), {"matrix": "roads.csv"}, "10,000 with a matrix"),
        (rows(100_001), {}, "100,000"),
        (rows(110_001), {"where": "id=1"}, "110,000 rows"),
        (rows(1000, "depot") + "S,stop,1,1,1", {}, "1,000"),
        (rows(1).replace("cash", "cash" + ",a" * 1000), {}, "1,000 columns"),
        (rows(1) + "x" * 1_000_000, {}, "1,000,000 characters"),
    ],
    ids=["a matrix", "stops", "rows", "depots", "columns", "a line"],
)
def test_a_sheet_past_a_limit(write, content, options, message):
    with pytest.raises(InputError, match=f"limit.* {message}"):
        read(write(content, "stops.csv"), **options)


def test_a_long_word_is_no_number(write):
    with pytest.raises(InputError, match="is not a number"):
        read(write(f"2\n{'1' * 200_000}x\n0 1\n0 0\n1 1"))


@pytest.mark.parametrize("error", [MemoryError(), ImportError("lib.so: failed to map segment")])
def test_too_little_memory_is_told_with_the_size(write, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(Roads, "between", fail)
    with pytest.raises(InputError, match=r"memory.* [\d,.]+ [MG]B"):
        read(write(rows(2000), "stops.csv"))
