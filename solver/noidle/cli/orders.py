"""Reads and writes job orders as people type them: by job names, or by numbers from 1."""

import csv
import difflib
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from noidle.errors import InputError
from noidle.files.decoding import decode, read_bytes
from noidle.files.names import tidy
from noidle.files.reading import MAX_FILE_BYTES
from noidle.files.request import quoted
from noidle.instance import Instance


def labels(instance: Instance) -> Sequence[str]:
    """What people call each job."""
    return instance.job_names or [str(job) for job in range(1, instance.n + 1)]


def spell(names: Iterable[str]) -> str:
    """Jobs in a row, such that `parse_orders` reads them back."""
    return ", ".join(
        '"' + name.replace('"', '""') + '"' if re.search('[,"]', name) else name for name in names
    )


def read_orders(path: Path, instance: Instance) -> list[list[int]]:
    try:
        lines = [s for s in decode(read_bytes(path, MAX_FILE_BYTES)).split("\n") if s.strip()]
        names = set(labels(instance))
        if all(tidy(line) in names for line in lines):
            lines = [spell(map(tidy, lines))]
        elif all(line.strip().isdigit() for line in lines):
            lines = [",".join(lines)]
        return parse_orders(lines, instance)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_orders(texts: list[str], instance: Instance) -> list[list[int]]:
    """An order per machine, with jobs from 0, from one text or a text per machine."""
    names = labels(instance)
    if not any(";" in name for name in names):
        texts = [part for text in texts for part in text.strip("; ").split(";")]
    if len(texts) not in (1, instance.m):
        raise InputError(
            f"there are {len(texts)} orders for {instance.m} machines; give one for all or one "
            "for each, with commas between the jobs"
        )
    if len(texts) == 1:
        return [_order(texts[0], names, "the order")] * instance.m
    return [_order(text, names, f"the order of machine {i}") for i, text in enumerate(texts, 1)]


def _order(text: str, names: Sequence[str], which: str) -> list[int]:
    jobs = {name.casefold(): job for job, name in enumerate(names)}
    jobs |= {name: job for job, name in enumerate(names)}
    text = tidy(text)
    if text.startswith("[") and not any(name.startswith("[") for name in names):
        text = text.strip("[]")
    if "," in text or text in jobs:
        words = [word.strip() for word in next(csv.reader([text], skipinitialspace=True))]
    else:
        words = text.split()
    # Where names are numbers themselves, a number that is no name is a slip, not a position.
    if not any(name.isdigit() for name in names):
        jobs |= {str(job + 1): job for job in range(len(names))}

    order: dict[int, None] = {}
    for word in filter(None, words):
        job = jobs.get(word, jobs.get(word.casefold()))
        if job is None:
            raise InputError(f"{which} has {quoted(word)}, which is no job; {_hint(word, names)}")
        if job in order:
            raise InputError(f"{which} has job {names[job]} twice")
        order[job] = None
    if missing := [name for job, name in enumerate(names) if job not in order]:
        raise InputError(f"{which} lacks {len(missing)} of the {len(names)} jobs: {_some(missing)}")
    return list(order)


def _hint(word: str, names: Sequence[str]) -> str:
    nearest = [] if word.isdigit() else difflib.get_close_matches(word, names[:1000], n=1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"the jobs are {_some(names)}"


def _some(names: Sequence[str]) -> str:
    return spell(names if len(names) <= 10 else [*names[:5], "...", names[-1]])
