"""A formula's range of validity. It warns of one pair, and keeps a search over many inside."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Flag, Real

_ROUNDING = np.float64(1e-9)  # so that a comparison gives a NumPy flag, which `~` negates


@frozen
class Range:
    """The limits between which a formula holds, and the value that they bound.

    `symbol` is the factor whose formula has this range, and `what` names the quantity.
    """

    symbol: str
    what: str
    value: Real
    least: Real = -math.inf
    most: Real = math.inf
    says: Callable[[], str] | None = None  # in place of the usual sentence

    @property
    def name(self) -> str:
        """The factor and the quantity, as a limit's name."""
        return f"{self.symbol}: {self.what}"

    @property
    def holds(self) -> Flag:
        """Whether the value is inside the range, but for rounding."""
        return (self.value >= self.least - _ROUNDING) & (self.value <= self.most + _ROUNDING)

    @property
    def warning(self) -> str:
        """The sentence that tells a user how a single pair leaves the range."""
        if self.says:
            return f"{self.symbol}: {self.says()}"
        span = f"up to {self.most:g}" if self.least == -math.inf else f"{self.least:g} to {self.most:g}"
        return f"{self.name} is {float(self.value):.4g}, outside the formula's range ({span})"


def warnings_of(ranges: Iterable[Range]) -> list[str]:
    """One sentence for each range that a single pair leaves."""
    return [each.warning for each in ranges if not np.all(each.holds)]
