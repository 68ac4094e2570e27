"""What a sheet is made of. Every format is drawn from these, and none knows what the rows describe."""

from collections.abc import Iterator
from dataclasses import replace

from transopt.frozen import frozen


@frozen
class Row:
    """`lower` and `upper` are limits of the size itself, never deviations from `value`."""

    item: str
    symbol: str = ""
    value: float | str | None = None
    lower: float | None = None
    upper: float | None = None
    unit: str = ""
    note: str = ""
    decimals: int = 3
    inspected: bool = False  # measured on the finished part

    @property
    def printed(self) -> tuple[str, str, str]:
        """Value, lower and upper. Every format takes its numbers from here, so that all agree to the digit."""
        return self._print(self.value), self._print(self.lower), self._print(self.upper)

    def _print(self, entry: float | str | None) -> str:
        if entry is None:
            return ""
        return entry if isinstance(entry, str) else f"{entry:z.{self.decimals}f}"


@frozen
class Section:
    title: str
    rows: tuple[Row, ...]
    repeated: bool = False  # other sections of the sheet have the same items


@frozen
class Sheet:
    part: str
    kind: str
    sections: tuple[Section, ...]
    notes: tuple[str, ...] = ()
    may_run_on: bool = False  # over more than one page

    @property
    def rows(self) -> Iterator[Row]:
        """For a table without headings: a repeated item is named with its section."""
        for section in self.sections:
            for row in section.rows:
                yield replace(row, item=f"{section.title}: {row.item}") if section.repeated else row


@frozen
class Document:
    title: str
    title_block: tuple[tuple[str, str], ...]  # labels and texts, on every sheet
    alarm: str  # marks every page, unless it is empty
    sheets: tuple[Sheet, ...]


def exact(item: str, symbol: str, value: float, unit: str = "", note: str = "", least: int = 2, most: int = 7) -> Row:
    """A machine setting, with as many decimals as it needs."""
    return Row(item, symbol, value, unit=unit, note=note, decimals=decimals_needed(value, least, most))


def decimals_needed(value: float, least: int, most: int) -> int:
    return next(count for count in range(least, most + 1) if round(value, count) == round(value, most))
