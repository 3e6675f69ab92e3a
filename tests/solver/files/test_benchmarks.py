import pytest

TIMES = [[12, 5, 18], [7, 14, 0]]
MATRIX = " 3 2\n 12 5 18\n 7 14 0\n"
PAIRS = "3  2\r\n 0 12 1 7\r\n 0 5 1 14\r\n 0 18 1 0\r\n"
TAILLARD = (
    "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    "  3  2  12345  40  38\nprocessing times :\n 12 5 18\n 7 14 0\n"
)
RULE = " " + "+" * 20 + "\n"
LIBRARY = (
    "A set of 2 instances, from\npages 12-34 (1999).\n"
    + "".join(f"{RULE}\n instance {name}\n\n{RULE} A 3x2 case\n{PAIRS}" for name in ("abC1", "x2"))
    + " +++ END OF DATA +++\n"
)


@pytest.mark.parametrize(
    "text",
    [
        MATRIX,
        MATRIX.replace(" ", "\t"),
        MATRIX.replace("12", "12,0").replace("\n", "\n\n"),
        "My instance\n" + MATRIX,
        PAIRS,
        "3 2\n1 12 2 7\n1 5 2 14\n1 18 2 0\n",
        TAILLARD,
        TAILLARD.upper(),
    ],
)
def test_layouts(read, text):
    (instance,) = read(text, "case.txt", no_idle=False)
    assert instance.times.tolist() == TIMES
    assert (instance.name, instance.no_idle) == ("case", False)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("3 3\n1 2 3\n4 5 6\n7 8 9\n", [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
        ("2 3\n1 5\n4 1\n6 1\n", [[1, 5], [4, 1], [6, 1]]),
        ("4 2\n9 2 3 4\n5 6 7 8\n", [[9, 2, 3, 4], [5, 6, 7, 8]]),
        ("4 2\n0 1 1 5\n0 2 1 6\n0 3 1 7\n0 4 1 8\n", [[1, 2, 3, 4], [5, 6, 7, 8]]),
    ],
)
def test_sizes_at_which_two_layouts_look_alike(read, text, times):
    assert read(text, "case.txt")[0].times.tolist() == times


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (LIBRARY, ["abC1", "x2"]),
        (TAILLARD * 2, ["set-1", "set-2"]),
        (MATRIX * 2, ["set-1", "set-2"]),
    ],
)
def test_one_of_several_is_chosen_by_name_or_number(read, refusal, text, names):
    assert [(i.name, i.times.tolist()) for i in read(text, "set.txt")] == [
        (n, TIMES) for n in names
    ]
    for wanted, name in ((names[0].upper(), names[0]), (2, names[1]), ("2", names[1])):
        assert [i.name for i in read(text, "set.txt", instance=wanted)] == [name]
    for wanted in (0, 3, "other"):
        assert ", ".join(names) in refusal(text, "set.txt", instance=wanted)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MATRIX.replace("3 2", "3 3"), "line 1 announces 3 jobs and 3 machines"),
        (MATRIX.replace("3 2", "4 2"), "line 2 has 3 numbers, not 4"),
        (MATRIX + "1 2 3\n", "but 3 follow, up to line 4"),
        (MATRIX.replace(" 14", ""), "line 3 has 2 numbers, not 3"),
        (MATRIX.replace("14", "l4"), "line 3, time 2: 'l4' is not a number"),
        (MATRIX.replace("14", "-14"), "line 3, time 2: the time -14 is negative"),
        ("3 2\n", "no times follow"),
        ("4 2\n0 1 1 5\n0 2 1 6\n", "4 rows of times, but 2 follow"),
        (PAIRS.replace("0 5 1 14", "1 5 0 14"), "line 3: the job visits the machines '1 0'"),
        ("2 2\n1 5 0 6\n1 7 0 8\n", "job-shop routing"),
        (TAILLARD + TAILLARD.removesuffix(" 7 14 0\n"), "case-2: line 7 announces"),
        ("99999999999 2\n1 2 3\n", "above the limit of 10,000,000"),
    ],
)
def test_faulty_files(refusal, text, cause):
    assert cause in refusal(text, "case.txt")


def test_a_matrix_is_not_transposed_unasked(read, refusal):
    text = "2 3\n12 5 18\n7 14 0\n"
    assert "--rows jobs" in refusal(text, "case.txt")
    assert read(text, "case.txt", rows="jobs")[0].times.T.tolist() == TIMES


def test_a_table_whose_first_job_looks_like_a_size(read, refusal):
    text = "2 7\n5 14\n18 11\n"
    assert "--format table" in refusal(text, "case.txt")
    assert read(text, "case.txt", format="table")[0].n == 3
