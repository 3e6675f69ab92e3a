"""The connection to a Dask scheduler, and what is known of its workers."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

import distributed
from distributed.deploy.cluster import Cluster

from noidle import InputError, __version__
from noidle.for_runner import solver_fingerprint
from noidle_lab.execution import remote

CONNECT_SECONDS = 15  # a busy scheduler imports NumPy for its first client
SECONDS_FOR_WORKERS_TO_RETURN = 20  # a nanny restarts its worker in a few
_SECONDS_BETWEEN_COUNTS = 1

Scheduler = str | distributed.Client | Cluster


class Connection:
    """`threads` counts the workers' threads, and `memory` is the least that a run may use."""

    def __init__(self, scheduler: Scheduler, say: Callable[[str], None]) -> None:
        self._say = say
        self._owns_client = not isinstance(scheduler, distributed.Client)
        self._log = logging.getLogger("distributed.client")
        self._log_level = self._log.level
        self.client = _client_for(scheduler, self._log)
        line: Any = self.client.scheduler
        self.address: str = scheduler if isinstance(scheduler, str) else line.address
        self._cluster = self.client.cluster or _cluster_at(self.address)
        self.threads = self.memory = 0
        self._workers: dict[str, int] | None = None
        self._have_come: set[str] = set()
        self._counted_at = self._hopeful_at = time.monotonic()

    def count_workers(self) -> None:
        if (
            self._workers is not None
            and time.monotonic() < self._counted_at + _SECONDS_BETWEEN_COUNTS
        ):
            return
        if self.client.status != "running":
            raise self.lost()
        try:
            workers = self.client.nthreads()
            if workers and workers != self._workers:
                self.vet_workers()
        except (OSError, CancelledError):
            raise self.lost() from None
        if not workers and self._workers != {}:
            self._say(f"Waiting for workers to join {self.address}.")
        self._workers, self.threads = workers, sum(workers.values())
        self._counted_at = time.monotonic()
        if workers or self._more_may_come():
            self._hopeful_at = self._counted_at
        elif self._counted_at > self._hopeful_at + SECONDS_FOR_WORKERS_TO_RETURN:
            raise InputError(
                f"all the workers of {self.address} have ended, perhaps at their wall time, and "
                "no others are due. Stored runs are kept; run it again to continue."
            )

    def expect_new_workers(self) -> None:
        """An adaptive cluster reuses the names of the workers that it retired while idle."""
        self._have_come, self._workers = set(), None

    def vet_workers(self) -> None:
        ours, shares = (__version__, solver_fingerprint()), []
        for worker, reply in self.client.run(remote.introduce, on_error="return").items():
            if isinstance(reply, OSError):  # it has just died
                continue
            if isinstance(reply, BaseException):
                raise InputError(f"the worker at {worker} cannot load noidle: {reply!r}")
            if tuple(reply[:2]) != ours:
                raise InputError(
                    f"the worker at {worker} was refused: it has other solver code (noidle "
                    f"{reply[0]}, fingerprint {reply[1]}; here {ours[0]}, {ours[1]}). "
                    "Install the same noidle there, and restart it."
                )
            shares.append(reply[2])
            self._have_come.add(reply[3])
        self.memory = min(shares, default=0)

    def lost(self) -> InputError:
        return InputError(
            f"--scheduler {self.address}: the connection was lost. "
            "Stored runs are kept; the same command continues."
        )

    def close(self) -> None:
        if self._owns_client:
            with suppress(OSError):
                self.client.close(timeout=1)
        self._log.setLevel(self._log_level)

    def _more_may_come(self) -> bool:
        """A job in a queue is planned, and has not come. A bare scheduler has no plan."""
        if self._cluster is None or not self._have_come:
            return True
        return bool({str(name) for name in self._cluster.plan} - self._have_come)


def _client_for(scheduler: Any, log: logging.Logger) -> distributed.Client:
    if isinstance(scheduler, distributed.Client):
        if scheduler.status != "running" or scheduler.asynchronous:
            raise InputError("scheduler: the Client must be open, and not asynchronous")
        return scheduler
    if not (isinstance(scheduler, str) or hasattr(scheduler, "scheduler_address")):
        raise InputError(
            f"scheduler must be an address, a Dask Client or a cluster, not {scheduler!r}"
        )
    level = log.level
    log.setLevel(logging.CRITICAL)  # we say it briefly
    try:
        return distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError, AssertionError) as error:
        log.setLevel(level)
        cause = str(error) or "timed out"
        raise InputError(
            f"--scheduler {scheduler}: no Dask scheduler answers there ({cause})"
        ) from None


def _cluster_at(address: str) -> Any:
    """The cluster object of this process whose address was given in its place."""
    clusters = list(getattr(distributed.SpecCluster, "_instances", ()))
    return next((each for each in clusters if each.scheduler_address == address), None)
