"""The kinds of value that the config's tables share: names, intervals and grids."""

import math
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StrictInt, model_validator
from typing_extensions import TypedDict

from transopt.config.schema.units import Length, stated_pitch, to_module, to_number
from transopt.standards.data_files import read_table

MAX_GRID_VALUES = 1000

T = TypeVar("T")


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, data: Any) -> Any:
        if not isinstance(data, dict | cls):
            raise ValueError(f"must be a table of keys, not {data!r:.60}")
        return data


def overlaid(base: T, override: BaseModel) -> T:
    """`base` with those of its keys that `override` states."""
    assert isinstance(base, BaseModel)
    stated = override.model_fields_set & type(base).model_fields.keys()
    result: T = base.model_copy(update={key: getattr(override, key) for key in stated})
    return result


def suggestion(word: str, known: Iterable[str]) -> str:
    names = list(known)
    if (plain := " ".join(word.split())) != word and plain in names:
        return f"it holds a no-break or extra space; type {plain!r} again"
    nearest = get_close_matches(word.casefold(), [name.casefold() for name in names], n=1)
    if nearest:
        return f"did you mean {next(name for name in names if name.casefold() == nearest[0])!r}?"
    return f"known are {', '.join(names)}"


class OneOf(AfterValidator):
    def __init__(self, choices: Iterable[str]) -> None:
        def known(word: str) -> str:
            if word not in choices:
                raise ValueError(f"{word!r} is not known; {suggestion(word, choices)}")
            return word

        super().__init__(known)
        object.__setattr__(self, "choices", tuple(choices))


def _name(value: object) -> object:
    if type(value) is int:
        return str(value)
    if isinstance(value, str) and any(unicodedata.category(char) in ("Cc", "Cs", "Cn", "Zl", "Zp") for char in value):
        raise ValueError("must not hold control characters or line breaks")
    return value.strip() if isinstance(value, str) else value


Name = Annotated[str, Field(min_length=1, max_length=80), BeforeValidator(_name, json_schema_input_type=str | int)]
Count = Annotated[StrictInt, Field(ge=1, le=1000)]
Point = tuple[Annotated[Length, Field(ge=-1e5, le=1e5)], Annotated[Length, Field(ge=-1e5, le=1e5)]]


def _rising(interval: tuple[float, float]) -> tuple[float, float]:
    if interval[0] > interval[1]:
        raise ValueError(f"must be [lower, upper], but {interval[0]:g} is above {interval[1]:g}")
    return interval


def _pairs(stated: object) -> object:
    is_one = isinstance(stated, list | tuple) and stated and not isinstance(stated[0], list | tuple)
    return [stated] if is_one else stated


Rising = AfterValidator(_rising)
OneOrMorePairs = BeforeValidator(_pairs)
OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


class Range(TypedDict, total=False):
    min: float | str
    max: float | str
    step: float | str
    series: str


def _value(stated: object, unit: str, modules: bool) -> float:
    return to_module(stated) if modules else to_number(stated, unit)


def _modules_of_pitches(stated: dict[str, Any]) -> list[float]:
    """The modules of a range that steps in diametral pitch. Either end may be the finer one."""
    first, last, step = (stated_pitch(stated[key]) for key in ("min", "max", "step"))
    if not (first and last and step):
        raise ValueError(
            'a range of pitches has DP on all three: { min = "8 DP", max = "12 DP", step = "2 DP" }; or give a list'
        )
    pitches = _expand({"min": min(first, last), "max": max(first, last), "step": step}, "", False)
    return [to_module(f"{pitch:.10f} DP") for pitch in pitches]


def _expand(stated: dict[str, Any], unit: str, modules: bool) -> list[float]:
    spacing = "series" if modules and "series" in stated else "step"
    if stated.keys() != {"min", "max", spacing}:
        raise ValueError(f"a range has the keys min, max and {spacing}, not {', '.join(map(str, stated))}")
    if modules and spacing == "step" and any(map(stated_pitch, stated.values())):
        return _modules_of_pitches(stated)
    low, high = _value(stated["min"], unit, modules), _value(stated["max"], unit, modules)
    if modules and stated_pitch(stated["min"]) and stated_pitch(stated["max"]):
        low, high = sorted((low, high))
    if low > high:
        raise ValueError(f"min ({low:g}) is above max ({high:g})")
    if spacing == "series":
        if stated["series"] not in ("I", "I+II"):
            raise ValueError('the ISO 54 series is "I" or "I+II"')
        rows = (row for row in read_table("iso54_modules") if row["series"] in stated["series"].split("+"))
        return [float(row["module_mm"]) for row in rows if low <= float(row["module_mm"]) <= high]
    step = to_number(stated["step"], unit)
    if step <= 0:
        raise ValueError(f"step must be above 0, not {step:g}")
    if (high - low) / step >= MAX_GRID_VALUES:
        raise ValueError(f"a step of {step:g} gives more than the limit of {MAX_GRID_VALUES} values")
    return [round(low + i * step, 10) + 0.0 for i in range(math.floor((high - low) / step + 1e-9) + 1)]


class Grid(BeforeValidator):
    """A value, a list, or a range with min, max and step; gives the sorted distinct values."""

    def __init__(self, unit: str, least: float, most: float, *, whole: bool = False, modules: bool = False) -> None:
        def values(stated: object) -> tuple[float, ...]:
            if isinstance(stated, dict):
                numbers = _expand({"step": 1, **stated} if whole else stated, unit, modules)
            else:
                items = stated if isinstance(stated, list | tuple) else [stated]
                numbers = [_value(item, unit, modules) for item in items]
            if not 0 < len(numbers) <= MAX_GRID_VALUES:
                raise ValueError(f"must give 1 to {MAX_GRID_VALUES} values, not {len(numbers)}")
            for number in numbers:
                if not least <= number <= most or (whole and not number.is_integer()):
                    kind = "a whole number " if whole else ""
                    raise ValueError(f"must be {kind}from {least:g} to {most:g} {unit}".rstrip() + f", not {number:g}")
            return tuple(sorted(set(numbers)))

        super().__init__(values, json_schema_input_type=float | str | list[float | str] | Range)
        object.__setattr__(self, "unit", unit)
        object.__setattr__(self, "bounds", (least, most))
        object.__setattr__(self, "whole", whole)
        object.__setattr__(self, "modules", modules)
