from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import noidle
from noidle.cli.answer import Answer
from noidle.cli.gantt import render
from noidle.cli.gantt.chart import draw
from noidle.cli.gantt.lettering import Names


def answer(n, job_names=None):
    b = np.random.default_rng(n).integers(30, 60, n)
    instance = noidle.Instance([np.full(n, 44), b], job_names=job_names)
    return Answer(noidle.evaluate(instance, np.arange(n)), scale=1)


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize(
    ("suffix", "mark"), [("PNG", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?x")]
)
def test_formats(run, suffix, mark):
    assert run(f"evaluate --a 0 --b 0,0 --order 1,2 --gantt plan.{suffix}").code == 0
    assert Path(f"plan.{suffix}").read_bytes().startswith(mark)


@pytest.mark.parametrize("n", [5, 500])
def test_every_job_is_labelled_on_every_machine_and_no_labels_touch(n):
    chart = answer(n)
    figure = draw(chart, Names("", chart.labels, chart.machines), [])
    figure.draw_without_rendering()
    for machine in (0, 1):
        rows = [[t for t in axes.texts if t.get_position()[1] == machine] for axes in figure.axes]
        assert {text.get_text() for row in rows for text in row} == set(chart.labels)
        for row in rows:
            edges = np.array([text.get_window_extent().intervalx for text in row]).ravel()
            assert (np.diff(edges) > -1).all()


@pytest.mark.parametrize("n", [5, 100_000])
def test_the_blocking_job_is_named_and_the_file_stays_small(n):
    chart = answer(n)
    svg = render(chart, "svg")
    assert f"blocking job: {chart.schedule.blocking_jobs[1] + 1} on M2" in texts(svg)
    assert len(svg) < 100_000


@pytest.mark.filterwarnings("error::UserWarning")
def test_names_stay_text():
    names = [r"$\frac$", "<b>&", "歯車", "_x"]
    assert set(names) <= set(texts(render(answer(4, names), "svg")))
    assert render(answer(4, names), "png").startswith(b"\x89PNG")


def test_machines_are_named_as_in_the_file(run):
    Path("shop.csv").write_text("Job,Turning,$Milling$\nA,6,5\nB,4,1\n")
    assert run("evaluate shop.csv --order A,B --gantt plan.svg").code == 0
    shown = texts(Path("plan.svg").read_bytes())
    assert {"Turning", "$Milling$", "blocking job: A on $Milling$"} <= set(shown)
    assert "M1" not in shown


def test_thousands_of_jobs_show_where_the_long_ones_are_and_how_many_wait():
    b = np.repeat([30, 10], 2500)
    schedule = noidle.evaluate(noidle.Instance([np.full(5000, 20), b]), np.arange(5000))
    chart = Answer(schedule, scale=1)
    groups, queues, close_up = draw(chart, Names("", chart.labels, chart.machines), []).axes
    assert groups.collections[0].get_array().tolist() == [20] * 50 + [30] * 25 + [10] * 25
    assert queues.lines[0].get_ydata().max() == pytest.approx(1250, abs=10)
    assert "1" in {text.get_text() for text in close_up.texts}


@pytest.mark.parametrize(("shape", "time"), [((1, 3000), 1), ((2, 3000), 0), ((400, 60), 1)])
def test_overviews_of_odd_instances(shape, time):
    schedule = noidle.evaluate(noidle.Instance(np.full(shape, time), False), np.arange(shape[1]))
    assert any("The whole schedule" in text for text in texts(render(Answer(schedule, 1), "svg")))
