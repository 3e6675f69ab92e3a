"""Every hint works when it is followed, and none turns another problem into a flowshop."""

import ast
import itertools
import random
import re

import pytest

import noidle
from noidle.cli import arguments

HINT = re.compile(r"(--[a-z][^()']*?) \(([a-z_]+=[^()]*)\)")


def hints(message):
    """The keywords of each hint, which its flags must agree with."""
    for flags, keywords in HINT.findall(message):
        call = ast.parse(f"f({keywords})").body[0].value
        options = {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
        parsed = vars(arguments.parse(["solve", "file", *flags.split()]))
        for name, value in options.items():
            assert str(parsed[name]).replace("'", "") == str(value).replace("'", "")
        yield options


def times(draw, n, m):
    return [[draw.randint(m + 1, 99) for _ in range(m)] for _ in range(n)]


def pairs(routes, rows):
    return [[*itertools.chain(*zip(*job, strict=True))] for job in zip(routes, rows, strict=True)]


def size(draw, n, m):
    return draw.choice(
        [
            [[n, m]],
            [[n], [m]],
            [[n, m, 98765, 400, 380]],
            [["jobs", "machines"], [n, m]],
            [[f"Jobs: {n}"], [f"Machines: {m}"]],
        ]
    )


def tail(draw, n):
    dates = [["Due dates"], *times(draw, n, 1)]
    return draw.choice([[], [], dates, [[], ["best:"], [333], []]])


def flowshop(draw, n, m):
    rows = times(draw, n, m)
    named = [[f"J{job}", *row] for job, row in enumerate(rows)]
    header = [
        "Job",
        *draw.choice([[f"M{i}" for i in range(1, m + 1)], ["Cut"] * (m - 1) + ["Due"]]),
    ]
    table = draw.choice([rows, named, [header, *named], [[j, *row] for j, row in enumerate(rows)]])
    matrix = draw.choice([rows, [*map(list, zip(*rows, strict=True))], pairs([range(m)] * n, rows)])
    totals = [*rows, [*map(sum, zip(*rows, strict=True))]]
    return draw.choice([[*table, []], [*size(draw, n, m), *matrix, *tail(draw, n)], totals])


def job_shop(draw, n, m):
    first, rows = draw.randint(0, 1), times(draw, n, m)
    routes = [draw.sample(range(first, first + m), m) for _ in range(n)]
    routes[1] = routes[0][::-1]
    between = draw.choice([[[]], [["Machines"]]])
    body = draw.choice([pairs(routes, rows), [*rows, *between, *routes]])
    return [*draw.choice([size(draw, n, m), []]), *body]


def distributed(draw, n, m):
    rows, factories = times(draw, n, m), draw.randint(2, 7)
    matrix = draw.choice([rows, pairs([range(m)] * n, rows)])
    return [*draw.choice([[[n, m]], [[n], [m]]]), [factories], *matrix, *tail(draw, n)]


def saved(draw, rows):
    separator, name = draw.choice([(" ", "i.txt"), ("\t", "i.txt"), (",", "i.csv"), (" ", "i.csv")])
    return "".join(separator.join(map(str, row)) + "\n" for row in rows), name


def damaged(draw, rows):
    rows = [list(row) for row in rows]
    for _ in range(draw.randint(0, 2)):
        row = draw.choice([row for row in rows if row])
        at = draw.randrange(len(row))
        row[at : at + 1] = draw.choice([["2.5"], ["1.250"], ["0.25"], ["x"], ["-1"], [], [3, 4]])
    return draw.choice([[], [], [["Plan"]], [[len(rows)]]]) + rows


def test_every_hint_of_a_refusal_works(read):
    draw, followed = random.Random(1), set()
    for _ in range(700):
        n, m = draw.randint(2, 6), draw.randint(2, 4)
        rows = [row for _ in range(draw.randint(1, 2)) for row in flowshop(draw, n, m)]
        text, name = saved(draw, damaged(draw, rows))
        try:
            read(text, name)
        except noidle.InputError as error:
            offered = list(hints(str(error)))
            assert offered or " --" not in str(error)
            for options in offered:
                assert read(text, name, **options)
                followed |= options.keys()
    assert followed >= {
        "blocks",
        "columns",
        "decimal",
        "first_line",
        "instance",
        "rows",
        "scale",
        "totals",
    }


def test_every_hint_of_a_note_works(read, caplog):
    draw, followed = random.Random(2), set()
    for _ in range(400):
        text, name = saved(draw, flowshop(draw, draw.randint(2, 5), draw.randint(2, 4)))
        caplog.clear()
        try:
            taken = read(text, name)
        except noidle.InputError:
            continue
        for options in list(hints(caplog.text)):
            assert read(text, name, **options) != taken
            followed |= options.keys()
    assert followed >= {"columns", "format", "rows"}


@pytest.mark.parametrize(
    ("problem", "what"), [(job_shop, "a job shop"), (distributed, "a distributed flowshop")]
)
def test_another_problem_is_named_and_no_hint_leads_on(refusal, problem, what):
    draw = random.Random(3)
    for _ in range(300):
        rows = problem(draw, draw.randint(3, 8), draw.randint(2, 6))
        text, name = saved(draw, rows * (draw.randint(1, 2) if len(rows[0]) == 1 else 1))
        message = refusal(text, name)
        assert what in message, text
        assert not list(hints(message))


def test_a_hint_answers_the_next_doubt_too_or_gives_way_to_the_next_fault(refusal):
    assert "--rows machines --scale 10 " in refusal("M1,1.5,5,18\nM2,7,14,11\n")
    message = refusal("1.5,7\n5,-14\n18,11\n")
    assert "-14 is negative" in message
    assert "--scale" not in message
