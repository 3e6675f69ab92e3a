"""Blocks of rows between blank lines: the parts of one table, or an instance each."""

from functools import partial
from itertools import pairwise

from noidle.errors import InputError
from noidle.files import other_problems
from noidle.files.benchmark.blocks import is_harmless
from noidle.files.cells import counts_up, is_number, is_word
from noidle.files.doubts import Doubt, amended, hint
from noidle.files.request import Entry, Request, Row
from noidle.files.table.reading import read_table
from noidle.files.table.routes import refuse_job_shop
from noidle.instance import Instance

_SPLIT = hint("if each block is an instance", blocks="split")
_JOIN = hint("if they are one", blocks="join")
_SAMPLE = 20


def entries(rows: list[Row], request: Request) -> list[Entry]:
    if request.blocks != "split":
        return [Entry(None, partial(_joined, rows, request))]
    refuse_job_shop(rows)
    return [Entry(None, partial(read_table, block, request)) for block in _blocks(rows)]


def _joined(rows: list[Row], request: Request, name: str) -> Instance:
    if request.columns is None:
        refuse_job_shop(rows)
    blocks = _blocks(rows) if request.blocks is None and request.first_line is None else []
    if len(blocks) < 2 or not _are_alike(blocks):
        return read_table(rows, request, name)
    parted = f"blank lines part the rows into {len(blocks)} blocks"
    times = [_rows_of_times(block) for block in blocks]
    is_bare = not any(is_word(cell) for block in times for row in block for cell in row.cells)
    is_bare = is_bare and not counts_up([row.cells[0] for block in times for row in block])
    if is_bare and len(set(map(len, times))) == 1 and not _has_header(blocks[0]):
        raise Doubt(f"{parted} of {len(times[0])} rows", _SPLIT, _JOIN)
    try:
        instance = read_table(rows, request, name)
    except InputError as error:
        raise amended(error, _SPLIT._replace(aside=not _has_header(blocks[1]))) from None
    if is_bare:
        request.note(f"{parted}, which were read as one instance", _SPLIT)
    return instance


def _blocks(rows: list[Row]) -> list[list[Row]]:
    """Text stays with the times below it, and at the end with those above."""
    starts, begun = [0], 0
    for at in range(1, len(rows)):
        if rows[at].line > rows[at - 1].line + 1:
            if _rows_of_times(rows[begun : min(at, begun + _SAMPLE)]):
                starts.append(at)
            begun = at
    if len(starts) > 1 and not _rows_of_times(rows[starts[-1] :][:_SAMPLE]):
        starts.pop()
    return [rows[start:end] for start, end in pairwise([*starts, len(rows)])]


def _rows_of_times(rows: list[Row]) -> list[Row]:
    return [row for row in rows if sum(map(is_number, row.cells[:_SAMPLE])) > 1]


def _has_header(block: list[Row]) -> bool:
    return any(sum(map(is_word, row.cells)) > 1 and not _rows_of_times([row]) for row in block[:3])


def _are_alike(blocks: list[list[Row]]) -> bool:
    """Whether each could be an instance: it has two rows of times, and is called nothing else."""
    if any(len(_rows_of_times(block[:_SAMPLE])) < 2 for block in blocks):
        return False
    titles = [" ".join(block[0].cells) for block in blocks]
    others = [title for title in titles[1:] if title != titles[0]]
    return not any(is_harmless(title) or other_problems.named_by(title) for title in others)
