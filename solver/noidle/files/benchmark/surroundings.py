"""The numbers around the times: left out with a note, unless they make it another problem."""

from collections.abc import Sequence

from noidle.files import other_problems
from noidle.files.benchmark.blocks import Block, is_harmless, sections, words_of
from noidle.files.benchmark.lines import Line, Size, labelled_count
from noidle.files.cells import number
from noidle.files.error_hints import unknown_layout
from noidle.files.request import Request, quoted

_MOST_FACTORIES = 10  # a larger number after the size is a seed or a bound
_DISTRIBUTED = "a distributed flowshop"


def refuse_other_problems(block: Block, size: Size) -> None:
    _refuse_job_shops(block, size)
    _refuse_by_head(block, size)
    for words, lines in sections(block.tail):
        heading = " ".join(dict.fromkeys([*lines[0].above[-2:], words]))
        problem = other_problems.named_by(heading)
        if problem and any(number(cell) for line in lines for cell in line.cells):
            sign = f"line {lines[0].line} is headed {quoted(heading)}"
            raise other_problems.refusal(problem, sign)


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
        for part in (second, first) if are_two and not is_harmless(words_of(second[0])) else ():
            if other_problems.are_own_routes([line.cells for line in part]):
                raise other_problems.job_shop(f"the matrix from line {part[0].line}")


def _refuse_by_head(block: Block, size: Size) -> None:
    texts = [text[:200] for line in (*block.head, *block.rows[:1]) for text in line.above[-6:]]
    if (labelled_count(r"factories\b", texts) or 1) > 1:
        sign = f"the text above line {(block.rows or block.head)[0].line} counts factories"
        raise other_problems.refusal(_DISTRIBUTED, sign)
    for line, cells in _extras(block, size):
        counts = [number(cell) or 0 for cell in cells]
        is_named = other_problems.named_by(line.heading) == _DISTRIBUTED
        most = _MOST_FACTORIES if line is block.first else max(_MOST_FACTORIES, size.n)
        is_few = 1 < max(counts) <= most and not is_harmless(line.heading)
        if (is_named and counts[0] > 1) or (is_few and len(counts) == 1):
            sign = f"the {cells[0]} on line {line.line} seems to count factories"
            raise other_problems.refusal(_DISTRIBUTED, sign)
        if is_few and line is not block.first:
            sign = f"line {line.line} seems to count the machines of each stage"
            raise other_problems.refusal("a hybrid flowshop", sign)


def _extras(block: Block, size: Size) -> list[tuple[Line, list[str]]]:
    """The numbers between the size and the times."""
    extras = [(line, line.cells) for line in block.head[size.length :]]
    if size.form == "one line" and len(block.first.cells) > 2:
        extras.insert(0, (block.first, block.first.cells[2:]))
    return extras


def has_one_route(block: Block) -> bool:
    """A flowshop in the format for job shops: a row per job, then the same route for each."""
    routes = block.tail[: len(block.rows)]
    return (
        len(routes) == len(block.rows) > 1
        and not is_harmless(words_of(routes[0]))
        and len(routes[0].cells) == len(block.rows[0].cells)
        and other_problems.is_route(routes[0].cells)
        and all(line.cells == routes[0].cells for line in routes)
    )


def leave_out(block: Block, size: Size, n: int, request: Request) -> None:
    for line, cells in _extras(block, size):
        is_list = line is not block.first and len(cells) > 1 and set(cells) != {"1"}
        if is_list and not is_harmless(words_of(line)):
            raise unknown_layout(f"line {line.line} stands between the size and the times")
        if not (line is block.first and size.settled):  # or else its heading says what they are
            request.note(f"left out {quoted(' '.join(cells))} on line {line.line}, after the size")
    width = len(block.rows[0].cells)
    for heading, lines in sections(block.tail[len(block.rows) * has_one_route(block) :]):
        # With no word on what they are, only a number or two a job can pass for dates or answers.
        widths = [len(line.cells) for line in lines]
        is_small = sum(widths) <= 2 * n + 2 and (widths.count(width) < 2 or width == 1)
        if not (is_harmless(heading) or is_small):
            raise unknown_layout(f"{size}, but after their times there is more, on {_span(lines)}")
        named = f" ({quoted(heading)})" if heading else ""
        request.note(f"left out {_span(lines)}{named}, after the times")


def _span(lines: Sequence[Line]) -> str:
    first, last = lines[0].line, lines[-1].line
    return f"line {first}" if first == last else f"lines {first} to {last}"
