"""The bearings that a stepped shaft may have, as columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from transopt.config.build.shafting import Shafting, bearing_of_row, built_in_bearings, only_floats, spelling
from transopt.config.schema.fields import suggestion
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.standards.arrays import Array
from transopt.standards.bearing_mounting import flange_strengths
from transopt.standards.data_files import read_table
from transopt.standards.iso281 import Bearing, Bearings


@frozen(eq=False)
class BearingColumns:
    bearings: Bearings
    only_floats: Array  # (bearings,); a cylindrical bearing with one ring free of flanges
    flange_strength: Array  # (bearings, 1), in N

    @classmethod
    def of(cls, bearings: Sequence[Bearing]) -> "BearingColumns":
        columns = Bearings.of(bearings)
        return cls(columns, np.array([only_floats(each) for each in bearings]), flange_strengths(columns))

    def __getitem__(self, rows: Array) -> "BearingColumns":
        return BearingColumns(self.bearings[rows], self.only_floats[rows], self.flange_strength[rows])


class BearingCatalogue:
    """A bearing's rarity is 0 if it is a plain one, 1 if it is a faster design, and 10 if it is made to order."""

    def __init__(self, listed: Sequence[Bearing], rarity: Mapping[Bearing, int] | None = None) -> None:
        self.listed = listed
        self.rarity = np.array([(rarity or {}).get(each, 0) for each in listed])
        self.columns = BearingColumns.of(listed)
        self._rows = {spelling(each.designation): row for row, each in enumerate(listed)}

    def row_of(self, designation: str, place: str) -> int:
        if (row := self._rows.get(spelling(designation))) is None:
            hint = suggestion(designation, (each.designation for each in self.listed))
            raise InputError(f"{place}: {designation!r} is not in the catalogue; {hint:.300}")
        return row


@cache
def _built_in_catalogue(cautious: bool) -> BearingCatalogue:
    plain = {each.designation: each for each in built_in_bearings(cautious)}
    for row in read_table("heavy_bearings"):
        values = {key: cell if key in ("designation", "type") else float(cell) for key, cell in row.items() if cell}
        plain[row["designation"]] = bearing_of_row(values, cautious)
    rarity = {}
    for row in read_table("fast_bearings"):
        fast = replace(plain[row["base"]], designation=row["designation"], limiting_speed=float(row["limiting_speed"]))
        rarity[fast] = 10 if row["made_to_order"] == "yes" else 1
    return BearingCatalogue([*plain.values(), *rarity], rarity)


_own_catalogue = lru_cache(maxsize=8)(BearingCatalogue)


def bearing_catalogue(shafting: Shafting) -> BearingCatalogue:
    """The user's file, or else all built-in bearings."""
    if shafting.bearings.file:
        return _own_catalogue(shafting.catalogue)
    return _built_in_catalogue(shafting.bearings.ratings == "cautious")
