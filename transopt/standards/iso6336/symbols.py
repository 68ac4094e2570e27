"""Every figure of one pair's rating, by symbol, so that an engineer can follow it by hand."""

import math
from dataclasses import fields
from functools import cache
from typing import Any, TypeAlias

from transopt.frozen import frozen
from transopt.standards.arrays import both
from transopt.standards.data_files import read_table
from transopt.standards.iso6336 import life, pitting, root
from transopt.standards.iso6336.inputs import Load, Setup
from transopt.standards.iso6336.rating import Prepared, Rating
from transopt.standards.iso21771 import Cutter

Figure: TypeAlias = float | tuple[float, float]

# The formulas take these as negative for a ring. They are reported as magnitudes.
SIGNED_FOR_A_RING = ("z", "zn", "a", "d", "db", "dw", "da", "df", "dFf", "dNf", "dNa", "dm", "den")


@frozen
class Symbol:
    """How a figure is shown: its symbol, the group that it is listed in, its name and its unit."""

    symbol: str
    group: str
    name: str
    unit: str


@cache
def symbols() -> dict[str, Symbol]:
    """Every symbol that a rating may report, with its group, name and unit."""
    tables = (read_table(f"{name}_symbols") for name in ("iso6336", "scuffing", "lewis"))
    return {row["symbol"]: Symbol(**row) for table in tables for row in table}


def _named(record: Any) -> dict[str, Any]:
    """A record's fields; of a record for each gear, each field as a pair."""
    if isinstance(record, tuple):
        first, second = map(_named, record)
        return {name: (first[name], second[name]) for name in first}
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _of_internal_pair(found: dict[str, Any], cutter: Cutter, setup: Setup) -> dict[str, Any]:
    """Magnitudes for the signed figures, the ring's rim and cutter, and the pinion's value where a ring has none."""
    of_pinion_alone = ("x_min", "E_aux", "G_aux", "theta_rad") if setup.edition == 2019 else ("x_min",)
    return {
        **{name: abs(found[name]) if name == "a" else tuple(map(abs, found[name])) for name in SIGNED_FOR_A_RING},
        **{name: found[name][0] for name in of_pinion_alone},
        "d_ring": found["d_rim"][1],
        "z0": cutter.z0,
        "x0": cutter.x0,
        "da0": cutter.da0,
    }


def figures(prepared: Prepared, rating: Rating, setup: Setup, load: Load) -> dict[str, Figure]:
    """The figures of one rated pair by symbol.

    Pairs of values follow the order of the gears. Angles are in degrees, and a ring's sizes are positive.
    """
    pair = prepared.pair
    ratio = abs(float(pair.gears[1].z / pair.gears[0].z))
    found: dict[str, Any] = {
        "u": max(ratio, 1 / ratio),
        "T": (load.torque, load.torque * ratio),
        "n": (load.speed, load.speed / ratio),
        "KA": load.KA,
        "Kgamma": setup.Kgamma,
    }
    for record in (pair.section, pair, pair.gears, prepared.body, prepared.flanks, prepared.forms, rating):
        found |= _named(record)
    for record in _named(rating).values():
        if record is not rating.SH and record is not rating.SF:
            found |= _named(record)
    if cutter := pair.gears[1].cutter:
        found |= _of_internal_pair(found, cutter, setup)

    def figure(symbol: Symbol) -> Figure:
        value, scale = found[symbol.symbol], 180 / math.pi if symbol.unit == "deg" else 1
        return (float(value[0]) * scale, float(value[1]) * scale) if isinstance(value, tuple) else float(value) * scale

    return {name: figure(symbol) for name, symbol in symbols().items() if name in found}


def life_figures(prepared: Prepared, rating: Rating, setup: Setup, SFmin: float, SHmin: float) -> dict[str, Figure]:
    """ZN and YN, the strengths over those at their curves' knees, and the permissible stresses."""

    def of_gear(i: int) -> dict[str, float]:
        material, sigmaHG, sigmaFG = (
            setup.materials[i],
            rating.flank_strengths[i].sigmaHG,
            rating.root_strengths[i].sigmaFG,
        )
        flank_knee, root_knee = life.flank_curve(material, setup.some_pitting).knee, life.root_curve(material).knee
        flank = pitting.flank_strength(prepared.pair, setup, rating.mesh, prepared.flanks, i, flank_knee)
        bending = root.root_strength(prepared.pair, setup, prepared.forms[i], i, root_knee)
        found = {"ZN": sigmaHG / flank.sigmaHG * flank.ZNT, "YN": sigmaFG / bending.sigmaFG * bending.YNT}
        permissible = (("sigmaHP", sigmaHG, SHmin), ("sigmaFP", sigmaFG, SFmin))
        found |= {symbol: limit / least for symbol, limit, least in permissible if least}
        return {symbol: float(value) for symbol, value in found.items()}

    first, second = both(of_gear)
    return {symbol: (first[symbol], second[symbol]) for symbol in first}
