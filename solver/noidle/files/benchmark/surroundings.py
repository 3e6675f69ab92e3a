"""Judges the numbers that a benchmark file has between the size and the times, and after them."""

from noidle.arrays import Ints
from noidle.files import headings, other_problems
from noidle.files.benchmark.blocks import Block, sections, words_of
from noidle.files.benchmark.lines import Line, Size, labelled_count
from noidle.files.cells import counts_up, is_number, number
from noidle.files.error_hints import unknown_layout
from noidle.files.request import Request, quoted

_SMALL_COUNT = 10  # of factories, say; a larger number after the size is a seed or a bound


def refuse_other_problems(block: Block, size: Size) -> None:
    _refuse_job_shops(block, size)
    _refuse_by_head(block, size)
    for words, lines in sections(block.tail):
        cells = [cell for line in lines for cell in line.cells]
        for heading in (*lines[0].above[-2:], words):
            sign = f"line {lines[0].line} is headed {quoted(heading)}"
            other_problems.refuse_if_named(sign, heading, cells)


def _refuse_job_shops(block: Block, size: Size) -> None:
    rows = block.rows
    is_matrix = {(len(rows), len(row.cells)) for row in rows} <= size.shapes
    if not is_matrix and all(other_problems.is_flexible_job(row.cells, size.m) for row in rows):
        sign = f"line {rows[0].line} lists the machines that can do each operation"
        raise other_problems.refusal("a flexible job shop", sign)
    if not is_matrix and other_problems.are_own_routes([row.cells[1::2] for row in rows]):
        raise other_problems.job_shop(f"the matrix from line {rows[0].line}")
    numbers = [*rows, *block.tail]
    for count in (len(rows),) if is_matrix and rows else (size.n, size.m):
        first, second = numbers[:count], numbers[count : 2 * count]
        are_two = len(second) == count and len({len(line.cells) for line in first + second}) == 1
        for part in (
            (second, first) if are_two and not headings.is_harmless(words_of(second[0])) else ()
        ):
            if other_problems.are_own_routes([line.cells for line in part]):
                raise other_problems.job_shop(f"the matrix from line {part[0].line}")


def _refuse_by_head(block: Block, size: Size) -> None:
    """The published layouts of two other problems have small counts right after the size."""
    texts = [text[:200] for line in (*block.head, *block.rows[:1]) for text in line.above[-6:]]
    if (labelled_count(r"factories\b", texts) or 1) > 1:
        sign = f"the text above line {(block.rows or block.head)[0].line} counts factories"
        raise other_problems.refusal(headings.DISTRIBUTED, sign)
    are_pairs = bool(block.rows) and other_problems.is_route(block.rows[0].cells[::2])
    for line, heading, cells in _extras(block, size):
        other_problems.refuse_if_named(
            f"line {line.line} is headed {quoted(heading)}",
            heading,
            cells[:1] if line is block.first else cells,
        )
        counts = {number(cell) for cell in cells}
        if heading or counts == {1} or not counts <= set(range(1, _SMALL_COUNT + 1)):
            continue
        if len(cells) == 1 and (are_pairs or line is not block.first):
            sign = f"the {cells[0]} on line {line.line} stands where such files count factories"
            raise other_problems.refusal(headings.DISTRIBUTED, sign)
        if len(cells) == size.m and line is not block.first and not counts_up(cells):
            sign = f"line {line.line} stands where such files count the machines of each stage"
            raise other_problems.refusal("a hybrid flowshop", sign)


def _extras(block: Block, size: Size) -> list[tuple[Line, str, list[str]]]:
    """The numbers between the size and the times, with the words that say what they are."""
    extras = [(line, words_of(line), line.cells) for line in block.head[size.length :]]
    if size.form == "one line" and len((first := block.first).cells) > 2:
        extras.insert(0, (first, first.heading if size.settled else "", first.cells[2:]))
    return extras


def has_one_route(block: Block) -> bool:
    """A flowshop in the format for job shops: a row per job, then the same route for each."""
    routes = block.tail[: len(block.rows)]
    return (
        len(routes) == len(block.rows) > 1
        and not headings.is_harmless(words_of(routes[0]))
        and len(routes[0].cells) == len(block.rows[0].cells)
        and other_problems.is_route(routes[0].cells)
        and all(line.cells == routes[0].cells for line in routes)
    )


def leave_out(block: Block, size: Size, times: Ints, request: Request) -> None:
    """Note the extra numbers, or ask about them if they may change the problem."""
    m, n = times.shape
    for line, heading, cells in _extras(block, size):
        values = [number(cell) or 0 for cell in cells]
        is_seed = (line is block.first or len(cells) == 1) and max(values) not in range(
            2, _SMALL_COUNT + 1
        )
        what = f"line {line.line} (after the size)"
        other_problems.check_extra(what, heading, cells, request, is_seed or set(values) == {1})
        if not (line is block.first and heading):
            request.note(f"left out {quoted(' '.join(cells))} on line {line.line}, after the size")
    width, longest_load = len(block.rows[0].cells), int(times.sum(axis=1).max())
    for heading, lines in sections(block.tail[len(block.rows) * has_one_route(block) :]):
        first, last = lines[0].line, lines[-1].line
        span = f"line {first}" if first == last else f"lines {first} to {last}"
        rows = [list(filter(is_number, line.cells)) for line in lines]
        cells, widths = [cell for row in rows for cell in row], list(map(len, rows))
        is_matrix = len(cells) > 2 * n + 2 or (widths.count(width) > 1 and width > 1)
        if is_matrix and not (headings.is_harmless(heading) or request.ignore_extra):
            raise unknown_layout(f"{size}, but after their times there is more, on {span}")
        # An answer is an order of the jobs, and a value or two that no makespan lies below.
        rest = [
            c for row in rows if not (len(row) == n and other_problems.is_route(row)) for c in row
        ]
        are_values = all((number(cell) or 0) >= longest_load for cell in rest)
        is_answer = are_values and len(rest) in (
            (1,) if n == 2 else (0, 1) if m == 2 else (0, 1, 2)
        )
        span += f" ({quoted(heading)})" if heading else ""
        other_problems.check_extra(span, heading, cells, request, is_answer)
        request.note(f"left out {span}, after the times")
