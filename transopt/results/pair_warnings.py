"""Says where a pair's figures must be read with care."""

from collections.abc import Iterator

import numpy as np

from transopt.analysis.gears import strength
from transopt.analysis.gears.limits import thinnest_contact_ratio
from transopt.analysis.gears.method import RatedByAgma, agma_part, load_factors
from transopt.analysis.gears.micropitting import micropitting_warnings
from transopt.analysis.gears.pair import RatedPair
from transopt.analysis.gears.validity import usual_shift_sum
from transopt.model.mesh import ROLES
from transopt.results import records
from transopt.standards import agma2001, interference, iso21771, scuffing
from transopt.standards.arrays import Both
from transopt.standards.iso6336 import grinding, validity
from transopt.standards.iso6336.dynamic import SUPERCRITICAL
from transopt.standards.ranges import warnings_of

_HARDER_AT_PART_LOAD = 1.02


def _undercut(rated: RatedPair, i: int) -> Iterator[str]:
    pair, allowances = rated.cut.pair, rated.cut.allowances
    gear = pair.gears[i]
    thinnest = iso21771.generating_shift(pair.section, gear.x, allowances.lower[i])
    thickest = iso21771.generating_shift(pair.section, gear.x, allowances.upper[i])
    if gear.x < gear.x_min:
        yield (
            f"{ROLES[i]}: is undercut, as its shift of {gear.x:.3g} is below {gear.x_min:.3g}. Contact counts from "
            f"the form diameter of {gear.dFf:.3f} mm; the thinnest teeth have a transverse contact ratio of "
            f"{thinnest_contact_ratio(pair, allowances):.3f}"
            + ("" if rated.mesh.limits.allow_undercut else ". limits.allow_undercut = true accepts this")
        )
    elif thinnest < gear.x_min:
        which = "every tooth" if thickest < gear.x_min else "the thinnest"
        yield (
            f"{ROLES[i]}: the nominal tooth is free of undercut, but {which} within tolerance is undercut; "
            f"{gear.x_min - thinnest:.2g} more profile shift would avoid it"
        )


def _opened_center_distance(pair: iso21771.Pair) -> Iterator[str]:
    if pair.slack:
        tight = iso21771.center_distance(
            pair.section, pair.gears[0].z + pair.gears[1].z, pair.gears[0].x + pair.gears[1].x
        )
        which = "wider" if pair.sign * pair.slack > 0 else "narrower"
        yield (
            f"the center distance is {abs(pair.a - tight):.3f} mm {which} than the "
            f"two shifts need, which changes the backlash by {iso21771.circumferential_backlash(pair, 0, 0):+.3f} mm"
        )


def _radial_assembly(pair: iso21771.Pair) -> Iterator[str]:
    if pair.is_internal and interference.radial_assembly_gap(interference.tips_of(pair)) < 0:
        yield "the pinion cannot be pushed into the ring radially, as their tips collide; slide it in along its axis"


def _stated_face_load(rated: RatedPair) -> Iterator[str]:
    across, stated = rated.mesh.face_load, float(load_factors(rated.strength.rating)[1])
    if across and not across.is_rated and across.KHbeta > stated:
        yield (
            f"{'Km' if rated.mesh.agma else 'KHbeta'}: the stated factors make it {stated:.3f}, but on these shafts "
            f"ISO 6336-1 annex E finds {across.KHbeta:.3f}"
        )


def _overcorrected(rated: RatedPair) -> Iterator[str]:
    if (across := rated.mesh.face_load) and across.part_load_ratio > _HARDER_AT_PART_LOAD:
        yield (
            f"KHbeta: at part load the helix correction presses one end of the face {across.part_load_ratio - 1:.0%} "
            "harder than any rated load does; stiffen the shafts, or give the part loads as a spectrum"
        )


def rating_warnings(rated: RatedPair) -> list[str]:
    """The warnings that any rated pair gets, with or without a gearbox around it."""
    mesh, cells, rating = rated.mesh, rated.cells, rated.strength.rating
    if mesh.agma and isinstance(rating, RatedByAgma):
        found = agma2001.warnings(agma_part(cells.prepared), rating.agma, mesh.agma, ROLES, mesh.oil.temperature)
        found += warnings_of([validity.resonance_range(rating)])
    else:
        found = validity.warnings(cells.prepared, mesh.setup, rating, ROLES)
    found += grinding.warnings(cells.prepared.pair, mesh.setup, ROLES)
    if mesh.oil.fzg_stage:
        found += scuffing.warnings(cells.prepared, rating, mesh.setup, mesh.oil)
    found += micropitting_warnings(mesh, cells)
    found += _radial_assembly(cells.prepared.pair)
    if mesh.duty.unused_factor != 1:
        found.append(f"KA: the spectrum replaces the application factor of {mesh.duty.unused_factor:g}")
    for side in strength.loaded_flanks(mesh, cells):
        vibration = side.bins.dynamic
        resonant = np.broadcast_to((vibration.NS < vibration.N) & (vibration.N < SUPERCRITICAL), len(side.loads))
        speeds = sorted({f"{load.speed:g}" for load, its in zip(side.loads, resonant, strict=True) if its}, key=float)
        if speeds:
            found.append(f"KV: bins at {', '.join(speeds)} rpm run in the main resonance, or just above it")
    return [*found, *_undercut(rated, 0), *_undercut(rated, 1), *_opened_center_distance(rated.cut.pair)]


def pair_warnings(rated: RatedPair, gears: Both[records.Gear]) -> tuple[str, ...]:
    """The warnings on a pair's sheets."""
    found = [*rating_warnings(rated), *_stated_face_load(rated), *_overcorrected(rated)]
    for i, gear in enumerate(gears):
        # One size that can be measured is enough, unless the config asks for the other. The sheet names both faults.
        has_neither = gear.span_fault and gear.over_balls_fault
        asked_for = (
            (gear.span_fault, rated.mesh.gears[i].span_teeth),
            (gear.over_balls_fault, rated.mesh.gears[i].ball_diameter),
        )
        found += (f"{gear.role}: {fault}" for fault, is_pinned in asked_for if fault and (is_pinned or has_neither))
    # The stiffness formula's own range of shifts is the wider one, and one warning is enough.
    if rated.mesh.agma or all(each.holds for each in validity.shift_sum_range(rated.cut.pair, rated.mesh.setup)):
        found += warnings_of(usual_shift_sum(rated.mesh, sum(gear.x for gear in rated.cut.pair.gears)))
    return tuple(found)
