"""Find fonts for the characters that matplotlib's own fonts lack, such as Chinese ones."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

FAMILIES = ["STIXGeneral", "DejaVu Sans"]  # both come with matplotlib


def unusual_characters(figure: Figure) -> frozenset[str]:
    """Those of the figure's texts that the usual fonts lack."""
    text = "".join(each.get_text() for each in figure.findobj(Text))
    fonts = [font_manager.get_font(font_manager.findfont(family)) for family in FAMILIES]
    return frozenset(
        c for c in set(text) if not (c.isascii() or any(f.get_char_index(ord(c)) for f in fonts))
    )


@cache
def fonts_for(characters: frozenset[str]) -> tuple[list[str], str]:
    """The installed families that have these characters, and the characters that none has."""
    offers = []
    # Matplotlib's own list of fonts is made once, and lacks those that were installed later.
    for path in font_manager.findSystemFonts() if characters else []:
        with suppress(OSError, RuntimeError):
            font = FT2Font(path)
            has = {c for c in characters if font.get_char_index(ord(c))}
            if has and font.scalable:
                offers.append(
                    (-len(has), font.style_name != "Regular", path, font.family_name, has)
                )
    families, missing = [], set(characters)
    for *_, path, family, has in sorted(offers):
        if has & missing:
            font_manager.fontManager.addfont(path)
            families.append(family)
            missing -= has
    return families, "".join(sorted(missing))


def is_truetype(family: str) -> bool:
    """Whether it can go into a PDF as Type 42. Matplotlib would also try with other kinds."""
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties([family])))
    return (table := font.get_sfnt_table("maxp")) is not None and table["version"] == (1, 0)


def note_on_missing(characters: str) -> list[str]:
    if not characters:
        return []
    some = "".join(dict.fromkeys(characters))[:10]
    return [
        f"No installed font has the characters {some}, so the figures show boxes in their place. "
        "Install one that has them (Noto covers most scripts), and run again with --plot-only."
    ]


@contextmanager
def without_glyph_warnings() -> Iterator[None]:
    """Matplotlib warns of every missing character, each time that it draws one."""

    def is_news(record: logging.LogRecord) -> bool:
        return not any(words in str(record.msg) for words in ("glyph", "font weight"))

    logs = [logging.getLogger(f"matplotlib.{name}") for name in ("mathtext", "font_manager")]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        for log in logs:
            log.addFilter(is_news)
        try:
            yield
        finally:
            for log in logs:
                log.removeFilter(is_news)
