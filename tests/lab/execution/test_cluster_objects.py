"""Clusters that the user's own program starts, on loopback."""

import logging
import threading

import pytest

import noidle

distributed = pytest.importorskip("distributed")
connection = pytest.importorskip("noidle_lab.execution.connection")

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
    "worker_dashboard_address": "127.0.0.1:0",
    "threads_per_worker": 1,
    "processes": False,
    "protocol": "tcp://",
    "silence_logs": logging.CRITICAL,
}
SLOW = """
    import time
    def slow(instance):
        time.sleep(0.2)
        return range(instance.n)
"""


def test_an_adaptive_cluster_gets_tasks_before_it_has_workers(lab):
    lab.define(SLOW, ["slow"], n=(4, 5))
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as cluster:
        cluster.adapt(minimum=0, maximum=1, interval="200ms")
        assert list(lab.run(scheduler=cluster)["status"]) == ["feasible"] * 2


def test_a_client_brings_its_tls_and_stays_open(lab):
    pytest.importorskip("cryptography")
    lab.define(SLOW, ["slow"])
    options = LOOPBACK | {"protocol": "tls://", "security": distributed.Security.temporary()}
    with (
        distributed.LocalCluster(n_workers=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        assert cluster.scheduler_address.startswith("tls://")
        assert list(lab.run(scheduler=client)["status"]) == ["feasible"]
        assert client.submit(abs, -1).result() == 1


@pytest.mark.parametrize("by_address", [False, True])
def test_the_call_ends_when_every_job_has_reached_its_wall_time(lab, monkeypatch, by_address):
    monkeypatch.setattr(connection, "SECONDS_FOR_WORKERS_TO_RETURN", 0.5)
    lab.define(SLOW, ["slow"], n=range(4, 100))
    with distributed.LocalCluster(n_workers=1, **LOOPBACK) as cluster:

        def wall_time():
            lab.wait_for(lambda: (lab.out / "runs.sqlite").exists() and any(lab.stored()))
            cluster.sync(cluster.workers[0].close)

        ending = threading.Thread(target=wall_time)
        ending.start()
        with pytest.raises(noidle.InputError, match="wall time"):
            lab.run(scheduler=cluster.scheduler_address if by_address else cluster)
        ending.join()
    assert 0 < sum(lab.stored()) < 96


def test_anything_else_is_refused(lab):
    lab.define(SLOW, ["slow"])
    with pytest.raises(noidle.InputError, match="an address, a Dask Client or a cluster"):
        lab.run(scheduler=8786)
