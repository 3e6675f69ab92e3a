import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from noidle.files import workbook

ROWS = [["Job", "M1", "M2"], ["A", 12, 7], ["B", 5, 14]]
TIMES = [[12, 5], [7, 14]]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_a_sheet_as_people_lay_it_out(read):
    rows = [["Job", "M1", "M2"], ["A", 12.000000000000002, "7"], [], ["B", 5, "14,0"]]
    rows = [["Plan"], [], *([None, *row] for row in rows), [None, "Total", "=SUM(C4:C6)", 21]]
    (instance,) = read(xlsx(About=[["Words alone"]], Plan=rows), "jobs.XLSX")
    assert (instance.times.tolist(), instance.job_names) == (TIMES, ("A", "B"))


def test_each_sheet_is_an_instance_and_only_the_chosen_must_be_sound(read, refusal):
    data = xlsx(Monday=ROWS, Tuesday=[*ROWS, ["C", 3]])
    assert "Tuesday: line 4, column 3 ('M2'): the time is missing" in refusal(data, "jobs.xlsx")
    assert read(data, "jobs.xlsx", instance="monday")[0].times.tolist() == TIMES


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (1.125, "--scale 1000"),
        (datetime.date(2024, 5, 1), "not a number"),
        (datetime.time(1, 30), "not a number"),
        (True, "not a number"),
        ("=1+1", "cell C4 has a formula with no saved value"),
    ],
)
def test_cells_that_are_no_times(refusal, cell, cause):
    assert cause in refusal(xlsx(Plan=[*ROWS, ["C", 3, cell]]), "jobs.xlsx")


def test_files_that_are_no_workbooks(refusal):
    assert "not a sound .xlsx" in refusal(xlsx(Plan=ROWS)[:-200], "jobs.xlsx")
    assert "save it as .xlsx" in refusal(b"\xd0\xcf\x11\xe0" + bytes(100), "jobs.xls")


def test_limits(refusal, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_CELLS", 8)
    assert "limit of 8 cells" in refusal(xlsx(Plan=ROWS), "jobs.xlsx")
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1 << 20)
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2 << 20))
    assert "unpacks to more than" in refusal(file.getvalue(), "jobs.xlsx")


def edited(data, *changes):
    """The workbook as another program would have saved it."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            content = old.read(name).decode()
            for pattern, replacement in changes:
                content = re.sub(pattern, replacement, content)
            new.writestr(name, content)
    return file.getvalue()


FORMULAS = [["A", 3, "=B1*2", 4], ["B", 5, "=B2*2", 8], ["C", 9, "=B3*2", 1]]
NO_VALUE = r"<v ?/>|<v></v>"


@pytest.mark.parametrize(
    ("data", "cell"),
    [
        (xlsx(Plan=FORMULAS), "C1"),
        (edited(xlsx(Plan=FORMULAS), (NO_VALUE, "<v>0</v>")), "C1"),
        (xlsx(Plan=[[3, 4], ["=A1", "=B1"], [5, 6]]), "A2"),
        (xlsx(Plan=[["=1", "=2"]]), "A1"),
    ],
    ids=["a machine", "saved as 0", "a job", "all"],
)
def test_formulas_with_no_saved_value(refusal, data, cell):
    assert f"cell {cell} has a formula with no saved value" in refusal(data, "jobs.xlsx")


def test_formulas_with_a_saved_value(read):
    data = edited(xlsx(Plan=FORMULAS), (NO_VALUE, "<v>6</v>"))
    assert read(data, "jobs.xlsx")[0].times[1].tolist() == [6, 6, 6]
    calculated = edited(xlsx(Plan=FORMULAS), (NO_VALUE, "<v>0</v>"), ('fullCalcOnLoad="1"', ""))
    assert read(calculated, "jobs.xlsx")[0].times[1].tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    "duration",
    [
        datetime.timedelta(hours=3),
        datetime.timedelta(hours=27),
        datetime.datetime(1900, 1, 1, 3),
        "1 day, 3:00:00",
        "1h 30min",
    ],
)
def test_a_machine_with_durations_is_not_left_out(refusal, duration):
    rows = [["Job", "Cut", "Weld"], ["A", 3, duration], ["B", 5, duration]]
    assert "line 2, column 3 ('Weld')" in refusal(xlsx(Plan=rows), "jobs.xlsx")


def test_hidden_cells_are_read_with_a_note(read, caplog):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Plan=ROWS, Old=ROWS)))
    book["Plan"].row_dimensions[3].hidden = book["Plan"].row_dimensions[9].hidden = True
    book["Plan"].column_dimensions.group("C", "F", hidden=True)
    book["Old"].sheet_state = "hidden"
    book.save(file := io.BytesIO())
    (instance,) = read(file.getvalue(), "jobs.xlsx")
    assert instance.times.tolist() == TIMES
    assert "hidden cells were read like the rest (column C, row 3)" in caplog.text
    assert "left out the hidden sheet 'Old'" in caplog.text


def test_strict_open_xml(read):
    old = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    data = edited(xlsx(Plan=ROWS), (old, r"http://purl.oclc.org/ooxml/\1/"))
    assert read(data, "jobs.xlsx")[0].times.tolist() == TIMES


def test_a_sheet_of_routes_makes_a_job_shop(refusal):
    times = [["", "O1", "O2", "O3"], ["J1", 14, 7, 2], ["J2", 5, 11, 9]]
    routes = [["", "O1", "O2", "O3"], ["J1", 1, 3, 2], ["J2", 2, 1, 3]]
    assert "a job shop" in refusal(xlsx(Times=times, Machines=routes), "jobs.xlsx")
