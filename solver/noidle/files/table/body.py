"""Finds the header and the rows of jobs in a table, among titles, comments and footnotes."""

import re
from collections import Counter
from typing import NamedTuple

from noidle.errors import InputError
from noidle.files import headings
from noidle.files.cells import counts_up, is_number, is_word, number
from noidle.files.error_hints import Hint, Question, hint, unknown_layout
from noidle.files.other_problems import check_extra
from noidle.files.request import Request, Row, quoted
from noidle.instance import MAX_MACHINES

_TOP = 100  # rows among which the body must begin
_RULE = re.compile(r"[-=_+:| ]{3,}")
_CODE = re.compile(r".{0,60}[\[{(] ?\d+,?|\d+ ?[\]}]+[,;]?|<\w+[ >].*|\[\w+ ?=.*")
_ASSIGNED = re.compile(r"[^\W\d][^=:]{0,60}[=:] ?\d+")


class JobTable(NamedTuple):
    """Rows of one width. `header` is None if the table has none."""

    header: Row | None
    rows: list[Row]


def find_table(rows: list[Row], request: Request) -> JobTable:
    rows = [row for row in rows if not is_decoration(row)]
    columns = _used_columns(rows[:_TOP])
    if request.first_line is None:
        header, start = _find_start(rows[:_TOP], columns, request)
    else:
        start = sum(row.line < request.first_line for row in rows)
        above = rows[start - 1] if start else None
        header = above if above and all(_cells(above, columns[1:])) else None
    body = rows[start:]
    while len(body) > 1 and _is_footnote(body, columns):
        request.note(f"left out the text on line {body.pop().line}")
    if not body:
        raise InputError("there are no jobs below the header")
    if request.columns is None:
        _refuse_code(header, body)
    return _rectangle(header, body, request)


def is_decoration(row: Row) -> bool:
    first = row.cells[0]
    if first.startswith(("# ", "//")):
        return not any(map(is_number, row.cells[1:]))
    # A rule has no name before it, or it would be a job whose times are missing.
    return first[:1] in "-=_+:|" and all(_RULE.fullmatch(c) for c in row.cells if c)


def _used_columns(rows: list[Row]) -> list[int]:
    """The columns that most rows with numbers fill."""
    numeric = [row for row in rows if any(map(is_number, row.cells))]
    if not numeric:
        if not any(len(re.findall(r"\b\d+\b", " ".join(row.cells))) > 1 for row in rows):
            raise InputError("there are no processing times in it")
        raise unknown_layout("no line has plain numbers")
    numeric = numeric[len(numeric) // 3 :]  # titles may have numbers too
    uses = Counter(column for row in numeric for column, cell in enumerate(row.cells) if cell)
    return sorted(c for c, count in uses.items() if 2 * count >= len(numeric)) or sorted(uses)


def _cells(row: Row, columns: list[int]) -> list[str]:
    return [row.cells[column] if column < len(row.cells) else "" for column in columns]


def _find_start(rows: list[Row], columns: list[int], request: Request) -> tuple[Row | None, int]:
    """The header, and the index of the first row of the body."""
    for index, row in enumerate(rows):
        cells = _cells(row, columns)
        if _is_header(row, columns):
            for above in rows[:index]:
                if numbers := list(filter(is_number, above.cells)):
                    words = " ".join(filter(is_word, above.cells))
                    what = f"line {above.line} ({quoted(words)})" if words else f"line {above.line}"
                    check_extra(what, words, numbers, request, looks_harmless=True)
                    request.note(f"left out line {above.line}, above the header")
            return _whole_header(rows, index, columns)
        if all(cells) and any(map(is_number, cells)):
            break
    start = 0
    while start + 1 < len(rows) and _is_title(rows[start], rows[start + 1 :], columns):
        request.note(f"left out the title on line {rows[start].line}")
        start += 1
    return None, start


def _is_header(row: Row, columns: list[int]) -> bool:
    corner, *rest = cells = _cells(row, columns)
    if not rest:
        return is_word(corner)
    if all(map(is_word, rest)) and not is_number(corner):
        return True
    if (headings.is_for_names(corner) and len(corner) != 1) or headings.is_for_machines(corner):
        # Job,1,2,3 and the header that pandas writes; Job,1,2,Due; or Job,M1,,M3 with a gap.
        numbers = list(filter(is_number, rest))
        return counts_up(numbers) and len(numbers) >= min(2, len(rest)) if numbers else any(rest)
    if counts_up(cells) and len(cells) > 2:
        raise Question(
            f"line {row.line} may number the machines or be the first job",
            hint("if it is a header", first_line=row.line + 1),
            hint("if it is a job", first_line=row.line),
        )
    return False


def _whole_header(rows: list[Row], index: int, columns: list[int]) -> tuple[Row, int]:
    """A row of words below a header is a row of units, or the header proper below a title."""
    header = rows[index]
    for row in rows[index + 1 :]:
        corner, *rest = cells = _cells(row, columns)
        if any(map(is_number, cells)):
            break
        if all(map(headings.unit, rest or cells)) or (not corner and set(rest) == {"-"}):
            units = _cells(row, list(range(len(header.cells))))
            joined = [f"{h} ({u})" if u else h for h, u in zip(header.cells, units, strict=True)]
            header = Row(header.line, joined)
        elif not all(map(is_word, rest or cells)):
            break
        elif headings.is_for_names(corner) or all(map(headings.is_surely_machine, cells[-2:])):
            header = row
        else:
            break
        index += 1
    return header, index + 1


def _is_title(row: Row, below: list[Row], columns: list[int]) -> bool:
    """Whether a row above a table with no header is surely not a job that lacks its times."""
    if not all(is_word(cell) for cell in row.cells if cell):
        return False
    return below[0].line > row.line + 1 or _is_unlike_names(row, below, columns)


def _is_footnote(body: list[Row], columns: list[int]) -> bool:
    last = body[-1]
    return (
        last.line > body[-2].line + 1
        and all(is_word(cell) for cell in last.cells if cell)
        and _is_unlike_names(last, body[:-1][:_TOP], columns)
    )


def _is_unlike_names(row: Row, others: list[Row], columns: list[int]) -> bool:
    names = [_cells(other, columns)[0] for other in others if any(map(is_number, other.cells))]
    names = [name for name in names if is_word(name) and not headings.is_sum(name)]
    text = " ".join(row.cells)
    if all(re.search(r"\d", name) for name in names) and not re.search(r"\d", text):
        return True
    return len(text.split()) > max((len(name.split()) for name in names), default=0)


def _rectangle(header: Row | None, body: list[Row], request: Request) -> JobTable:
    """Refuse ragged rows. Empty cells at the end of a row count for nothing."""
    widths = Counter(len(row.cells) for row in body)
    usual = max(widths, key=widths.__getitem__)
    model = header or next(row for row in body if len(row.cells) == usual)
    width = len(model.cells)
    if header and usual == width + 1 and all(is_word(row.cells[0]) for row in body[:_TOP]):
        width, header = usual, Row(header.line, ["", *header.cells])  # as R writes row names
    if width > MAX_MACHINES + 1 and request.rows != "machines":
        raise InputError(f"line {model.line} has more than the limit of {MAX_MACHINES:,} machines")
    filled = max(column for column, cell in enumerate(model.cells) if cell) + 1
    rows = []
    for row in body:
        if len(row.cells) != width:
            summary = any(map(headings.is_sum, row.cells[:2]))
            if any(row.cells[width:]) or (len(row.cells) < filled and not summary):
                raise _ragged(row, model, body)
            row = Row(row.line, _cells(row, list(range(width))))
        rows.append(row)
    return JobTable(header, rows)


def _ragged(row: Row, model: Row, body: list[Row]) -> InputError:
    width = len(model.cells)
    cause = (
        f"line {row.line} has {len(row.cells)} cells, but line {model.line} has {width}: "
        + quoted(", ".join(row.cells))
    )
    start = next((at for at, other in enumerate(body) if len(other.cells) == width), 0)
    if start and all(any(map(is_word, above.cells)) for above in body[:start]):
        return Question(cause, start_hint(body[start].line))
    if start == 1 and len(row.cells) == 1 and number(row.cells[0]) in (len(body) - 1, width):
        rows = "jobs" if number(row.cells[0]) == len(body) - 1 else "machines"
        counts = hint(
            "if that line counts the jobs", aside=True, first_line=body[1].line, rows=rows
        )
        return Question(cause, counts)
    odd = len(body) - max(Counter(len(other.cells) for other in body).values())
    return InputError(cause) if odd <= max(1, len(body) // 4) else unknown_layout(cause)


def _refuse_code(header: Row | None, body: list[Row]) -> None:
    """Cut into cells, `p1=5,7,4` and `[5, 7, 4]` would lose times to the names."""
    top = body[:_TOP]
    coded = [row for row in top if any(map(_CODE.fullmatch, row.cells))]
    if not header:
        coded += [row for row in top if _ASSIGNED.fullmatch(row.cells[0])]
    if 2 * len(coded) > len(top) or any(":=" in row.cells for row in top):
        row = (coded or top)[0]
        raise unknown_layout(f"line {row.line} reads {quoted(', '.join(row.cells))}")


def start_hint(line: int) -> Hint:
    return hint("if the jobs begin there", aside=True, first_line=line)
