"""Gantt charts: a row per machine, time from left to right, and a bar for each operation.

`plot_gantt` draws on one matplotlib Axes. `page` lays out the larger chart of `--gantt`.
"""

from typing import TYPE_CHECKING

from noidle import checks
from noidle.schedule import Schedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_gantt(schedule: Schedule, ax: "Axes | None" = None) -> "Axes":
    """Draw a schedule as a Gantt chart.

    A job keeps its colour on all machines, and its bars carry its name if that fits. Jobs without
    names are numbered from 0, as in `Result.order`. If machines may not stand idle, each machine's
    blocking job (see `Schedule.blocking_jobs`) is dark red. Above 2,000 jobs or 20,000 operations,
    a bar stands for many consecutive jobs, and its shade for their mean processing time.

    Parameters
    ----------
    schedule : Schedule
        From `evaluate`, or the `schedule` of a `Result`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure of a suitable size.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on. `ax.figure.savefig("plan.pdf")` saves the chart.

    Raises
    ------
    InputError
        If `schedule` is not a `Schedule`, or `ax` not a single Axes.

    Examples
    --------
    >>> import noidle
    >>> instance = noidle.Instance([[4, 4, 4], [6, 1, 3]], job_names=["A", "B", "C"])
    >>> ax = noidle.plot_gantt(noidle.evaluate(instance, [2, 0, 1]))
    >>> _ = ax.set_title("Monday")
    """
    from matplotlib.axes import Axes  # matplotlib takes a while to load

    from noidle.gantt.page import draw_on_one_axes

    checks.of_type("schedule", schedule, Schedule)
    return draw_on_one_axes(schedule, None if ax is None else checks.of_type("ax", ax, Axes))
