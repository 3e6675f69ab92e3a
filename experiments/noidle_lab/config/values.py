"""Types for the values in a config (numbers, ranges, sizes), in the ways that people write them."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer

from noidle.for_runner import MAX_TIME
from noidle_lab.config.scalars import DOTTED_THOUSANDS, NUMBER, ambiguous_commas, meaning

MAX_RUNS = 1_000_000
_RANGE = re.compile(r"([0-9][0-9_e]*)\s*(?:-|–|:|\.\.\.?|…|to)\s*([0-9][0-9_e]*)")
_BYTES = {"": 1, "b": 1} | {
    prefix + suffix: base**power
    for power, prefix in enumerate("kmgt", start=1)
    for suffix, base in (("", 1024), ("b", 1000), ("ib", 1024))
}
_LEAST_MEMORY = 10**6


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


def shown(value: object) -> str:
    text = "nothing" if value is None else repr(value)
    return text if len(text) <= 60 else text[:59] + "…"


def listed(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def _whole(value: Any) -> int:
    if isinstance(value, str) and DOTTED_THOUSANDS.fullmatch(value.strip()):
        raise ValueError(f"the point in {value} is ambiguous; write the number without it")
    number = meaning(value.strip()) if isinstance(value, str) else value
    if isinstance(number, float) and number.is_integer() and abs(number) < 2**53:
        return int(number)
    if isinstance(number, int) and not isinstance(number, bool):
        return number
    cause = ambiguous_commas(value) if isinstance(value, str) else None
    raise ValueError(cause or f"expected a whole number, not {shown(value)}")


def as_range(value: Any) -> range | None:
    if isinstance(value, str) and (match := _RANGE.fullmatch(value.strip())):
        value = {"from": match[1], "to": match[2]}
    if not isinstance(value, dict):
        return None
    if not {"from", "to"} <= value.keys() <= {"from", "to", "step"}:
        raise ValueError(f"a range has `from`, `to` and perhaps `step`, not {shown(list(value))}")
    first, last, step = (_whole(value.get(key, 1)) for key in ("from", "to", "step"))
    if first > last:
        raise ValueError(f"the range runs backwards: from {first} is above to {last}")
    if step < 1:
        raise ValueError(f"step must be at least 1, not {step}")
    return range(first, last + 1, step)


def _wholes(value: Any) -> list[int]:
    if isinstance(value, str) and "," in value:
        if cause := next(filter(None, map(ambiguous_commas, value.split(", "))), None):
            raise ValueError(cause)
        value = value.split(",")
    numbers: list[int] = []
    for item in listed(value):
        values = as_range(item) or [_whole(item)]
        if values[MAX_RUNS - len(numbers) :]:
            raise ValueError(f"more values than the limit of {MAX_RUNS:,} runs")
        numbers.extend(values)
    if not numbers:
        raise ValueError("the list is empty")
    return list(dict.fromkeys(numbers))


def _span(value: Any) -> tuple[int, int]:
    if isinstance(value, list):
        raise ValueError("expected a range to draw from, such as {from: 30, to: 59}, not a list")
    values = as_range(value) or range(_whole(value), _whole(value) + 1)
    if values.step != 1:
        raise ValueError("a range to draw from takes no step")
    if values[0] < 0 or values[-1] > MAX_TIME:
        raise ValueError(f"times must lie between 0 and {MAX_TIME:,}")
    return values[0], values[-1]


def quantity(value: Any, units: dict[str, Any], example: str) -> float:
    match = re.fullmatch(rf"({NUMBER})\s*([a-z]*)", str(value).strip().lower())
    if not match or match[2] not in units:
        cause = ambiguous_commas(str(value))
        raise ValueError(cause or f"expected a value such as {example}, not {shown(value)}")
    return float(float(match[1]) * units[match[2]])


def _label(name: str) -> str:
    if not (0 < len(name.encode(errors="replace")) <= 200 and name.isprintable()):
        raise ValueError("a name has 1 to 200 bytes of printable characters")
    if name != name.strip():
        raise ValueError("a name cannot start or end with a space")
    return name


def _bytes(value: Any) -> int:
    size = quantity(value, _BYTES, "500 MB or 2 GB")
    if not _LEAST_MEMORY <= size <= 1e18:
        raise ValueError(f"that is {size:g} bytes; give at least 1 MB, with its unit, as in 2 GB")
    return int(size)


Whole = Annotated[int, BeforeValidator(_whole), Field(ge=0, lt=2**63)]
Count = Annotated[int, BeforeValidator(_whole), Field(ge=1, le=MAX_RUNS)]
Grid = BeforeValidator(_wholes)
Span = Annotated[
    tuple[int, int],
    BeforeValidator(_span),
    PlainSerializer(lambda span: {"from": span[0], "to": span[1]}),
]
Label = Annotated[str, AfterValidator(_label)]
Bytes = Annotated[int, BeforeValidator(_bytes)]
