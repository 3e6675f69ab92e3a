from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import noidle
from noidle.cli import main
from noidle.gantt import page
from noidle.gantt.strip import Chart


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: main(line.split())


def render(schedule, file_format):
    return page.render(schedule, ["heading"], file_format)


def draw(schedule):
    return page.draw_page(Chart(schedule, 1), ["heading"])


def scheduled(n, job_names=None):
    b = np.random.default_rng(n).integers(30, 60, n)
    instance = noidle.Instance([np.full(n, 44), b], job_names=job_names)
    return noidle.evaluate(instance, np.arange(n))


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize(
    ("suffix", "mark"), [("PNG", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?x")]
)
def test_formats(run, suffix, mark):
    assert run(f"evaluate --a 0 --b 0,0 --order 1,2 --gantt plan.{suffix}") == 0
    assert Path(f"plan.{suffix}").read_bytes().startswith(mark)


@pytest.mark.parametrize("n", [5, 500])
def test_every_job_is_labelled_on_every_machine_and_no_labels_touch(n):
    figure = draw(scheduled(n))
    figure.draw_without_rendering()
    for machine in (0, 1):
        rows = [[t for t in axes.texts if t.get_position()[1] == machine] for axes in figure.axes]
        assert {text.get_text() for row in rows for text in row} == set(map(str, range(1, n + 1)))
        for row in rows:
            edges = np.array([text.get_window_extent().intervalx for text in row]).ravel()
            assert (np.diff(edges) > -1).all()


@pytest.mark.parametrize("n", [5, 100_000])
def test_the_blocking_job_is_named_and_the_file_stays_small(n):
    schedule = scheduled(n)
    svg = render(schedule, "svg")
    assert f"blocking job: {schedule.blocking_jobs[1] + 1} on M2" in texts(svg)
    assert len(svg) < 100_000


@pytest.mark.filterwarnings("error::UserWarning")
def test_names_stay_text():
    names = [r"$\frac$", "<b>&", "歯車", "_x"]
    assert set(names) <= set(texts(render(scheduled(4, names), "svg")))
    assert render(scheduled(4, names), "png").startswith(b"\x89PNG")


def test_machines_are_named_as_in_the_file(run):
    Path("shop.csv").write_text("Job,Turning,$Milling$\nA,6,5\nB,4,1\n")
    assert run("evaluate shop.csv --order A,B --gantt plan.svg") == 0
    shown = texts(Path("plan.svg").read_bytes())
    assert {"Turning", "$Milling$", "blocking job: A on $Milling$"} <= set(shown)
    assert "M1" not in shown


def test_thousands_of_jobs_show_where_the_long_ones_are_and_how_many_wait():
    b = np.repeat([30, 10], 2500)
    schedule = noidle.evaluate(noidle.Instance([np.full(5000, 20), b]), np.arange(5000))
    groups, queues, close_up = draw(schedule).axes
    assert groups.collections[0].get_array().tolist() == [20] * 50 + [30] * 25 + [10] * 25
    assert queues.lines[0].get_ydata().max() == pytest.approx(1250, abs=10)
    assert "1" in {text.get_text() for text in close_up.texts}


@pytest.mark.parametrize(("shape", "time"), [((1, 3000), 1), ((2, 3000), 0), ((400, 60), 1)])
def test_overviews_of_odd_instances(shape, time):
    schedule = noidle.evaluate(noidle.Instance(np.full(shape, time), False), np.arange(shape[1]))
    assert any("The whole schedule" in text for text in texts(render(schedule, "svg")))


def test_plot_gantt_draws_each_operation_where_it_runs_on_the_given_axes():
    schedule = scheduled(4, [r"$\frac$", "b", "c", "d"])
    other, axes = Figure(figsize=(12, 3)).subplots(2)
    assert noidle.plot_gantt(schedule, ax=axes) is axes and not other.collections
    axes.figure.draw_without_rendering()
    boxes = [path.get_extents() for bars in axes.collections for path in bars.get_paths()]
    drawn = {(round(box.intervaly.mean()), box.x0, box.x1) for box in boxes}
    assert drawn == set(schedule.to_frame().drop(columns="job").itertuples(index=False, name=None))
    assert [text.get_text() for text in axes.texts] == 2 * list(schedule.instance.job_names)


@pytest.mark.parametrize("n", [1, 100_000])
def test_plot_gantt_makes_a_figure_if_it_gets_none(n):
    axes = noidle.plot_gantt(scheduled(n))
    assert axes.figure is pyplot.gcf() and 0 < len(axes.collections[0].get_paths()) <= 120
    pyplot.close(axes.figure)
