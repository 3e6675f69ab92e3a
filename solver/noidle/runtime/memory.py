"""Finds how much memory this process may still use, also inside a container or a SLURM job."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_CGROUPS = Path("/sys/fs/cgroup")


def free_memory() -> int:
    """Bytes that can be used without swapping, or being killed by a container or SLURM."""
    return max(0, min([int(psutil.virtual_memory().available), *_cgroup_headroom()]))


def _cgroup_headroom() -> Iterator[int]:
    try:
        memberships = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, group = membership.split(":", 2)
        if controllers == "":
            root, limit, usage = _CGROUPS, "memory.max", "anon"
        elif controllers == "memory":
            root, limit, usage = _CGROUPS / "memory", "memory.limit_in_bytes", "total_rss"
        else:
            continue
        own = Path(group.lstrip("/"))
        for folder in (root / path for path in (own, *own.parents)):
            with suppress(OSError, ValueError, KeyError):  # no limit at this level
                lines = (folder / "memory.stat").read_text().splitlines()
                used = dict(line.split() for line in lines)[usage]
                yield int((folder / limit).read_text()) - int(used)
