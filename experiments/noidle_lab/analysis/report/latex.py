"""Write a table as LaTeX that fits a page, with no package but booktabs."""

import re
from dataclasses import dataclass
from itertools import groupby

from noidle_lab.analysis.latex_text import CHARACTER_MACRO, latex_text
from noidle_lab.analysis.notation import latex_name
from noidle_lab.analysis.report.table import Cell, TextTable


@dataclass(frozen=True)
class _Type:
    """A size of type, and what of it fits the text of the standard classes. Widths are in em."""

    setting: str
    gap: float
    width: float
    rows: int
    heading: float


_NORMAL = _Type("", gap=1.2, width=32, rows=28, heading=7)
_SMALL = _Type(
    r"\fontsize{8}{8.6}\selectfont\setlength{\tabcolsep}{4pt}", 1.0, width=40, rows=53, heading=4.5
)
_WIDEST_NAME, _WIDEST_HEADING, _WIDEST_NUMBER = 19.0, 7.0, 4.0  # longer ones are broken into lines
_COMMENT = r"""% Needs \usepackage{booktabs}.
% To restyle or hide the note under the table, define \noidlenote before this.
"""
_NOTE_MACRO = r"\providecommand{\noidlenote}[1]{\par\smallskip{\scriptsize\raggedright #1\par}}"
_EMS = dict.fromkeys(" .,()/il", 0.35) | dict.fromkeys("=≥<×−mw", 0.85)


def as_latex(table: TextTable) -> str:
    """In the document's own type if that fits, else in small type, and if need be in parts."""
    size, pieces = _NORMAL, _pieces(table, _NORMAL)
    if len(pieces) > 1:
        size, pieces = _SMALL, _pieces(table, _SMALL)
    body = "\n\\par\\medskip\\noindent\n".join(_tabular(table, size, *piece) for piece in pieces)
    if size is _SMALL:  # lines are close, and a subscript would touch the superscript below it
        body = re.sub(r"(\$A\^\{\w\})_", r"\1{}_", body)
    # The usual bold is wider than plain type, and would push the decimal point out of line.
    setting = size.setting + (r"\renewcommand{\bfdefault}{b}" if table.bold else "")
    if setting:
        body = f"{{{setting}\\noindent\n{body}\\par}}"
    note = " ".join(map(latex_text, [table.caption, *table.notes]))
    text = f"{body}\n{_NOTE_MACRO}\n\\noidlenote{{{note}}}\n"
    return _COMMENT + (CHARACTER_MACRO + "\n" if r"\noidlechar" in text else "") + text


def _pieces(table: TextTable, size: _Type) -> list[tuple[dict[str, list[Cell]], list[int]]]:
    """The rows and the columns of each part. Columns under one wider heading stay together."""
    cells, spans = table.cells(), table.spans(table.headings)
    first = min(max(map(_width, [table.corner, *cells])), _WIDEST_NAME)
    widths = [
        max(
            [
                min(_width(heading), _room(heading, size)),
                *(_width(row[index].text + row[index].padding) for row in cells.values()),
            ]
        )
        for index, heading in enumerate(heading for _, members in spans for heading in members)
    ]
    blocks: list[list[int]] = [[]]
    for _, together in groupby(
        range(len(widths)), lambda i: table.groups.get(table.headings[i], i)
    ):
        columns = list(together)
        needed = first + sum(widths[each] + size.gap for each in blocks[-1] + columns) + size.gap
        if blocks[-1] and needed > size.width:
            blocks.append([])
        blocks[-1] += columns
    pages: list[dict[str, list[Cell]]] = [{}]
    lines = 0
    for name, row in cells.items():
        height = int(1.15 * _width(name) / _WIDEST_NAME) + 1 if _width(name) > _WIDEST_NAME else 1
        if (lines := lines + height) > size.rows:
            pages, lines = [*pages, {}], height
        pages[-1][name] = row
    return [(page, block) for page in pages for block in blocks]


def _room(heading: str, size: _Type) -> float:
    """The width at which a heading is broken into lines: between its words, if they are short."""
    return min(max([size.heading, *map(_width, heading.split())]), _WIDEST_HEADING)


def _tabular(table: TextTable, size: _Type, rows: dict[str, list[Cell]], columns: list[int]) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    body = [
        line([_name(name, _WIDEST_NAME, "t"), *(_cell(cells[index]) for index in columns)])
        for name, cells in rows.items()
    ]
    if table.ends_in_total and list(table.rows)[-1] in rows:
        body.insert(-1, r"\midrule")
    spans = table.spans([table.headings[index] for index in columns])
    headings = [_name(each, _room(each, size), "b") for _, members in spans for each in members]
    for place, index in enumerate(columns):
        if any(cells[index].padding for cells in rows.values()):
            headings[place] = rf"\multicolumn{{1}}{{c}}{{{headings[place]}}}"
    top = line([latex_text(table.corner), *headings])
    if table.groups:
        wider, rules, start = [""], "", 2
        for group, members in spans:
            name = _name(group, _WIDEST_NUMBER * len(members), "b")
            wider.append(rf"\multicolumn{{{len(members)}}}{{c}}{{{name}}}")
            rules += rf"\cmidrule(lr){{{start}-{start + len(members) - 1}}}" if group else ""
            start += len(members)
        top = f"{line(wider)}\n{rules}\n{top}"
    begin = rf"\begin{{tabular}}{{l{'r' * len(columns)}}}"
    return "\n".join(
        [begin, r"\toprule", top, r"\midrule", *body, r"\bottomrule", r"\end{tabular}"]
    )


def _name(name: str, widest: float, anchor: str) -> str:
    if _width(name) <= widest:
        return latex_name(name)
    words = (
        r"\allowbreak{}".join(map(latex_text, word)) if _width(word) > widest else latex_text(word)
        for word in name.split()
    )
    ragged = r"\raggedleft" if anchor == "b" else r"\raggedright"
    return rf"\parbox[{anchor}]{{{widest:.3g}em}}{{{ragged}\strut {' '.join(words)}\strut}}"


def _cell(cell: Cell) -> str:
    text = latex_text(cell.text.replace("-", "−", 1) if cell.text.startswith("-") else cell.text)
    text = rf"\textbf{{{text}}}" if cell.bold else text
    return text + (rf"\phantom{{{cell.padding}}}" if cell.padding else "")


def _width(text: str) -> float:
    return sum(_EMS.get(character, 0.78 if character.isupper() else 0.52) for character in text)
