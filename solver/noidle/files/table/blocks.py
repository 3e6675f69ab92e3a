"""Decides whether rows that blank lines divide are one table, or an instance for each block."""

from functools import partial
from itertools import pairwise

from noidle.errors import InputError
from noidle.files import other_problems
from noidle.files.cells import counts_up, is_number, is_word
from noidle.files.error_hints import Question, amended, hint
from noidle.files.headings import is_harmless, problem_named
from noidle.files.request import Entry, Request, Row, quoted
from noidle.files.table.body import is_decoration
from noidle.files.table.reading import read_table
from noidle.files.table.routes import refuse_job_shop
from noidle.instance import Instance

_SPLIT = hint("if each block is an instance", blocks="split")
_JOIN = hint("if they are one", blocks="join")
_SAMPLE = 20
_MOST_ROWS_WITH_TAIL = 5_000


def entries(rows: list[Row], request: Request) -> list[Entry]:
    if request.blocks != "split":
        return [Entry(None, partial(_joined, rows, request))]
    refuse_job_shop(rows)
    return [_entry(block, request) for block in _blocks(rows)]


def _entry(block: list[Row], request: Request) -> Entry:
    """A title that is narrower or wider than the block names it."""
    if len(block) > 1 and _is_text(block[0]) and len(block[0].cells) != len(block[1].cells):
        return Entry(" ".join(block[0].cells), partial(read_table, block[1:], request))
    return Entry(None, partial(read_table, block, request))


def _joined(rows: list[Row], request: Request, name: str) -> Instance:
    if request.columns is None:
        refuse_job_shop(rows)
        rows = _without_tail(rows, request)
    blocks = _blocks(rows) if request.blocks is None and request.first_line is None else []
    if len(blocks) < 2 or max(map(len, blocks)) == 1:  # or every line is followed by a blank one
        return read_table(rows, request, name)
    parted = f"the rows fall into {len(blocks)} blocks"
    times = [_rows_of_times(block) for block in blocks]
    is_bare = not any(is_word(cell) for block in times for row in block for cell in row.cells)
    is_bare = is_bare and not counts_up([row.cells[0] for block in times for row in block])
    are_alike = _are_alike(blocks)
    if is_bare and are_alike and len(set(map(len, times))) == 1 and not _has_header(blocks[0]):
        raise Question(f"{parted} of {len(times[0])} rows", _SPLIT, _JOIN)
    try:
        instance = read_table(rows, request, name)
    except InputError as error:
        split = _SPLIT._replace(aside=not _has_header(blocks[1]))
        raise amended(error, *[split] * are_alike) from None
    if is_bare and not _has_header(blocks[0]):
        request.note(f"{parted}, which were read as one instance", _SPLIT)
    return instance


def _without_tail(rows: list[Row], request: Request) -> list[Row]:
    """Below a bare matrix, a heading such as `Due dates` begins what is no part of it."""
    top = rows if len(rows) <= _MOST_ROWS_WITH_TAIL else []
    end = next((at for at, row in enumerate(top) if any(map(is_word, row.cells))), 0)
    if end < 2 or any(map(is_number, rows[end].cells)) or end + 1 == len(rows):
        return rows
    starts = [at for at in range(end, len(rows)) if any(map(is_word, rows[at].cells))]
    for start, stop in pairwise([*starts, len(rows)]):
        heading = " ".join(filter(is_word, rows[start].cells))
        if not (is_harmless(heading) or problem_named(heading)):
            return rows
        cells = [cell for row in rows[start:stop] for cell in row.cells]
        what = f"the list from line {rows[start].line} ({quoted(heading)})"
        other_problems.check_extra(what, heading, cells, request)
    request.note(f"left out lines {rows[end].line} to {rows[-1].line}, after the times")
    return rows[:end]


def _blocks(rows: list[Row]) -> list[list[Row]]:
    """Blocks end at a blank line, a rule or the first title again. Text goes with times below."""
    rows = [row for row in rows if not is_decoration(row)]
    title = rows[0].cells[0] if rows and _is_text(rows[0]) else None
    starts, begun = [0], 0
    for at in range(1, len(rows)):
        if rows[at].line > rows[at - 1].line + 1 or (
            rows[at].cells[0] == title and _is_text(rows[at])
        ):
            if _rows_of_times(rows[begun : min(at, begun + _SAMPLE)]):
                starts.append(at)
            begun = at
    if len(starts) > 1 and not _rows_of_times(rows[starts[-1] :][:_SAMPLE]):
        starts.pop()
    return [rows[start:end] for start, end in pairwise([*starts, len(rows)])]


def _rows_of_times(rows: list[Row]) -> list[Row]:
    return [row for row in rows if sum(map(is_number, row.cells[:_SAMPLE])) > 1]


def _is_text(row: Row) -> bool:
    return is_word(row.cells[0]) and not _rows_of_times([row])


def _has_header(block: list[Row]) -> bool:
    return any(sum(map(is_word, row.cells)) > 1 and not _rows_of_times([row]) for row in block[:3])


def _are_alike(blocks: list[list[Row]]) -> bool:
    """Whether each could be an instance: it has two rows of times, and is called nothing else."""
    if any(len(_rows_of_times(block[:_SAMPLE])) < 2 for block in blocks):
        return False
    titles = [" ".join(block[0].cells) for block in blocks]
    others = [title for title in titles[1:] if title != titles[0]]
    return not any(is_harmless(title) or problem_named(title) for title in others)
