"""What runs inside a Dask worker: each of its threads supervises runs, as on this machine."""

import json
import threading
from functools import cache
from typing import Any

from distributed import get_worker

from noidle import __version__
from noidle.for_runner import free_memory, solver_fingerprint
from noidle_lab.algorithms.digests import parsed_patiently
from noidle_lab.execution.dependencies import look_afresh
from noidle_lab.execution.executor import memory_share
from noidle_lab.execution.supervisor import Supervisor
from noidle_lab.planning.tasks import Task
from noidle_lab.storage.provenance import describe_machine
from noidle_lab.storage.store import Stored

_IDLE_SECONDS = 3  # a Dask worker outlives the campaign, and must not keep its processes

_idle: dict[Supervisor, tuple[str, threading.Timer]] = {}
_idle_lock = threading.Lock()


def introduce(dask_worker: Any) -> tuple[str, str, int, str]:
    """The version and fingerprint of noidle here, the bytes that a run may use, and a name."""
    look_afresh()
    fingerprint = parsed_patiently(solver_fingerprint)
    return __version__, fingerprint, _memory_per_run(dask_worker), str(dask_worker.name)


def perform(task: Task, campaign: str, cluster_workers: int) -> Stored:
    """`campaign` keeps calls apart: a user's files may change between two."""
    worker = get_worker()
    key = worker.get_current_task()

    def cancelled() -> bool:
        state = worker.state.tasks.get(key)
        shutting_down = worker.status.name in ("closing", "closed")
        return shutting_down or state is None or state.state == "cancelled"

    supervisor = _take_idle(campaign) or Supervisor()
    answer, loaded, _ = supervisor.run(task, _memory_per_run(worker), cancelled)
    timer = threading.Timer(_IDLE_SECONDS, _retire, [supervisor])
    timer.daemon = True
    with _idle_lock:
        _idle[supervisor] = campaign, timer
    timer.start()
    machine = json.dumps(_machine() | {"workers": cluster_workers})
    return Stored(answer, task.algorithm.version_text, machine, loaded)


def _take_idle(campaign: str) -> Supervisor | None:
    with _idle_lock:
        supervisor = next((each for each in _idle if _idle[each][0] == campaign), None)
        if supervisor:
            _idle.pop(supervisor)[1].cancel()
        return supervisor


def _retire(supervisor: Supervisor) -> None:
    with _idle_lock:
        if _idle.pop(supervisor, None):
            supervisor.close()


@cache
def _machine() -> dict[str, Any]:
    return describe_machine()


@cache
def _memory_per_run(worker: Any) -> int:
    allowed = min(worker.memory_manager.memory_limit or free_memory(), free_memory())
    return memory_share(allowed, worker.state.nthreads)
