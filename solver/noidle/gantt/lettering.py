"""Finds fonts that can draw users' names, and fits a label into its bar."""

from collections.abc import Iterable
from typing import NamedTuple

from matplotlib import font_manager, rcParams

_WIDE_COVERAGE = (
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Hiragino Sans",
    "Yu Gothic",
    "Microsoft YaHei",
    "Malgun Gothic",
    "Arial Unicode MS",
)
_SIZES = (10, 8, 6.5, 5)
_LETTER_WIDTH, _LINE_HEIGHT = 0.64, 0.95  # as shares of the font size
_SHORTEST_CUT = 6


class Label(NamedTuple):
    text: str
    size: float
    rotation: int


def families() -> list[str]:
    """The current fonts, then installed ones that cover more scripts."""
    installed = set(font_manager.get_font_names())
    return [*rcParams["font.family"], *(each for each in _WIDE_COVERAGE if each in installed)]


def can_draw(texts: Iterable[str]) -> bool:
    wanted = (font_manager.FontProperties(family=[each]) for each in families())
    fonts = [font_manager.get_font(font_manager.findfont(each)) for each in wanted]
    letters = set("".join(texts))
    return all(any(font.get_char_index(ord(letter)) for font in fonts) for letter in letters)


def fit(text: str, width: float, height: float, crowded: bool) -> Label | None:
    """The largest lettering for a box of so many points: level, upright, or cut short."""
    ways = ((0, width, height), (90, height, width))
    for size in _SIZES[1:] if crowded else _SIZES:
        for rotation, along, across in ways:
            if _length(text) * size <= along - 1 and _LINE_HEIGHT * size <= across:
                return Label(text, size, rotation)
    size = _SIZES[-1]
    rotation, along, across = max(ways, key=lambda way: way[1])
    letters = int((along - 1) / size * len(text) / _length(text))
    if letters < _SHORTEST_CUT or _LINE_HEIGHT * size > across:
        return None
    return Label(shortened(text, letters), size, rotation)


def shortened(text: str, letters: int) -> str:
    """Both ends are kept, since names often differ only in their last digits."""
    half = (letters - 1) // 2
    return text if len(text) <= letters else f"{text[: letters - 1 - half]}…{text[-half:]}"


def inches(text: str, size: float) -> float:
    return _length(text) * size / 72


def _length(text: str) -> float:
    return sum(1.0 if ord(letter) > 0x2E7F or letter in "MWm" else _LETTER_WIDTH for letter in text)
