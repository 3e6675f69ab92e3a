"""A finished table, with text in its cells, ready to be written in any format; and its Markdown."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby

from noidle_lab.analysis.notation import markdown_text


@dataclass(frozen=True)
class TextTable:
    """`rows` holds each row's cells, under `headings`. `bold` lists some by (row, heading).

    `notes` follow the caption. `groups` maps a heading to the wider one that it starts with.
    """

    caption: str
    headings: list[str]
    rows: dict[str, list[str]]
    corner: str = "algorithm"
    bold: list[tuple[str, str]] = field(default_factory=list)
    ends_in_total: bool = False
    notes: list[str] = field(default_factory=list)
    groups: dict[str, str] = field(default_factory=dict)

    def transposed(self, corner: str, *, ends_in_total: bool) -> "TextTable":
        rows = {
            heading: [cells[index] for cells in self.rows.values()]
            for index, heading in enumerate(self.headings)
        }
        bold = [(heading, row) for row, heading in self.bold]
        return replace(
            self,
            headings=list(self.rows),
            rows=rows,
            corner=corner,
            bold=bold,
            ends_in_total=ends_in_total,
        )

    def spans(self, headings: list[str]) -> list[tuple[str, list[str]]]:
        """The wider headings over these, each with what is left of those under it."""
        return [
            (group, [heading.removeprefix(group).strip() for heading in members])
            for group, members in groupby(headings, lambda heading: self.groups.get(heading, ""))
        ]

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
        paragraphs = map(markdown_text, [self.caption, *self.notes])
        return "\n\n".join(["\n".join([heading, rule, *body]), *paragraphs]) + "\n"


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
