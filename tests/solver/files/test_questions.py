"""No file is read by a guess: what is doubtful is asked about, and what is certain is read."""

import io
import itertools
import json

import numpy as np
import openpyxl
import pytest

import noidle

TIMES = [[7, 3, 6, 5], [4, 9, 2, 8]]
MATRIX = "4 2\n7 3 6 5\n4 9 2 8\n"
PAIRS = (
    "4 3\n" + "\t0\t9\t1\t2\t2\t8\n\t0\t3\t1\t11\t2\t2\n\t0\t7\t1\t1\t2\t12\n\t0\t2\t1\t6\t2\t3\n"
)


def table(header, last=(40, 25, 31, 18)):
    rows = zip(("P1", "P2", "P3", "P4"), *TIMES, last, strict=True)
    return [["Job", *header.split(",")], *map(list, rows)]


def as_csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def as_workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def optimum(instance, no_idle=True):
    instance = noidle.Instance(instance.times, no_idle)
    orders = itertools.permutations(range(instance.n))
    return min(noidle.evaluate(instance, order).objective for order in orders)


ODD = [
    *(f"Cut,Weld,{x}" for x in ("DueDate", "due_date", "DUEDATE", "dueTime", "Due1", "dd", "d")),
    *(
        f"Cut,Weld,{x}"
        for x in ("Liefertermin", "Échéance", "FechaEntrega", "Срок", "納期", "Peso")
    ),
    *("M1,M2,X", "M1,M2,D", "1,2,X", "M1,M2,M3_due", "Cut,Weld,Machine"),
    *("Maszyna 1,Maszyna 2,X", "Tezgah1,Tezgah2,X", "工序一,工序二,X"),
    *("Machine A,Machine B,X", "Stroj I,Stroj II,X", "MA,MB,XY", "1. Saw,2. Drill,X"),
    *("Cut (min),Weld (min),X", "Cut [godz],Weld [godz],X", "CutTime,QCTime,X", "t_cut,t_weld,X"),
    *("First machine,Second machine,X", "a,b,d", "M\u0661,M\u0662,X"),
]


@pytest.mark.parametrize("header", ODD)
def test_a_column_that_may_be_no_machine_is_asked_about(read, refusal, header):
    text = as_csv(table(header))
    message = refusal(text)
    assert "may not be a machine; give --columns 2,3 (" in message
    assert "--columns 2,3,4 (" in message
    (instance,) = read(text, columns=[2, 3])
    assert (optimum(instance), optimum(instance, False)) == (74, 74)


@pytest.mark.parametrize("header", ["Cut,Weld,DueDate", "Tezgah1,Tezgah2,X", "M1,M2,X"])
def test_so_is_a_row_in_a_table_with_a_row_per_machine(read, refusal, header):
    text, machines = as_csv(zip(*table(header), strict=True)), header.split(",")[:2]
    assert f"--columns {','.join(machines)} " in refusal(text, rows="machines")
    assert read(text, rows="machines", columns=machines)[0].times.tolist() == TIMES


@pytest.mark.parametrize(
    "text",
    [
        "M1,7,3\nM2,4,9\nDue,40,25\n",
        "Maszyna 1,7,3,6\nMaszyna 2,4,9,2\n",
        "Machine/Job,1,2,3\nM1,7,3,6\nM2,4,9,2\n",
        "Job,1,2,3\nMachine 1,7,3,6\nMachine 2,4,9,2\n",
        "Job,A,B,C\nM1,7,3,6\nM2,4,9,2\n",
    ],
)
def test_labels_of_machines_are_not_taken_for_jobs(refusal, text):
    assert "--rows machines" in refusal(text)


@pytest.mark.parametrize(
    "header",
    [
        *("Turning,Milling,EndMill", "Rough turning,Finish turning,Grinding", "A,B,C", "X,Y,Z"),
        *("Terminal,Weighing,Solution treatment", "Lathe 200,Lathe 300,Mill", "M1,Machine 2,M3"),
    ],
)
def test_machines_with_names_of_their_own_are_read(read, caplog, header):
    assert read(as_csv(table(header, (3, 1, 4, 1))))[0].m == 3
    assert not caplog.text


def test_a_heading_that_lacks_the_word_for_machine_is_asked_about(refusal):
    text = "Job,Sawing machine,Milling machine,Drilling machine,X\nA,1,2,3,9\nB,4,5,6,7\n"
    assert "--columns 2,3,4 (" in refusal(text)


@pytest.mark.parametrize("key", ["r", "freigabe"])
def test_dates_that_happen_to_look_like_an_order_are_not_dropped(refusal, key):
    message = refusal(json.dumps({"times": TIMES, key: [2, 0, 3, 1]}), "a.json")
    assert f"the key {key!r} on line 1 are no processing times" in message


def test_an_unknown_word_over_numbers_like_due_dates_is_noted(read, caplog):
    assert read(as_csv(table("Cut,Weld,Määräaika")))[0].m == 3
    assert "as due dates do; give --columns 2,3 " in caplog.text


@pytest.mark.parametrize("heading", ["ReleaseDate", "release_date", "RELEASETIME", "readyTime"])
def test_release_dates_in_any_spelling(refusal, heading):
    rows = table(f"Cut,Weld,{heading}", (0, 6, 3, 11))
    assert "with release dates" in refusal(as_csv(rows))
    assert "with release dates" in refusal(as_workbook(Jobs=rows), "a.xlsx")
    assert "with release dates" in refusal(as_csv(zip(*rows, strict=True)), rows="machines")
    assert "with release dates" in refusal(json.dumps({"times": TIMES, heading: [0, 6]}), "a.json")


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("10\n4\n2\n7\n3\n6\n5\n4\n9\n2\n8\n", "--columns 1 "),
        ("INS,VAL\nshop01,1412\nshop02,1377\nshop03,1590\n", "--columns 2 "),
        ("shop01,1412\nshop02,1377\n", "--columns 2 "),
        ("Name,Wert\nshop01,1412\nshop02,1377\n", "--columns 2 "),
        ("Instance,NEH,IG\nshop01,1412,1400\nshop02,1377,1370\n", "--columns 2,3 "),
        ("1412,1377,1590\n", "--rows jobs "),
        (as_csv(table("M1,M2,M3")) + "Setup,2,3,1\n", "--totals "),
    ],
)
def test_a_reading_that_makes_no_sense_is_a_question(refusal, text, flag):
    assert flag in refusal(text)


@pytest.mark.parametrize("text", ["Job,M1\nA,5\nB,7\n", "Job,Time\nA,5\nB,7\n", "2 1\n5 7\n"])
def test_one_machine_where_the_file_says_so(read, text):
    assert read(text, "a.txt")[0].times.tolist() == [[5, 7]]


JOB_ROWS, SQUARE = "5 2\n2 9\n6 3\n5 7\n8 4\n3 3\n", "3 3\n5 8 19\n2 7 16\n3 12 4\n"


def test_a_square_instance_follows_the_others(read, refusal):
    found = read(f"case_1:\n{JOB_ROWS}\ncase_2:\n{SQUARE}\n", "a.txt")
    assert [(optimum(i), optimum(i, False)) for i in found] == [(93, 93), (102, 102)]
    assert read(f"run 1\n{JOB_ROWS}run 2\n{SQUARE}", "a.txt") == found
    assert read(SQUARE + JOB_ROWS, "a.txt", instance=1)[0].times[0].tolist() == [5, 2, 3]
    assert read(SQUARE + MATRIX, "a.txt")[0].times[0].tolist() == [5, 8, 19]
    assert "--rows" in refusal(JOB_ROWS + MATRIX + SQUARE, "a.txt", instance=3)
    worded = "Jobs: 4\nMachines: 2\n7 3 6 5\n4 9 2 8\nJobs: 2\nMachines: 2\n1 2\n3 4\n"
    assert read(worded, "a.txt")[1].times.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("words", [("makespan", "sequence"), ("Dauer", "Reihenfolge"), ("", "")])
def test_answers_between_instances(read, caplog, words):
    value, order = words
    text = f"run 1\n4 2\n5 2 7 3\n4 8 1 6\n\n{value}\n21\n{order}\n4 2 1 3\n\n"
    text += f"run 2\n4 2\n3 9 2 5\n6 1 7 4\n\n{value}\n20\n"
    assert list(map(optimum, read(text, "a.txt"))) == [63, 61]


@pytest.mark.parametrize("between", ["best:\n93\n", "Makespan: 93\n"])
def test_no_instance_is_lost_among_answers(read, between):
    text = "4 3\n" + "9 8 7\n" * 4 + between + JOB_ROWS
    assert [instance.n for instance in read(text, "a.txt")] == [4, 5]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", f"{PAIRS}\nNo-idle machines\n0 1 0\n"),
        ("a.txt", f"{PAIRS}No-idle machines: 1 3\n"),
        ("a.csv", "Job,Cut,Weld\nShaft,7,4\nGear,3,9\nNo-idle,0,1\n"),
        ("a.txt", PAIRS.replace("\n", "\nNoIdle\n1 0 0\n", 1)),
        ("a.json", json.dumps({"times": TIMES, "no_idle": [True, False]})),
        ("a.yaml", f"times: {TIMES}\nnoIdleMachines: [0, 1]"),
    ],
)
def test_a_mixed_no_idle_flowshop_is_refused(refusal, name, text):
    assert "a mixed no-idle flowshop" in refusal(text, name)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *(("a.txt", MATRIX + tail) for tail in ("\n0 6 3 11\n", "0 1\n", "3\n", "Rüsten\n2 3\n")),
        *(("a.txt", MATRIX + tail) for tail in ("No-idle machines: 2\n", "Setup time: 5\n")),
        ("a.txt", MATRIX.replace("4 2", "4 2 3")),
        ("a.txt", MATRIX.replace("4 2", "4 2\nVariant\n3")),
        ("a.csv", "Setup time,5\nJob,M1,M2\nA,7,4\nB,3,9\nC,6,2\nD,5,8\n"),
        ("a.csv", as_csv(table("M1,M2,Release", ["2024-05-0" + day for day in "1234"]))),
        ("a.json", json.dumps({"times": TIMES, "r": [0, 6, 3, 11]})),
        ("a.yaml", f"times: {TIMES}\nblocking: true"),
        pytest.param("a.xlsx", as_workbook(Jobs=[*zip(*TIMES, strict=True)], Setups=TIMES), id="x"),
    ],
)
def test_numbers_that_may_change_the_problem_are_asked_about(read, refusal, name, content):
    message = refusal(content, name)
    assert "--ignore-extra" in message
    assert "does not solve" not in message
    assert [i.times.tolist() for i in read(content, name, ignore_extra=True)] == [TIMES]


@pytest.mark.parametrize(
    "tail",
    ["No-idle optimum\n74\n", "No-idle machines\n1 1\n", "Setup time: 0\n", "Factories: 1\n"],
)
def test_words_alone_do_not_make_another_problem(read, tail):
    assert read(MATRIX + tail, "a.txt")[0].times.tolist() == TIMES


def test_harmless_keys_are_left_out(read):
    keys = {"seed": 7, "dueDates": [9, 9, 8, 7], "order": [3, 0, 1, 2], "tags": ["x"], "meta": {}}
    assert read(json.dumps({"times": TIMES} | keys), "a.json")[0].times.tolist() == TIMES


def test_a_note_is_said_once(read, caplog):
    read(f"{MATRIX}Best\n74\n" * 30, "a.txt")
    (note,) = caplog.messages
    assert note.endswith("left out line 5 ('Best'), after the times (likewise in 29 more places)")


@pytest.mark.parametrize(
    "options",
    [
        *({name: [False]} for name in ("no_idle", "totals", "ignore_extra", "instance", "rows")),
        *({name: "false"} for name in ("no_idle", "totals")),
        *({name: True} for name in ("scale", "first_line", "instance", "encoding", "columns")),
        {"no_idle": np.array([False, False])},
        {"no_idle": None},
    ],
    ids=str,
)
def test_an_argument_of_the_wrong_kind_is_refused(read, options):
    with pytest.raises(noidle.InputError, match=f"{next(iter(options))} must be"):
        read(MATRIX, "a.txt", **options)


def test_numpys_values_are_of_the_right_kind(read):
    options = {"no_idle": np.False_, "scale": np.int64(2), "columns": np.array([2, 1])}
    assert read("1,5\n7,3\n", **options) == [noidle.Instance([[10, 6], [2, 14]], False)]
