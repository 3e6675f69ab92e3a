"""`read` gives back what `write` was given, in every format."""

import csv
import random

import pytest

import noidle
from noidle import Instance, write

ENDINGS = ["txt", "csv", "tsv", "xlsx", "json", "jsonl", "yaml"]
SHOP = Instance([[7, 3, 6], [4, 9, 2]])
NAMES = [
    *("Cut", "M1", "M2", "M4", "J1", "a", "b", "Job", "Total", "DueDate", "Release", "no", "null"),
    *(
        "x,y",
        "x;y;z",
        'say "hi"',
        "#1",
        "# x",
        "// x",
        "=1+1",
        "-",
        "歯車",
        "A (h)",
        "B (min)",
        "n/a",
    ),
]


def back(instance, path):
    write(instance, path)
    (found,) = noidle.read(path)
    return found


@pytest.mark.parametrize("ending", ENDINGS)
def test_any_shape_any_times_and_any_names_come_back(tmp_path, ending):
    draw = random.Random(ending)
    for _ in range(15 if ending == "xlsx" else 120):
        n, m, top = draw.randint(1, 6), draw.randint(1, 5), draw.choice([1, 2, 4, 99, 10**12])
        names = {"job_names": draw.sample(NAMES, n), "machine_names": draw.sample(NAMES, m)}
        names = {key: value for key, value in names.items() if draw.random() < 0.5}
        times = [[draw.randint(0, top) for _ in range(n)] for _ in range(m)]
        instance = Instance(times, draw.random() < 0.5, **names)
        found = back(instance, tmp_path / f"shop.{ending}")
        assert found == instance
        assert {key: list(getattr(found, key)) for key in names} == names


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize(
    "times",
    [
        [[1, 2, 3], [5, 9, 4], [6, 11, 7]],  # as if job numbers, and totals
        [[5, 7, 4, 16], [8, 3, 6, 17]],
        [[0, 0, 0], [5, 7, 4], [1, 1, 1], [8, 3, 6]],  # as if pairs of machine and time
        [[0, 1, 0], [50, 70, 40], [1, 0, 1], [80, 30, 60]],  # as if a job shop
        [[0, 5, 1, 8], [0, 7, 1, 3]],
    ],
)
def test_times_that_look_like_something_else(tmp_path, ending, times):
    assert back(Instance(times), tmp_path / f"shop.{ending}").times.tolist() == times


def test_plain_instances_give_plain_files(tmp_path, caplog):
    named = Instance(SHOP.times, False, job_names="ABC", machine_names=["Cut", "Weld"])
    for instance, name, text in (
        (SHOP, "a.txt", "3 2\n7 3 6\n4 9 2\n"),
        (SHOP, "a.CSV", "M1,M2\n7,4\n3,9\n6,2\n"),
        (named, "a.csv", "Job,Cut,Weld\nA,7,4\nB,3,9\nC,6,2\n# noidle: no_idle = false\n"),
    ):
        assert back(instance, tmp_path / name) == instance
        assert (tmp_path / name).read_text() == text
    assert not caplog.text


def test_a_table_survives_a_spreadsheet_and_has_no_formula(tmp_path):
    path = tmp_path / "a.csv"
    write(Instance(SHOP.times, False), path)
    path.write_text(path.read_text().replace("false", "false,"))
    assert not noidle.read(path)[0].no_idle
    write(Instance(SHOP.times, job_names=["=1+1", "x,=2", "@y"]), path)
    cells = [cell for row in csv.reader(path.read_text().splitlines()) for cell in row]
    assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_a_name_that_changes_is_said(tmp_path, caplog):
    shop = Instance(SHOP.times, name="bakery")
    assert back(shop, tmp_path / "a.yaml").name == "bakery"
    assert not caplog.text
    write(shop, tmp_path / "a.csv")
    assert "name will be read back as 'a'" in caplog.text
    write(Instance(SHOP.times, job_names=["a  b", "c", "d"]), tmp_path / "a.json")
    assert "job_names will be read back as ('a b'," in caplog.text


def test_refusals_leave_an_earlier_file_alone(tmp_path):
    write(SHOP, path := tmp_path / "a.csv")
    for arguments, cause in (
        ((SHOP, tmp_path / "a.xls"), "ending"),
        ((SHOP, tmp_path / "none" / "a.csv"), "cannot be written"),
        (([SHOP], path), "one Instance"),
        ((path, SHOP), "one Instance"),
        (
            (Instance(SHOP.times, job_names=["a", "a ", ""]), tmp_path / "b.json"),
            "could not be read back",
        ),
    ):
        with pytest.raises(noidle.InputError, match=cause):
            write(*arguments)
    assert list(tmp_path.iterdir()) == [path]
    assert noidle.read(path) == [SHOP]


def test_a_damaged_comment_is_not_passed_over(refusal):
    assert "is damaged" in refusal("M1,M2\n7,4\n# noidle: no_idle = flase\n")
