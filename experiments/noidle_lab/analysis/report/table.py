"""A table of plain text, and its Markdown."""

import re
from collections import Counter
from dataclasses import dataclass, field

from noidle_lab.analysis.notation import markdown_text


@dataclass(frozen=True)
class Table:
    """`rows` holds each row's cells, under `headings`. `bold` lists some by (row, heading)."""

    caption: str
    headings: list[str]
    rows: dict[str, list[str]]
    corner: str = "algorithm"
    bold: list[tuple[str, str]] = field(default_factory=list)
    ends_in_total: bool = False

    def transposed(self, corner: str, *, ends_in_total: bool) -> "Table":
        rows = {
            heading: [cells[index] for cells in self.rows.values()]
            for index, heading in enumerate(self.headings)
        }
        bold = [(heading, row) for row, heading in self.bold]
        return Table(self.caption, list(self.rows), rows, corner, bold, ends_in_total)

    def cells(self) -> dict[str, list["Cell"]]:
        """Each with the padding that lines up the decimal points of a column set flush right."""
        columns = [_paddings(column) for column in zip(*self.rows.values(), strict=True)]
        bold = set(self.bold)
        return {
            name: [
                Cell(text, paddings[index], (name, heading) in bold)
                for text, paddings, heading in zip(texts, columns, self.headings, strict=True)
            ]
            for index, (name, texts) in enumerate(self.rows.items())
        }

    def markdown(self) -> str:
        def line(first: str, cells: list[str]) -> str:
            return "| " + " | ".join([markdown_text(first), *cells]) + " |"

        body = [
            line(
                name, [("**{}**" if c.bold else "{}").format(markdown_text(c.text)) for c in cells]
            )
            for name, cells in self.cells().items()
        ]
        heading = line(self.corner, list(map(markdown_text, self.headings)))
        rule = "| --- |" + " ---: |" * len(self.headings)
        return "\n".join([heading, rule, *body, "", markdown_text(self.caption), ""])


@dataclass(frozen=True)
class Cell:
    text: str
    padding: str  # takes up its room after the text, unseen
    bold: bool


def _paddings(column: tuple[str, ...]) -> list[str]:
    """The characters that each cell lacks after its whole number. Digits are all equally wide."""
    tails = [re.sub(r"\d", "0", re.sub(r"^[≥< ]*[-\d,–]*", "", text)) for text in column]
    longest: Counter[str] = Counter()
    for tail in sorted(tails, key=len, reverse=True):
        longest |= Counter(tail)
    return ["".join((longest - Counter(tail)).elements()) for tail in tails]
