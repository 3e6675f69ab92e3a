"""The Gantt chart. A long schedule is folded into strips, like the lines of a page."""

from noidle.cli.gantt.chart import render

__all__ = ["render"]
