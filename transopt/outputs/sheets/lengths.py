"""Makes rows of lengths in the sheet's units, from a design's millimeters and micrometers."""

from transopt.config.schema.output_tables import Units
from transopt.frozen import frozen
from transopt.outputs.sheets.rows import Row, decimals_needed
from transopt.results.base_records import Interval, Tolerance

MM_PER_INCH = 25.4


@frozen
class Scale:
    unit: str
    factor: float  # on the design's number
    decimals: int

    def row(
        self,
        item: str,
        symbol: str = "",
        value: float | None = None,
        limits: tuple[float | None, float | None] | None = None,
        note: str = "",
        inspected: bool = False,
    ) -> Row:
        value, lower, upper = (None if x is None else x * self.factor for x in (value, *(limits or (None, None))))
        return Row(item, symbol, value, lower, upper, self.unit, note, self.decimals, inspected)

    def measured(self, item: str, symbol: str, limits: Interval, note: str = "") -> Row:
        return self.row(item, symbol, None, limits, note, inspected=True)

    def fit(self, item: str, symbol: str, size: float, tolerance: Tolerance, inspected: bool = True) -> Row:
        limits = (size + tolerance.lower, size + tolerance.upper)
        return self.row(item, symbol, size, limits, f"ISO 286 {tolerance.tolerance_class}", inspected)

    def text(self, value: float) -> str:
        return f"{value * self.factor:z.{self.decimals}f} {self.unit}"

    def stretch(self, start: float, end: float) -> str:
        return f"{self.text(start).removesuffix(self.unit)}to {self.text(end)}"

    def fine_enough_for(self, value: float) -> "Scale":
        """With up to two more decimals, for a stated value that has them."""
        return Scale(self.unit, self.factor, decimals_needed(value * self.factor, self.decimals, self.decimals + 2))


@frozen
class Lengths:
    size: Scale  # from mm
    deviation: Scale  # from micrometers
    roughness: Scale  # from micrometers
    in_inches: bool

    def as_stated(self, scale: Scale, value: float) -> Scale:
        """A metric value never ends in inches, so only a metric sheet gains decimals."""
        return scale if self.in_inches else scale.fine_enough_for(value)


# The last digit in inches is finer than the last metric one, so that nothing is lost.
LENGTHS: dict[Units, Lengths] = {
    "mm": Lengths(Scale("mm", 1, 3), Scale("um", 1, 1), Scale("um", 1, 1), in_inches=False),
    "inch": Lengths(
        Scale("in", 1 / MM_PER_INCH, 5),
        Scale("in", 1e-3 / MM_PER_INCH, 6),
        Scale("uin", 1e3 / MM_PER_INCH, 1),
        in_inches=True,
    ),
}
