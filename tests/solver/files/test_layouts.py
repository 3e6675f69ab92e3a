"""The layouts of public instance files: read, or refused by their name."""

import itertools

import pytest

import noidle

TIMES = [[5, 7, 4], [8, 3, 6]]
MACHINES, JOBS, PAIRS = "5 7 4\n8 3 6\n", "5 8\n7 3\n4 6\n", "0 5 1 8\n0 7 1 3\n0 4 1 6\n"
DUE_DATES = "Due dates\n20\n14\n25\n"
SQUARE = "4 7 2\n5 1 9\n8 3 6\n"
ROUTES = "1 3 2\n2 1 3\n3 2 1\n"


def optima(instances):
    """Without idle time and with it, by enumeration."""
    return [
        tuple(
            min(
                noidle.evaluate(noidle.Instance(instance.times, no_idle), order).objective
                for order in itertools.permutations(range(instance.n))
            )
            for no_idle in (True, False)
        )
        for instance in instances
    ]


@pytest.mark.parametrize(
    ("text", "options", "values", "remark"),
    [
        ("3 3\n9 1 1\n8 2 7\n6 5 3\n", {"rows": "jobs"}, [(82, 62)], ""),
        (f"3 2\n{PAIRS}{DUE_DATES}", {}, [(49, 48)], "left out lines 6 to 8 ('Due dates')"),
        ("2\n4\n5 7 4 9\n8 3 6 2\n", {}, [(80, 75)], "each row was read as a machine"),
        ("2\n4\n5 7 4 9\n8 3 6 2\n2\n4\n1 7 3 2\n8 5 6 9\n", {}, [(80, 75), (72, 72)], "--rows"),
        (
            "first:\n4 3\n5 8 2\n7 3 9\n4 6 1\n2 2 8\n\nbest:\n33\n\n"
            "second:\n4 3\n1 8 2\n7 5 9\n3 6 1\n2 9 8\n",
            {},
            [(89, 78), (100, 93)],
            "left out line 9 ('best:')",
        ),
        (
            "14 9 2\n6 1 8\n\n7 3 5\n22 8 4\n\n5 5 1\n7 9 6\n",
            {"rows": "machines", "blocks": "split"},
            [(70, 53), (63, 63), (44, 44)],
            "",
        ),
        (
            "4 9 2 7 5\n6 1 8 3 2\n\n7 3 5 9 1\n2 8 4 6 6\n",
            {"rows": "machines", "blocks": "split"},
            [(100, 89), (89, 88)],
            "",
        ),
    ],
)
def test_optima(read, caplog, text, options, values, remark):
    assert optima(read(text, "case.txt", **options)) == values
    assert remark in caplog.text if remark else not caplog.text


BODIES = [
    f"3 2\n{MACHINES}",
    f"3 2\n{PAIRS}",
    f"2 3\n{PAIRS}",
    "3 2\n5 0 8 1\n7 0 3 1\n4 0 6 1\n",
    "3 2\n1 5 8\n2 7 3\n3 4 6\n",
    "3 2\nJ1 5 8\nJ2 7 3\nJ3 4 6\n",
    f"3 2 12345 26\n{MACHINES}",
    f"3 2\n12345\n{MACHINES}",
    f"3\n2\n{MACHINES}",
    f"3\n2\n{PAIRS}",
    f"3\n2\n{JOBS}",
    f"2\n3\n{JOBS}",
    f"Machines:\n2\nJobs:\n3\nTimes:\n{MACHINES}",
    f"Jobs: 3\nMachines: 2\n{JOBS}",
    f"m = 2\nn = 3\n{MACHINES}",
    f"3 jobs, 2 machines\n{MACHINES}",
    f"jobs machines\n3 2\nTimes\n{JOBS}Machines\n1 2\n1 2\n1 2\n",
]
TAILS = [
    "",
    DUE_DATES,
    "Due dates\n20 14 25\n",
    "Due dates: 20 14 25\n",
    "Reldue\n-1 20 -1 1\n-1 14 -1 2\n-1 25 -1 3\n",
    "due weight\n20 1\n14 2\n25 3\n",
    "\nOptimum\n26\nSequence\n3 1 2\n",
    "Release dates\n0\n0\n0\n",
    "26\n",
    "Reihenfolge\n3 1 2\nDauer\n26\n",
]


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("count", [1, 3])
def test_any_layout_with_anything_harmless_after_it(read, caplog, body, count):
    for tail in TAILS:
        caplog.clear()
        found = read((body + tail) * count, "case.txt")
        assert [instance.times.tolist() for instance in found] == [TIMES] * count, body + tail
        assert ("after the times" in caplog.text) == bool(tail)


@pytest.mark.parametrize("text", [f"3 2\n{MACHINES}", f"3\n2\n{JOBS}", f"3 2\n{PAIRS}{DUE_DATES}"])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_benchmark_file_with_other_separators(read, text, separator):
    assert read(text.replace(" ", separator))[0].times.tolist() == TIMES


@pytest.mark.parametrize(
    ("name", "text", "remark"),
    [
        ("i.txt", f"3 3\n{SQUARE}", "read as a machine; give --rows jobs"),
        ("i.txt", f"2 3\n{JOBS}", "read as a machine; give --rows jobs"),
        ("i.txt", SQUARE, "read as a job; give --rows machines"),
        ("i.json", '{"times": [[1, 2], [3, 4]]}', "read as a machine; give --rows jobs"),
        ("i.yaml", "times: [[5, 8], [7, 3], [4, 6]]", "read as a machine; give --rows jobs"),
        ("i.csv", "3,2\n5,8\n7,3\n4,6\n", "read as a job; give --format benchmark"),
        ("i.txt", f"{JOBS}\n20 14\n", "read as one instance; give --blocks split"),
        ("i.txt", f"{JOBS}\n1 9\n9 2\n", "read as one instance; give --blocks split"),
    ],
)
def test_a_second_reading_is_named(read, caplog, name, text, remark):
    read(text, name)
    assert remark in caplog.text


def test_taillards_heading_settles_a_square_matrix(read, caplog):
    text = f"number of jobs, number of machines, seed :\n3 3 7\nprocessing times :\n{SQUARE}"
    assert read(text, "case.txt")[0].times[0].tolist() == [4, 7, 2]
    assert not caplog.text


def test_blocks_are_asked_about_unless_names_join_them(read, refusal):
    assert "--blocks split" in refusal(f"{MACHINES}\n{MACHINES}", "case.txt")
    assert read(f"{MACHINES}\n{MACHINES}", "case.txt", blocks="join")[0].n == 4
    week = "Job,Cut,Drill\nA,5,8\nB,7,3\n\n"
    assert read(f"{week}C,4,6\nD,1,1\n")[0].n == 4
    assert "--blocks split" in refusal(week * 2)
    assert [instance.n for instance in read(week * 2, blocks="split")] == [2, 2]


@pytest.mark.parametrize(
    "text",
    [
        f"{MACHINES}---\n{MACHINES}",
        f"Instance 1\n{MACHINES}Instance 2\n{MACHINES}",
        f"Instance 1\n{MACHINES}\nInstance 2\n{MACHINES}",
    ],
)
def test_rules_and_titles_part_blocks_too(read, refusal, text):
    assert "--blocks split" in refusal(text, "case.txt")
    found = read(text, "case.txt", blocks="split", rows="machines")
    assert [instance.times.tolist() for instance in found] == [TIMES] * 2


def test_a_size_line_as_wide_as_the_times(read):
    found = read(f"3 2 12345\n{MACHINES}{DUE_DATES}" * 2, "case.txt")
    assert [instance.times.tolist() for instance in found] == [TIMES] * 2


def test_due_dates_below_a_matrix_with_no_size(read, caplog):
    assert read(JOBS + DUE_DATES, "case.txt")[0].times.tolist() == TIMES
    assert "left out lines 4 to 7" in caplog.text


OTHERS = {
    "a job shop": [
        f"3 3\nTimes\n{SQUARE}Machines\n{ROUTES}",
        f"jobs machines seeds bounds\n3 3 111 222 30 20\nTimes\n{SQUARE}Machines\n{ROUTES}",
        f"3 3\nMachines\n{ROUTES}Times:\n{SQUARE}",
        f"3 3\n{SQUARE}{ROUTES}",
        f"3\n3\n{SQUARE}\n{ROUTES}",
        f"3 2\n{JOBS}1 2\n2 1\n1 2\n",
        f"{SQUARE}\n{ROUTES}",
        f"Times\n{SQUARE}Machines\n{ROUTES}",
        "3 2\n0 5 1 8\n1 7 0 3\n0 4 1 6\n",
        "0 5 1 8\n1 7 0 3\n0 4 1 6\n",
        "Job Machine Time\nA 1 5\nA 2 8\nB 2 7\nB 1 3\n",
        "Job Route t1 t2\nA 1-2 5 8\nB 2-1 7 3\n",
        "3 2\n2 0 5 1 8\n2 1 7 0 3\n2 0 4 1 6\n",
        '{"times": [[5, 8], [7, 3]], "machines": [[0, 1], [1, 0]]}',
    ],
    "a flexible job shop": ["2 2 1.5\n2 2 1 5 2 6 1 2 3\n1 1 1 4\n"],
    "a distributed flowshop": [
        f"3 2\n2\n{PAIRS}",
        f"3 2\n2\n{PAIRS}{DUE_DATES}",
        f"3 2\n2\n{JOBS}",
        f"3 2 2\n{PAIRS}",
        f"3\n2\n4\n{MACHINES}",
        f"3 2\nFactories: 12\n{PAIRS}",
        f"Jobs: 3\nMachines: 2\nFactories: 2\n{MACHINES}",
        '{"times": [[5, 7], [8, 3]], "n_factories": 2}',
    ],
    "a hybrid flowshop": [f"3 2\n2 3\n{MACHINES}"],
    "a flowshop with setup times": [f"3 2\n{PAIRS}SSD\nM0\n{SQUARE}M1\n{SQUARE}"],
    "a flowshop with release dates": [
        f"3 2\n{PAIRS}Release dates\n0\n4\n9\n",
        f"{JOBS}Release dates\n0\n4\n9\n",
        "Job M1 M2 Release\nA 5 8 0\nB 7 3 4\n",
        '{"a": 4, "b": [1, 2], "release_dates": [0, 9]}',
    ],
    "the layout is unknown": [
        "3\n2\n12345\n0\n40\n5 8\n1\n35\n7 3\n2\n50\n4 6\n",
        "numberOfJobs=3\nnumberOfMachines=2\nline1=5,7,4\nline2=8,3,6\n",
        "line1=5,7,4\nline2=8,3,6\n",
        "J1: 5, 8, 2\nJ2: 7, 3, 9\n",
        "param p:\n  1 2 3 :=\n1 5 8 2\n2 7 3 9\n3 4 6 1;\n",
        "p = [[5, 8, 2],\n[7, 3, 9],\n[4, 6, 1]];\n",
        "Job Machine Time\nA 1 5\nA 2 8\nB 1 7\nB 2 3\n",
        f"3 2\n{PAIRS}{SQUARE}{SQUARE}",
        "[JOBS=3]\n[MACHINES=2]\n[PT=5,7,4;8,3,6]\n",
        "3 2 5 7 4 8 3 6\n",
        "3 2\n5 8 20\n7 3 14\n4 6 25\n",
        "3 2\n5 9 8 9\n7 9 3 9\n4 9 6 9\n",
        '<jobs>\n<job a="5" b="8"/>\n</jobs>\n',
    ],
}


@pytest.mark.parametrize(("what", "text"), [(w, text) for w in OTHERS for text in OTHERS[w]])
def test_what_is_not_ours_is_refused_by_name_and_with_no_hint(refusal, what, text):
    message = refusal(text, "case.txt")
    assert what in message
    assert "--" not in message.partition("case.txt")[2]


def test_the_example_for_an_unknown_layout_is_read(read, refusal):
    example = refusal("line1=5,7,4\nline2=8,3,6\n").partition(":\n")[2]
    assert read(example)[0].times.tolist() == [[5, 7], [8, 3]]
