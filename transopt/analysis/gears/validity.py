"""The ranges of validity that the search keeps a pair inside, as margins."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from transopt.analysis.gears.method import RatedByAgma, agma_part
from transopt.analysis.gears.micropitting import micropitting_ranges
from transopt.analysis.margins import Margin
from transopt.model.mesh import ROLES, Mesh
from transopt.standards import agma2001, scuffing
from transopt.standards.arrays import Real
from transopt.standards.iso6336 import validity as iso
from transopt.standards.iso6336.rating import Prepared, Rating
from transopt.standards.iso21771 import Gear, Pair, Section, generating_shift
from transopt.standards.ranges import Range

RANGES_LEFT = "ranges of validity left"
USUAL_SHIFT_SUM = (-0.5, 1.5)
USUAL_INTERNAL_SHIFT_SUM = (-1.5, 0.5)  # here a negative sum raises the working pressure angle


def usual_shift_sum(mesh: Mesh, shifts: Real) -> Iterator[Range]:
    """The customary range, which a stated limit replaces."""
    if not mesh.limits.profile_shift_sum:
        least, greatest = USUAL_INTERNAL_SHIFT_SUM if mesh.is_internal else USUAL_SHIFT_SUM
        advice = f"outside the usual {least:g} to {greatest:g}; limits.profile_shift_sum bounds them"
        yield Range(
            "x",
            iso.SUM_OF_SHIFTS,
            shifts,
            least,
            greatest,
            lambda: f"the profile shifts add up to {shifts:.2f}, {advice}",
        )


def ranges_at_any_shift(mesh: Mesh, section: Section, shift_sum: Real) -> Iterator[Range]:
    """Those of `geometry_ranges` that the driver's shift leaves unchanged, where the center distance sets the sum."""
    if not mesh.agma:
        yield from iso.angle_ranges(np.degrees(section.alpha_n), np.degrees(section.beta))
    yield from usual_shift_sum(mesh, shift_sum)


def _free_of_undercut(role: str, gear: Gear, thinnest_shift: Real) -> Range:
    return Range(role, "undercut of the thinnest tooth", thinnest_shift, least=gear.x_min)


def geometry_ranges(mesh: Mesh, prepared: Prepared, lower_allowances: Sequence[Real]) -> Iterator[Range]:
    if not mesh.agma:
        yield from iso.geometry_ranges(prepared, mesh.setup, ROLES)
    yield from _shift_ranges(mesh, prepared.pair, lower_allowances)


def ranges_before_the_root(mesh: Mesh, pair: Pair, lower_allowances: Sequence[Real]) -> Iterator[Range]:
    """Those of `geometry_ranges` that need no root form, which is slow to work out."""
    if not mesh.agma:
        yield from iso.pair_ranges(pair, mesh.setup)
    yield from _shift_ranges(mesh, pair, lower_allowances)


def _shift_ranges(mesh: Mesh, pair: Pair, lower_allowances: Sequence[Real]) -> Iterator[Range]:
    yield from usual_shift_sum(mesh, pair.gears[0].x + pair.gears[1].x)
    if not mesh.limits.allow_undercut:
        for role, gear, lower in zip(ROLES, pair.gears, lower_allowances, strict=True):
            yield _free_of_undercut(role, gear, generating_shift(pair.section, gear.x, lower))


def load_ranges(mesh: Mesh, prepared: Prepared, rating: Rating, bins: Iterable[Rating]) -> Iterator[Range]:
    """`rating` is at the greatest torque. No bin of a spectrum may resonate either."""
    resonance = iso.resonance_range(rating)
    yield resonance
    for of_flank in bins:
        yield Range(resonance.symbol, resonance.what, np.min(iso.resonance_range(of_flank).value, axis=0), least=0)
    if mesh.agma and isinstance(rating, RatedByAgma):
        yield from agma2001.ranges(agma_part(prepared), rating.agma, mesh.agma)
    else:
        yield from iso.load_ranges(prepared.pair, mesh.setup, rating, ROLES)
    # A method that only informs does not shape the design.
    if mesh.safeties.min_flash_safety or mesh.safeties.min_integral_safety:
        yield from scuffing.ranges(prepared.pair, rating)
    yield from micropitting_ranges(mesh, prepared.pair, rating)


def range_margins(mesh: Mesh, ranges: Iterable[Range]) -> list[Margin]:
    """Counts the ranges that are left. Outside a search they are no limit, and only warn."""
    if mesh.waived_ranges is None:
        return []
    waived = mesh.waived_ranges
    left: Real = 0.0
    for each in ranges:
        if not (waived and each.name in waived):
            left = left + np.logical_not(each.holds)
    return [Margin(RANGES_LEFT, left, "at most", 0.0, scale=10.0)]
