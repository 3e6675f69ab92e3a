import pytest

TIMES = [[12, 5, 18], [7, 14, 11]]
NAMED = "Job,M1,M2\nA,12,7\nB,5,14\nC,18,11\n"
BARE = "12,7\n5,14\n18,11\n"
NUMBERED = "1,12,7\n2,5,14\n3,18,11\n"


@pytest.mark.parametrize("name", ["jobs.csv", "jobs.txt"])
@pytest.mark.parametrize(
    "text",
    [
        NAMED,
        NAMED.replace(",", "\t"),
        NAMED.replace(",", "  "),
        NAMED.replace(",", " , "),
        NAMED.replace("\n", "\r"),
        NAMED.replace("\n", ",\r\n"),
        NAMED.replace("\n", "\n\n,,\n"),
        NAMED.replace("Job,M1,M2", "JOB,machine 1,MACHINE 2"),
        NAMED.replace("Job,M1,M2", "Werkstück,Sägen,Bohren"),
        NAMED.replace("Job,M1,M2", "Job,1,2"),
        NAMED.replace("Job,M1,M2", ",a,b"),
        NAMED.replace("Job,M1,M2", "M1,M2"),
        NAMED.replace("Job,M1,M2\n", ""),
        NAMED.replace("Job,M1,M2", "Plan for week 12"),
        NAMED.replace("M2\n", "M2\n,min,min\n"),
        "Plan, week 12\nExported,2024\n\n" + NAMED,
        "Job,Times,\n" + NAMED,
        "# saved by hand\n" + NAMED + "\nSource: the shop floor\n",
        "sep=;\n" + NAMED.replace(",", ";"),
        NAMED + "Total,35,32\n",
        NAMED + "TOTAL:,,\nAverage,11.7,10.7\n",
        NAMED + ",35,32\n",
        "Job;M1;M2\nA;12,0;7,00\nB;5.0;1,4e1\nC;１８;011\n",
        '"Job","M1","M2"\n"A","12,0","7"\n"B","5","14"\n"C","18","11"',
        "Job,M1,M2,Total,Notes\nA,12,7,19,\nB,5,14,19,rush\nC,18,11,29,\n",
        "No,M1,M2,Name\n1,12,7,A\n2,5,14,B\n3,18,11,C\n",
        "```\n| Job | M1 | M2 |\n|---|---|---|\n|A|12|7|\n|B|5|14|\n|C|18|11|\n```",
    ],
)
def test_a_table_with_names_reads_the_same_however_it_is_saved(read, text, name):
    (instance,) = read(text, name)
    assert instance.times.tolist() == TIMES
    assert instance.job_names == ("A", "B", "C")
    assert instance.name == "jobs"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (BARE, None),
        ("a,b\n" + BARE, None),
        ("Plan\n" + BARE + "Total,32\n", None),
        (BARE.replace(",", " "), None),
        (NUMBERED, "123"),
        (NUMBERED + ",35,32\n", "123"),
        ("2024 plan;\n" + BARE.replace(",", ";"), None),
        ("#,Cut,Drill\n" + NUMBERED, "123"),
        ("Teil,Cut,Drill\n" + NUMBERED, "123"),
        ("job,M1,M2\n7.0,12,7\n3.0,5,14\n9.0,18,11\n", "739"),
        (",0,1\n0,12,7\n1,5,14\n2,18,11\n", "012"),
    ],
)
def test_a_first_column_is_a_machine_unless_it_numbers_the_jobs(read, text, names):
    (instance,) = read(text, "jobs.txt")
    assert instance.times.tolist() == TIMES
    assert instance.job_names == (names and tuple(names))


@pytest.mark.parametrize("header", ["M1,M2,M3", "A,B,C", "Op 10,Op 20,Op 30"])
def test_a_column_headed_as_a_machine_is_one_whatever_it_holds(read, header):
    assert read(f"{header}\n{NUMBERED}")[0].times.tolist() == [[1, 2, 3], *TIMES]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    (instance,) = read(NAMED.replace("A", "Öl €").encode(encoding))
    assert (instance.times.tolist(), instance.job_names[0]) == (TIMES, "Öl €")


def test_another_code_page_gives_the_times_and_says_how_to_get_the_names(read, caplog):
    data = NAMED.replace("A", "歯車").encode("cp932")
    assert read(data)[0].times.tolist() == TIMES
    assert "--encoding" in caplog.text
    assert read(data, encoding="cp932")[0].job_names[0] == "歯車"


def test_what_is_left_out_is_said(read, caplog):
    read(NAMED)
    assert not caplog.text
    read("Weekly plan\n" + NUMBERED + "Total,35,32\n")
    for remark in ("title on line 1", "totals on line 5", "column 1 numbers the jobs"):
        assert remark in caplog.text


@pytest.mark.parametrize(
    ("text", "flag", "options"),
    [
        ("1.2,.7\n0.5,1.4\n1.8,1.1\n", "--scale 10 ", {"scale": 10}),
        ("12.000,7\n5,14\n18,11\n", "--decimal point", {"decimal": "point"}),
        ("101,12,7\n102,5,14\n103,18,11\n", "--columns 2,3", {"columns": [2, 3]}),
        ("M2,M1\n7,12\n14,5\n11,18\n", "--columns 2,1", {"columns": ["m1", "M2"]}),
        ("Cut,Drill,Due\n12,7,9\n5,14,9\n18,11,9\n", "--columns 1,2", {"columns": ["1-2"]}),
        ("Cut,Paint job\n" + BARE, "--columns", {"columns": [1, 2]}),
        ("12,7,19\n5,14,19\n18,11,29\n", "--columns 1,2 ", {"columns": [1, 2]}),
        ("0,12,1,7\n0,5,1,14\n0,18,1,11\n", "--columns 2,4", {"columns": [2, 4]}),
        (NAMED.replace("B", "A"), "--columns 2,3", {"columns": [2, 3]}),
        (",J1,J2,J3\nCut,12,5,18\nDrill,7,14,11\n", "--rows machines", {"rows": "machines"}),
        ("M1,12,5,18\nM2,7,14,11\n", "--rows machines", {"rows": "machines"}),
        ("M1,12,7\nM2,5,14\nM3,18,11\n", "--rows jobs", {"rows": "jobs"}),
        ("Plan,,\nA,12,7\nB,5,14\nC,18,11\n", "--first-line 2", {"first_line": 2}),
        ("0,1,2\n" + NUMBERED, "--first-line 2", {"first_line": 2, "columns": [2, 3]}),
        (BARE + "35,32\n", "--totals", {"totals": True}),
        (NAMED + "Total,35,99\n", "--totals", {"totals": True}),
        (NAMED.replace("C", "Sum"), "--no-totals", {"totals": False}),
    ],
)
def test_a_doubt_names_the_flag_that_settles_it(read, refusal, text, flag, options):
    assert flag in refusal(text)
    assert read(text, **options)[0].times.tolist() == TIMES


def test_thousands(read):
    assert read('a,b\n"1,250","2,000,000"\n', decimal="point")[0].times.tolist() == [
        [1250],
        [2_000_000],
    ]
    assert read("a;b\n1.250,0;1 250\n")[0].times.tolist() == [[1250], [1250]]
    assert read('Job,a\nA,900\nB,350\nTotal,"1,250"\n')[0].n == 2


@pytest.mark.parametrize("table", [NAMED, BARE, NUMBERED])
@pytest.mark.parametrize("good", ["12", "5", "11"])
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("-3", "negative"),
        ("−3", "negative"),
        ("", "missing"),
        ("n/a", "missing"),
        ("2.25", "--scale 100 "),
        ("1O", "not a number"),
        ("5²", "not a number"),
        ("1:30", "not a number"),
        ("1e13", "above the limit"),
        ("9" * 5000, "above the limit"),
        ("3,4", "cells"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_time_is_refused_with_its_line(refusal, table, good, bad, cause):
    line = table[: table.index(good)].count("\n") + 1
    message = refusal(table.replace(good, bad))
    assert f"line {line}" in message
    assert cause in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (NAMED + "D\n", "line 5 has 1 cells"),
        (NAMED + "D,,\n", "line 5, column 2 ('M1'): the time is missing"),
        (NAMED.replace("12,7", "x,y"), "line 2, column 2"),
        (NAMED.replace("12,7", "-,-"), "line 2, column 2"),
        (NAMED.replace("B", '"B').replace("C", 'C"'), "line 3: a quotation mark"),
        (NAMED + "Subtotal,35,32\nD,1,1\n", "line 5 has totals among the jobs"),
        (NAMED.replace("M1,M2", "M1 (min),M2 (h)"), "one unit"),
        (",1,2\n3,4,5\n8,9,7\n", "may not be a machine"),
        ("Job,M1,M2\n", "no processing times"),
        (" \n", "empty"),
        ("1,2\n3,\0", "line 2 has a zero byte"),
    ],
)
def test_faulty_tables(refusal, text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "options", "names"),
    [
        ("Job,Cut,Drill\nA,5,8\n", {}, ("Cut", "Drill")),
        ("Job,Cut,Drill\nA,5,8\n", {"columns": [3, 2]}, ("Drill", "Cut")),
        ("Cut,5,7\nDrill,8,3\n", {"rows": "machines"}, ("Cut", "Drill")),
        ("Job,1,2\nA,5,8\n", {}, None),
        (BARE, {}, None),
    ],
)
def test_machines_keep_their_names(read, text, options, names):
    assert read(text, **options)[0].machine_names == names
