"""The tables for shafts, bearings and keys, checked against each other and joined with the bearing catalogue."""

import math
import re
from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import field
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from transopt.config.files.sheet_file import Column, read_sheet
from transopt.config.schema.faults import Faults, validated
from transopt.config.schema.fields import Name, OneOf, Table, suggestion
from transopt.config.schema.shaft_tables import BearingsTable, KeysTable, PinnedShaftTable, ShaftsTable
from transopt.config.schema.spline_tables import SplinesTable
from transopt.config.schema.units import InUnit, Length, Number, Speed
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.standards.data_files import read_table
from transopt.standards.iso281 import BALL, CYLINDRICAL, TAPERED, TYPES, Bearing, Bearings

# The least steps in diameter: from a bearing's bore up to the body, and down to the drive end.
SHOULDER_STEP = 2.0
END_STEP = 0.5

_METRIC = (10, 12, 14, 16, 17, 18, 19, 20, 22, 24, 25, 28, 30, 32, 35, 38, 40, 42, 45, 48, *range(50, 131, 5))
_SIXTEENTHS = (*range(6, 16), *range(16, 48, 2), *range(48, 81, 4))
_SERIES = {"metric": tuple(map(float, _METRIC)), "inch": tuple(round(n * 25.4 / 16, 4) for n in _SIXTEENTHS)}

# Cylindrical bearings with one ring free of flanges.
_FLOATING = re.compile(r"(NU|N|NUB|NN|NNU)[ -]?\d", re.IGNORECASE)
_NEEDED = {BALL: ("f0",), CYLINDRICAL: (), TAPERED: ("e", "y", "y0")}

# Headings are read without case, so d and D cannot serve.
_COLUMNS = {
    "designation": Column(("designation", "name", "bearing"), required=True, is_text=True),
    "type": Column(("type", "bearing type"), required=True, is_text=True),
    "bore": Column(("bore", "bore diameter", "inner diameter"), required=True),
    "outer_diameter": Column(("outer diameter", "outside diameter", "od"), required=True),
    "width": Column(("width", "b"), required=True),
    "c": Column(("c", "dynamic rating", "dynamic load rating"), required=True),
    "c0": Column(("c0", "static rating", "static load rating"), required=True),
    "limiting_speed": Column(("limiting speed", "n lim"), required=True),
    "mass": Column(("mass", "weight"), required=True),
    **{key: Column((key.replace("_", " "),)) for key in ("f0", "e", "y", "y0", "a", "da_min")},
    **{key: Column((key.replace("_", " "),)) for key in ("c_older_skf", "c_ntn", "c0_ntn")},
}

_Size = Annotated[Length, Field(gt=0, le=1000)]
_AnyCaseKilonewton = BeforeValidator(lambda text: re.sub(r"(?i)\bk ?n$", "kN", text))
_Rating = Annotated[float, InUnit("N"), Field(ge=200, le=1e8), _AnyCaseKilonewton]
_Factor = Annotated[Number, Field(ge=0.01, le=100)]


def _as_typed(designation: str) -> str:
    """A spreadsheet may save 6205 as 6205.0 or 6,205."""
    match = re.fullmatch(r"(\d+)(?:[.,'\s](\d{3}))?(?:[.,]00?)?", designation)
    return match[1] + (match[2] or "") if match else designation


class _Row(Table):
    designation: Annotated[Name, BeforeValidator(_as_typed)]
    type: Annotated[str, OneOf(TYPES), BeforeValidator(lambda word: re.sub(r"[\s-]+", "_", word.casefold()))]
    bore: Annotated[Length, Field(ge=8, le=200)]
    outer_diameter: _Size
    width: _Size
    c: _Rating
    c0: _Rating
    limiting_speed: Annotated[Speed, Field(gt=0, le=1e6)]
    mass: Annotated[float, InUnit("kg"), Field(gt=0, le=1000)]
    f0: _Factor | None = None
    e: _Factor | None = None
    y: _Factor | None = None
    y0: _Factor | None = None
    a: _Size | None = None
    da_min: _Size | None = None
    c_older_skf: _Rating | None = None
    c_ntn: _Rating | None = None
    c0_ntn: _Rating | None = None


@frozen
class Shafting:
    shafts: ShaftsTable
    bearings: BearingsTable
    keys: KeysTable
    catalogue: tuple[Bearing, ...]  # the lightest first; for plain shafts, those that can hold a shaft axially
    splines: SplinesTable = field(default_factory=SplinesTable)
    is_stepped: bool = False  # or else each shaft is plain: of one diameter, in two equal bearings
    passed_over: tuple[str, ...] = ()  # the designations in the user's file that plain shafts cannot use

    @property
    def series(self) -> tuple[float, ...]:
        return _SERIES["inch" if self.shafts.diameters == "inch" else "metric"]

    def pinned(self, shaft: str) -> PinnedShaftTable:
        return self.shafts.pinned.get(shaft) or _nothing_pinned()

    def diameters(self, shaft: str) -> tuple[float, ...]:
        pinned, stated = self.pinned(shaft).diameter, self.shafts.diameters
        if pinned:
            return (pinned,)
        offered, least = _SERIES[stated] if isinstance(stated, str) else stated, self.pinned(shaft).least_diameter or 0
        return tuple(each for each in offered if each >= least) or offered[-1:]

    def no_thinner_than(self, diameters: Iterable[tuple[str, float]]) -> "Shafting":
        """With these least diameters, by shaft, besides the stated ones."""
        stiffened = copy(self)  # it shares what was worked out of the catalogue
        pinned = dict(self.shafts.pinned)
        for shaft, least in diameters:
            own = self.pinned(shaft)
            pinned[shaft] = own.model_copy(update={"least_diameter": max(least, own.least_diameter or 0.0)})
        vars(stiffened)["shafts"] = self.shafts.model_copy(update={"pinned": pinned})
        return stiffened

    def end_diameters(self, shaft: str) -> tuple[float, ...]:
        pinned = self.pinned(shaft).end_diameter
        return (pinned,) if pinned else self.series

    def choices(self, shaft: str) -> Bearings:
        pinned = self.pinned(shaft).bearings
        return self._choices[pinned and spelling(pinned)]

    @cached_property
    def _choices(self) -> dict[str | None, Bearings]:
        pinned = {spelling(each.bearings) for each in self.shafts.pinned.values() if each.bearings}
        return {
            None: Bearings.of([each for each in self.catalogue if each.type in self.bearings.types]),
            **{name: Bearings.of([each]) for each in self.catalogue if (name := spelling(each.designation)) in pinned},
        }

    @property
    def allowable_key_pressure(self) -> float:
        weaker = min(self.keys.yield_strength, self.shafts.yield_strength)
        return self.keys.allowable_pressure or weaker / self.keys.min_safety

    @property
    def allowable_key_shear(self) -> float:
        return self.keys.yield_strength / math.sqrt(3) / self.keys.min_safety


@cache
def _nothing_pinned() -> PinnedShaftTable:
    return PinnedShaftTable()


def spelling(designation: str) -> str:
    return "".join(designation.casefold().split())


def bearing_of_row(row: Mapping[str, Any], cautious: bool) -> Bearing:
    if missing := [key for key in _NEEDED[row["type"]] if not row.get(key)]:
        raise ValueError(f"a {row['type']} bearing needs {' and '.join(missing)}")
    bore, outer, width = row["bore"], row["outer_diameter"], row["width"]
    abutment = row.get("da_min") or bore + 0.25 * (outer - bore)
    if not bore < abutment < outer:
        raise ValueError("bore, da_min and outer_diameter must rise in this order")

    def rating(own: str, *others: str) -> float:
        return float(min(row[key] for key in (own, *others) if row.get(key)) if cautious else row[own])

    # Tapered bearings stand face to face, so their pressure points lie inward.
    inset = max(width - row["a"], 0.0) if row["type"] == TAPERED and row.get("a") else width / 2
    return Bearing(
        *(" ".join(row["designation"].split()), row["type"], bore, outer, width),
        *(rating("c", "c_older_skf", "c_ntn"), rating("c0", "c0_ntn")),
        *(row["limiting_speed"], row["mass"], abutment, inset),
        **{key.replace("y", "Y"): row[key] for key in _NEEDED[row["type"]]},
    )


@cache
def built_in_bearings(cautious: bool) -> tuple[Bearing, ...]:
    """Not through read_sheet, whose units take half a second to load."""
    bearings = []
    for row in read_table("bearings"):
        values: dict[str, Any] = {"designation": row["designation"], "type": row["type"]}
        for heading, cell in row.items():
            key = re.sub(r"_(mm|kn|kg|rpm)$", "", heading.lower()).replace("n_lim", "limiting_speed")
            if cell and key in _COLUMNS and key not in values:
                values[key] = round(float(cell) * 1000, 6) if heading.endswith("_kN") else float(cell)
        bearings.append(bearing_of_row(values, cautious))
    return tuple(bearings)


def _read(path: Path, cautious: bool) -> tuple[Bearing, ...]:
    faults, found = Faults(), dict[str, Bearing]()
    # Catalogues have many columns that the rating has no use for.
    for row in read_sheet(path, _COLUMNS, strict=False):
        try:
            bearing = bearing_of_row(vars(validated(_Row, row.values)), cautious)
        except InputError as error:
            faults.lines += (f"{row.where}: {fault}" for fault in error.faults)
        except ValueError as error:
            faults.add(row.where, str(error))
        else:
            if found.setdefault(spelling(bearing.designation), bearing) != bearing:
                faults.add(row.where, f"{bearing.designation} is listed twice, with different values")
    del faults.lines[20:]
    faults.stop_if_any()
    return tuple(found.values())


def only_floats(bearing: Bearing) -> bool:
    return bearing.type == CYLINDRICAL and bool(_FLOATING.match(bearing.designation))


def _check_pinned(key: str, pinned: PinnedShaftTable, listed: tuple[Bearing, ...], faults: Faults) -> None:
    body, end = pinned.diameter, pinned.end_diameter
    if body and end and end > body - SHOULDER_STEP - END_STEP:
        faults.add(f"{key}.end_diameter", f"must be at least {SHOULDER_STEP + END_STEP:g} mm less than diameter")
    if pinned.bearings is None:
        return
    bearing = next((each for each in listed if spelling(each.designation) == spelling(pinned.bearings)), None)
    if bearing is None:
        hint = suggestion(pinned.bearings, (each.designation for each in listed))
        faults.add(f"{key}.bearings", f"{pinned.bearings!r} is not in the catalogue; {hint:.300}")
    elif only_floats(bearing):
        faults.add(f"{key}.bearings", f"a pair of {bearing.designation} cannot hold the shaft axially; take the NJ")
    elif body and body < bearing.bore + SHOULDER_STEP:
        faults.add(
            f"{key}.diameter", f"must be at least {bearing.bore + SHOULDER_STEP:g} mm, for the bearing's shoulder"
        )
    elif end and end > bearing.bore - END_STEP:
        faults.add(f"{key}.end_diameter", f"must be at most {bearing.bore - END_STEP:g} mm, to let the bearing pass")


def shafting(
    shafts: ShaftsTable,
    bearings: BearingsTable,
    keys: KeysTable,
    shaft_names: Iterable[str],
    folder: Path,
    splines: SplinesTable | None = None,
) -> Shafting:
    """The bearing file is found from the config's folder. With `splines` the shafts are stepped."""
    faults, names, cautious = Faults(), list(shaft_names), bearings.ratings == "cautious"
    listed = _read(folder / bearings.file, cautious) if bearings.file else built_in_bearings(cautious)
    usable = [each for each in listed if splines is not None or not only_floats(each)]
    catalogue = tuple(sorted(usable, key=lambda each: each.mass))
    passed_over = tuple(each.designation for each in listed if bearings.file and splines is None and only_floats(each))
    if not any(each.type in bearings.types and not only_floats(each) for each in catalogue):
        faults.add("bearings.types", "the catalogue has no bearing of these types that can hold a shaft axially")
    found = Shafting(shafts, bearings, keys, catalogue, splines or SplinesTable(), splines is not None, passed_over)
    for name, pinned in shafts.pinned.items():
        if name not in names:
            faults.add(f"shafts.pinned.{name}", f"no shaft has this name; {suggestion(name, names)}")
        if splines is None:
            _check_pinned(f"shafts.pinned.{name}", pinned, listed, faults)
        if (pinned.least_diameter or 0.0) > (thickest := max(found.diameters(name))):
            source = "its pinned diameter" if pinned.diameter else "the greatest of shafts.diameters"
            faults.add(f"shafts.pinned.{name}.least_diameter", f"must be at most {thickest:g} mm, {source}")
    faults.stop_if_any()
    return found
