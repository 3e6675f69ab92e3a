import datetime
import io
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
        ("=1+1", "missing"),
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
