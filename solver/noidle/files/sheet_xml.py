"""Finds a sheet's hidden cells and unsaved formulas, which openpyxl hides as it streams."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from openpyxl.utils.cell import coordinate_to_tuple

_WORTH_A_LOOK = re.compile(rb"""hidden=["'][1t]|[<:]f[ >/]""")


@dataclass
class Marks:
    """Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    unsaved: set[tuple[int, int]] = field(default_factory=set)


def marks(xml: bytes, never_calculated: bool) -> Marks:
    """Programs that cannot calculate save a formula with no value, or save all of them with 0."""
    scan = _Scan()
    if _WORTH_A_LOOK.search(xml):
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
        parser.CharacterDataHandler = scan.text.append
        parser.Parse(xml, True)
    if never_calculated and not scan.has_result:
        scan.marks.unsaved |= scan.zeros
    return scan.marks


class _Scan:
    def __init__(self) -> None:
        self.marks = Marks()
        self.text: list[str] = []
        self.zeros: set[tuple[int, int]] = set()
        self.has_result = False
        self._row = self._column = 0
        self._is_formula = self._is_text = False
        self._value = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, is_hidden = name.rpartition(" ")[2], attributes.get("hidden") in ("1", "true")
        self.text.clear()
        if tag == "col" and is_hidden:
            self.marks.hidden_columns.append(
                range(int(attributes["min"]), int(attributes["max"]) + 1)
            )
        elif tag == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), 0
            if is_hidden:
                self.marks.hidden_rows.add(self._row)
        elif tag == "c":
            place = attributes.get("r")
            self._column = coordinate_to_tuple(place)[1] if place else self._column + 1
            self._is_formula, self._value = False, ""
            self._is_text = attributes.get("t") in ("str", "inlineStr")
        elif tag == "f":
            self._is_formula = True

    def end(self, name: str) -> None:
        tag = name.rpartition(" ")[2]
        if tag == "v":
            self._value = "".join(self.text).strip()
        elif tag == "c" and self._is_formula:
            if self._value == "0":
                self.zeros.add((self._row, self._column))
            elif self._value or self._is_text:  # the empty text is a value too
                self.has_result = True
            else:
                self.marks.unsaved.add((self._row, self._column))
