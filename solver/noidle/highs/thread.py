"""Run HiGHS in a thread of its own, so that limits and Ctrl-C need not wait for it.

HiGHS polls neither in its root LP nor in its sub-MIP heuristics, which take seconds from 20 jobs
on. If it is slow to stop, we go on with what it has reported, and it ends at its next poll.
"""

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
import psutil

from noidle import highs
from noidle.context import Context
from noidle.highs import MipAnswer
from noidle.result import Status

_SECONDS_BETWEEN_POLLS = 0.05
_SECONDS_TO_STOP = 0.4


def watched_run(
    model: highspy.Highs, context: Context, on_poll: Callable[[MipAnswer], None]
) -> MipAnswer:
    """Solve until done or stopped. `on_poll` hears the state so far, in the caller's thread."""
    so_far = MipAnswer(None, -math.inf, 0)
    cancelled = threading.Event()
    final: Future[MipAnswer] = Future()

    def note_solution(event: Any) -> None:
        nonlocal so_far
        so_far = replace(so_far, values=np.array(event.data_out.mip_solution))

    def note_bound(event: Any) -> None:
        nonlocal so_far
        state = event.data_out
        so_far = MipAnswer(so_far.values, state.mip_dual_bound, max(state.mip_node_count, 0))
        if cancelled.is_set():
            event.interrupt()

    def solve(seconds: float) -> None:
        try:
            final.set_result(highs.run_mip(model, Context(seconds)))  # a context is for one thread
        except Exception as error:
            final.set_exception(error)

    model.cbMipImprovingSolution.subscribe(note_solution)
    model.cbMipInterrupt.subscribe(note_bound)
    process = psutil.Process()
    memory_before = process.memory_info().rss
    # Not a daemon: HiGHS would abort the process by calling back while Python shuts down.
    worker = threading.Thread(target=solve, args=(context.remaining,))
    worker.start()
    try:
        while not context.should_stop() and not wait([final], _SECONDS_BETWEEN_POLLS).done:
            if not context.affords(process.memory_info().rss - memory_before):
                context.stop(Status.MEMORY_LIMIT)
            on_poll(so_far)
    finally:
        cancelled.set()
        worker.join(_SECONDS_TO_STOP)
    context.should_stop()  # records a time limit that HiGHS noticed first
    return final.result() if final.done() else so_far
