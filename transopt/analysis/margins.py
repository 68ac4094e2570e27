"""Every limit is a named margin. The same margins serve the search, Optuna, the report and the diagnosis."""

from collections.abc import Iterable
from enum import Enum, auto
from functools import reduce
from typing import Literal

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Flag, Real, maximum, where

# A value exactly on its limit meets it, whatever the last binary digit says.
ROUNDING = 1e-9
_NO_RESERVE = np.float64(-ROUNDING)  # so that a comparison gives a NumPy flag, which `~` negates


class Code(Enum):
    """What kind of limit a margin is, where the program must know. Its name is only for people."""

    FATIGUE_SAFETY = auto()  # of a root or a flank
    OTHER_SAFETY = auto()
    TOOTH_FORM = auto()
    AXIAL_LOAD = auto()  # of a bearing
    OTHER = auto()


@frozen
class Margin:
    name: str
    value: Real
    sense: Literal["at least", "at most"]
    limit: Real
    unit: str = ""
    gear: str | None = None
    scale: Real | None = None  # what a reserve is compared with, where the limit itself may be 0
    code: Code = Code.OTHER

    @property
    def reserve(self) -> Real:
        return self.value - self.limit if self.sense == "at least" else self.limit - self.value

    @property
    def relative(self) -> Real:
        """Makes limits of different units comparable."""
        return self.reserve / (maximum(np.abs(self.limit), 0.01) if self.scale is None else self.scale)

    @property
    def met(self) -> Flag:
        return self.reserve >= _NO_RESERVE


def all_met(margins: Iterable[Margin]) -> Flag:
    met: Flag = True
    for margin in margins:
        met = met & margin.met
    return met


def badness(margins: Iterable[Margin]) -> Real:
    """Ranks candidates that fail: first by how many kinds of limit they break, then by the worst shortfall."""
    shortfalls: dict[str, Real] = {}
    for margin in margins:
        shortfall = where(margin.met, 0.0, -margin.relative)
        shortfalls[margin.name] = maximum(shortfalls.get(margin.name, 0.0), shortfall)
    worst = reduce(np.maximum, shortfalls.values())
    count: Real = sum(np.sign(shortfall) for shortfall in shortfalls.values())
    return count + worst / (1 + worst)
