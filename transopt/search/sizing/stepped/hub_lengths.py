"""Lengthens the hubs of loose gears, where their needle cages hold only so, or where the gearbox gets lighter.

Short cages that bear a helical gear's tilt are large ones, on a thick inner race. A longer hub takes slimmer cages.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

from transopt.analysis.gears.blank import THINNEST_HUB, built_mass
from transopt.analysis.margins import all_met
from transopt.analysis.shafts.needles import rate_cages
from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.carried import Part
from transopt.analysis.shafts.stepped.rating import RatedShaft, loose_gear_duty
from transopt.analysis.shafts.stepped.shaft_set import SteppedSet
from transopt.model.bearings import Cages
from transopt.model.stepped_shaft import Seat
from transopt.search.sizing.needles import choose_cages

_STEP = 2  # mm, half of it on each side
_LONGEST_HUB = 1.25  # in the greatest bores of its gear
_WITH_SPACERS_AND_WALL = 2.0  # the mass of a millimetre of the stack, in that of its bare shafts


class _Hub:
    """A loose gear on its seat."""

    def __init__(self, shafts: SteppedSet, rated: RatedShaft, part: Part, seat: Seat) -> None:
        assert shafts.forces.problem.shafting and part.teeth and seat.cages
        self._shafting, self._teeth, self._seat = shafts.forces.problem.shafting, part.teeth, seat
        self._part, self._cages, self._length = part, seat.cages, part.end - part.start
        self._duty = loose_gear_duty(shafts.forces, rated.carried, part)
        self._pair = next(each for each in shafts.forces.pairs if part.name in each.mesh.part_names)
        self._least_inner = seat.diameter + 2 * workshop.SLEEVE_WALL
        self._greatest_outer = max(part.teeth.greatest_bore, 2 * seat.bore_radius)

    def _longer(self, most: float) -> Iterator[tuple[int, Cages]]:
        """Each further length up to `most` at which some cages hold, with those cages."""
        table, most = self._shafting.bearings, min(most, _LONGEST_HUB * self._greatest_outer - self._length)
        for more in range(_STEP, math.floor(most) + 1, _STEP):
            length = self._length + more
            cages = choose_cages(self._least_inner, self._greatest_outer, length, self._duty, table)
            if cages.spread <= length and all_met(rate_cages(cages, self._duty, table, self._part.name).margins):
                yield more, cages

    def _mass(self, inner: float, outer: float, more: float) -> float:
        """Of the gear with its hub and its inner race, around needles of these diameters."""
        mesh, length, (start, end) = self._pair.mesh, self._length + more, self._part.face
        index, teeth = mesh.part_names.index(self._part.name), self._teeth
        gear = float(built_mass(mesh, index, teeth.tip, teeth.root, outer, self._pair.face_width))
        race = (inner**2 - self._seat.diameter**2) * length
        hub = ((outer + 2 * THINNEST_HUB) ** 2 - outer**2) * (length - (end - start))
        return gear + 1e-9 * self._shafting.shafts.density * math.pi / 4 * (race + hub)

    def needed(self) -> float:
        return next((more for more, _ in self._longer(math.inf)), 0.0)

    def lightest(self, mass_per_length: float, most: float) -> float:
        now, cage = self._mass(self._cages.cage.inner, self._cages.cage.outer, 0.0), self._cages.cage
        at_best = self._mass(self._least_inner, self._least_inner + cage.outer - cage.inner, 0.0)
        masses = {0.0: now}
        for more, cages in self._longer(min(most, (now - at_best) / mass_per_length)):
            masses[more] = self._mass(cages.cage.inner, cages.cage.outer, more) + mass_per_length * more
            if at_best + mass_per_length * (more + _STEP) >= min(masses.values()):
                break
        return min(masses, key=lambda more: masses[more])


def _mass_per_length(shafts: SteppedSet, z: float) -> float:
    passing = (each for each in shafts.designs.values() if each.start <= z <= each.end)
    return _WITH_SPACERS_AND_WALL * sum(each.mass / (each.end - each.start) for each in passing)


def longer_hubs(shafts: SteppedSet, spare_length: float) -> dict[int, float]:
    """By place in the stack: how much longer it must be. Hubs that only save mass keep within `spare_length`."""
    found = defaultdict[int, float](float)
    holding = []
    for rated in (design.rated for design in shafts.designs.values()):
        failing = {margin.gear for margin in rated.cage_margins() if not margin.met}
        for part, seat in (each for each in rated.seats if each[1].cages):
            hub = _Hub(shafts, rated, part, seat)
            if part.name in failing:
                found[part.item] = max(found[part.item], hub.needed())
            else:
                holding.append((part, hub))
    for part, hub in holding:
        most = spare_length - sum(found.values()) + found[part.item]
        found[part.item] = max(found[part.item], hub.lightest(_mass_per_length(shafts, part.middle), most))
    return {item: more for item, more in found.items() if more}
