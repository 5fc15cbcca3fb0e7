"""A workbook is read as its spreadsheet program shows it."""

from datetime import time, timedelta
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from rctvrp import InputError, read

pytestmark = pytest.mark.filterwarnings("ignore::rctvrp.Notice")

SAMPLES = Path(__file__).with_name("workbooks")
ROWS = (
    ("id", "type", "lat", "lon", "cash", "closes", "zone"),
    ("D", "depot", 50.85, 4.35, 0, None, None),
    ("A", "stop", 50.86, 4.37, 100, time(12), "North"),
    ("B", "stop", 50.87, 4.33, 200, None, None),
    ("C", "stop", 50.84, 4.34, 300, None, "South"),
)


@pytest.fixture
def book():
    book = Workbook()
    for row in ROWS:
        book.active.append(row)
    return book


@pytest.fixture
def saved(book, tmp_path):
    """Save the workbook, with some of its XML replaced."""

    def saved(*changes):
        book.save(plain := tmp_path / "plain.xlsx")
        with ZipFile(plain) as old, ZipFile(tmp_path / "stops.xlsx", "w", ZIP_DEFLATED) as new:
            for name in old.namelist():
                content = old.read(name).decode()
                for before, after in changes:
                    content = content.replace(before, after)
                new.writestr(name, content)
        return tmp_path / "stops.xlsx"

    return saved


def test_a_flag_says_whether_hidden_rows_count(book, saved):
    book.active.row_dimensions[4].hidden = True
    with pytest.raises(InputError, match=r"row 4 is hidden.* --hidden-rows"):
        read(saved())
    assert read(saved(), hidden_rows="skip").ids == ("D", "A", "C")
    assert read(saved(), hidden_rows="include").ids == ("D", "A", "B", "C")


def test_a_merged_cell_reaches_all_its_rows(book, saved):
    book.active.merge_cells("F3:F5")
    book.active.merge_cells("G3:G4")
    problem = read(saved(), where="zone=North")
    assert (problem.ids, problem.windows[1:, 1].tolist()) == (("D", "A", "B"), [720, 720])


def test_a_merged_amount_is_a_fault(book, saved):
    book.active.merge_cells("E3:E4")
    with pytest.raises(InputError, match="row 3, column cash: this amount is merged"):
        read(saved())


def test_a_formulas_zero_is_in_doubt_only_if_it_was_never_worked_out(book, saved):
    book.active["E3"] = "=5-5"
    zero = ("<v />", "<v>0</v>"), ("<v></v>", "<v>0</v>"), ("<v/>", "<v>0</v>")
    with pytest.raises(InputError, match="formula that has not been worked out"):
        read(saved(*zero))
    assert read(saved(*zero, (' fullCalcOnLoad="1"', ""))).cash[1] == 0


def test_times_are_the_same_under_either_epoch(book, saved):
    book.epoch = CALENDAR_MAC_1904
    book.active["F4"] = timedelta(hours=26)
    assert read(saved()).windows[1:3, 1].tolist() == [720, 1560]


def test_amounts_that_are_only_shown_in_thousands_are_not_scaled_again(book, saved):
    book.active["E1"], book.active["E3"] = "Cash (€000)", 12_500
    book.active["E3"].number_format = "#,##0,"
    assert read(saved()).cash.tolist() == [0, 12_500, 200_000, 300_000]


def test_escapes_are_undone(book, saved):
    book.active["A3"] = "A_x000D_1"
    assert read(saved()).ids[1] == "A\r1"


def test_worksheets_that_fit_equally_must_be_chosen_between(book, saved):
    book.create_sheet("Help", 0).append(["id", "cash", "lat"])
    assert read(saved()).cash[1] == 100
    tuesday = book.copy_worksheet(book["Sheet"])
    tuesday.title, tuesday["E3"] = "Tuesday", 7
    with pytest.raises(
        InputError, match="Sheet, Tuesday fit equally well: choose one with --sheet"
    ):
        read(saved())
    assert read(saved(), sheet="tuesday").cash[1] == 7


def test_one_workbook_may_hold_the_stops_and_both_matrices(book, saved):
    for name, value in (("Distances", 3), ("Minutes", 7)):
        matrix = book.create_sheet(name)
        matrix.append(["", *"DABC"])
        for start in "DABC":
            matrix.append([start, *(value * (start != end) for end in "DABC")])
    problem = read(path := saved(), matrix=path, time_matrix=path)
    assert (problem.distances[1, 2], problem.travel_times[1, 2]) == (3, 7)


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_other_kinds_of_workbook(suffix):
    """Each has the rows above. The closing time is merged over A and B, and C is hidden."""
    path = SAMPLES / f"stops{suffix}"
    with pytest.raises(InputError, match="row 5 is hidden"):
        read(path)
    problem = read(path, hidden_rows="skip")
    assert (problem.cash.tolist(), problem.windows[1:, 1].tolist()) == ([0, 100, 200], [720, 720])


def test_empty_cells_far_to_the_right_are_passed_over(saved):
    assert len(read(saved(("</row>", '<c r="XFD1" s="0"/></row>'))).ids) == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (('<row r="5"', '<row r="2000000000"'), "the limit is 1,048,576"),
        (("South", "x" * 101_000_000), "over the limit of 100 MB"),
        (("<sheetData>", "<sheetData"), "damaged"),
    ],
    ids=["a far row", "a huge cell", "damage"],
)
def test_a_workbook_past_a_limit_is_refused(saved, change, message):
    with pytest.raises(InputError, match=message):
        read(saved(change))
