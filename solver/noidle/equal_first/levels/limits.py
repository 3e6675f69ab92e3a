"""Giving one stage of a method only a part of the time."""

from collections.abc import Iterator
from contextlib import contextmanager

from noidle.context import Context
from noidle.result import Status


@contextmanager
def for_at_most(seconds: float, context: Context) -> Iterator[None]:
    """Move the time limit nearer for a while. Ctrl-C still stops everything."""
    limit = context.time_limit
    context.time_limit = min(limit, context.elapsed + seconds)
    try:
        yield
    finally:
        context.time_limit = limit
        if context.stopped_by is Status.TIME_LIMIT:
            context.stopped_by = None
