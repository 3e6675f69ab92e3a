"""Gives an unquoted word of a config its value. YAML 1.1 would read 010 as 8 and 9:13 as 553."""

import re
from decimal import Decimal

NUMBER = r"[+-]?(?:[0-9]+(?:_[0-9]{3})*\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?"
DOTTED_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(\.000)+")
_THOUSANDS = re.compile(r"[0-9]{1,3}(,[0-9]{3})+")
_LONGEST_NUMBER = 40
_WORDS = (
    dict.fromkeys(("", "~", "null"))
    | dict.fromkeys(("true", "yes", "on"), True)
    | dict.fromkeys(("false", "no", "off"), False)
)


def meaning(word: str) -> str | int | float | bool | None:
    if word.lower() in _WORDS:
        return _WORDS[word.lower()]
    if len(word) > _LONGEST_NUMBER or not re.fullmatch(NUMBER, word):
        return word
    number = Decimal(word)
    is_whole = "." not in word and number == int(number) and abs(number) < 10**_LONGEST_NUMBER
    return int(number) if is_whole else float(number)


def ambiguous_commas(text: str) -> str | None:
    """Why numbers joined by bare commas cannot be taken for a list, if they cannot."""
    if _THOUSANDS.fullmatch(text) or re.search(r"[0-9],0[0-9]", text):
        return (
            f"{text} could be one number or several; write numbers without commas (1000, 2.5), "
            "and put a space after each comma of a list"
        )
    return None
