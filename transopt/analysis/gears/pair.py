"""A mesh with values for its variables: one pair, or arrays of candidates."""

from collections.abc import Sequence

import numpy as np

from transopt.analysis.gears import limits
from transopt.analysis.gears.backlash import Allowances, assumed_allowances, of_series, same_for_both
from transopt.analysis.gears.blank import face_area, outer_diameter, pair_mass
from transopt.analysis.gears.method import Cells, prepare
from transopt.analysis.gears.strength import Strength, strength, strengths_of_a_set
from transopt.analysis.margins import Margin
from transopt.frozen import frozen
from transopt.model.choice import PairChoice, Toothing
from transopt.model.mesh import Mesh
from transopt.standards import iso286, iso21771, rack_cut
from transopt.standards.arrays import Real, both
from transopt.standards.iso6336.rating import Prepared
from transopt.standards.iso21771 import Pair
from transopt.standards.shaper_cut import Shaper


@frozen
class Cut:
    """A toothing with its allowances, ready to be rated at any width and grade."""

    prepared: Prepared
    allowances: Allowances

    @property
    def pair(self) -> Pair:
        return self.prepared.pair


@frozen
class RatedPair:
    mesh: Mesh
    toothing: Toothing
    center: iso286.Limits
    face_width: Real
    quality: Real
    cut: Cut
    strength: Strength
    margins: list[Margin]  # every limit on the pair
    mass: Real

    @property
    def ratio(self) -> float:
        return float(self.toothing.teeth[1] / self.toothing.teeth[0])

    @property
    def cells(self) -> Cells:
        return Cells(self.cut.prepared, self.face_width, self.quality)


def section(toothing: Toothing) -> iso21771.Section:
    return iso21771.section(toothing.module, np.radians(toothing.pressure_angle), np.radians(toothing.helix_angle))


def geometry(mesh: Mesh, toothing: Toothing, center_distance: Real) -> Pair:
    ring = mesh.setup.gears[1].ring
    in_full = limits.follows_undercut(mesh, toothing.teeth[0] + toothing.profile_shift)
    return iso21771.pair(
        section(toothing),
        toothing.teeth,
        toothing.profile_shift,
        center_distance,
        mesh.setup.racks,
        shorten_tips=mesh.shorten_tips,
        tip_diameters=both(lambda i: mesh.gears[i].tip_diameter),
        tip_chamfers=both(lambda i: mesh.gears[i].tip_chamfer),
        x2=mesh.driven_shift,
        form_diameter=rack_cut.form_diameter if in_full or any(rack.spr for rack in mesh.setup.racks) else None,
        shaper=Shaper(ring.cutter_teeth, ring.cutter_shift) if ring else None,
    )


def cut_to(mesh: Mesh, pair: Pair, allowances: Allowances) -> Cut:
    thinnest = both(lambda i: iso21771.generating_shift(pair.section, pair.gears[i].x, allowances.lower[i]))
    return Cut(prepare(mesh, pair, thinnest), allowances)


def cut(mesh: Mesh, toothing: Toothing, center: iso286.Limits, allowances: Allowances | None = None) -> Cut:
    pair = geometry(mesh, toothing, center.size)
    return cut_to(mesh, pair, allowances or assumed_allowances(mesh, pair, center))


def rate_pair(
    mesh: Mesh,
    toothing: Toothing,
    center: iso286.Limits,
    face_width: Real,
    quality: Real,
    allowances: Allowances | None = None,
) -> RatedPair:
    """Holds the pair against every limit of its own. Without allowances, takes those that backlash would choose."""
    return rate_cut(mesh, toothing, center, face_width, quality, cut(mesh, toothing, center, allowances))


def rate_cut(
    mesh: Mesh, toothing: Toothing, center: iso286.Limits, face_width: Real, quality: Real, teeth: Cut
) -> RatedPair:
    """Like `rate_pair`, for a toothing that is cut already."""
    loaded = strength(mesh, Cells(teeth.prepared, face_width, quality))
    return _held_to_its_limits(mesh, toothing, center, face_width, quality, teeth, loaded)


def _held_to_its_limits(
    mesh: Mesh, toothing: Toothing, center: iso286.Limits, face_width: Real, quality: Real, teeth: Cut, loaded: Strength
) -> RatedPair:
    margins = [
        *loaded.margins,
        *limits.geometry_margins(mesh, teeth.pair, teeth.allowances, center),
        *limits.form_margins(mesh, teeth.prepared, teeth.allowances),
    ]
    mass = pair_mass(mesh, both(lambda i: face_area(mesh, teeth.pair, i)), face_width)
    return RatedPair(mesh, toothing, center, face_width, quality, teeth, loaded, margins, mass)


def blank_volume(pair: RatedPair, i: int) -> float:
    """In mm3: a cylinder at the working pitch diameter, less the shaft. A ring reaches from there to its rim."""
    mesh = pair.mesh
    if mesh.setup.gears[i].ring:
        annulus = outer_diameter(mesh, pair.cut.pair, i) ** 2 - pair.cut.pair.gears[i].dw ** 2
        return float(np.pi / 4 * annulus * mesh.gear_width(i, pair.face_width))
    shaft = mesh.shaft_clearance.diameters[i] if mesh.shaft_clearance else 0.0
    return float(
        np.pi / 4 * max(float(pair.cut.pair.gears[i].dw) ** 2 - shaft**2, 0) * mesh.gear_width(i, pair.face_width)
    )


def chosen_allowances(mesh: Mesh, choice: PairChoice, center: iso286.Limits) -> Allowances | None:
    """The allowances that the choice fixes. None where it leaves them to the mesh."""
    if choice.allowance:
        return same_for_both(*choice.allowance)
    return of_series(geometry(mesh, choice.toothing, center.size), choice.series) if choice.series else None


def rate_choice(mesh: Mesh, choice: PairChoice, center: iso286.Limits) -> RatedPair:
    """Rates one chosen pair against its own limits."""
    allowances = chosen_allowances(mesh, choice, center)
    return rate_pair(mesh, choice.toothing, center, choice.face_width, choice.quality, allowances)


def cut_as_chosen(mesh: Mesh, choice: PairChoice, center: iso286.Limits) -> Cut:
    """The same for every face width and grade."""
    return cut(mesh, choice.toothing, center, chosen_allowances(mesh, choice, center))


def rate_set(
    chosen: Sequence[tuple[Mesh, PairChoice, iso286.Limits]], cuts: Sequence[Cut] | None = None
) -> list[RatedPair]:
    """Rates the chosen pairs of one gear set, each with the damage that the others do to its gears.

    `cuts` are theirs, where the caller has them already.
    """
    cuts = cuts or [cut_as_chosen(*each) for each in chosen]
    strengths = strengths_of_a_set(
        (mesh, Cells(teeth.prepared, pair.face_width, pair.quality))
        for (mesh, pair, _), teeth in zip(chosen, cuts, strict=True)
    )
    return [
        _held_to_its_limits(mesh, pair.toothing, center, pair.face_width, pair.quality, teeth, loaded)
        for (mesh, pair, center), teeth, loaded in zip(chosen, cuts, strengths, strict=True)
    ]
