"""How far shafts, bearings and gear bodies open a mesh along its line of action, slice by slice, in µm."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from transopt.analysis.shafts.built import BuiltShaft, GearSeat
from transopt.analysis.shafts.elastic_line import PointLoads
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.frozen import frozen
from transopt.standards.arrays import TINY, Array, Both, Real, both
from transopt.standards.iso6336 import distribution, slices
from transopt.standards.iso6336.inputs import Load
from transopt.standards.iso6336.mesh import mesh as loaded_mesh
from transopt.standards.iso6336.stiffness import stiffness

SLICES = 20  # of each helix
_UM_PER_MM = 1000.0
_GREATEST_BORE = 0.98  # of the twisted diameter. A gear without a rim breaks a limit of its own


@frozen(eq=False)
class _Opening:
    """One cause of the gap, over the whole face."""

    gaps: Array  # (contacts, slices), under an even load
    compliance: Array  # (slices, slices), or that for each contact


class MeshOnShafts:
    """One mesh in every load case that uses it.

    A contact is one case of one of the meshes side by side, and a row is one helix of a contact. Each helix carries
    its equal part of the load.
    """

    def __init__(self, index: int, forces: GearForces, built: Mapping[str, BuiltShaft]) -> None:
        self.forces, self.pair = forces, forces.pairs[index]
        self.mesh = mesh = self.pair.mesh
        self.cases = np.array([case for case, meshes in enumerate(forces.meshes) if index in meshes], dtype=int)
        self.loaded = [forces.meshes[case][index] for case in self.cases]
        self.shafts = both(lambda i: built.get(mesh.shafts[i]))
        self.seats = both(self._seat)
        self.helices, self.width = mesh.setup.helices, float(self.pair.face_width)
        self._mates = both(lambda i: mesh.count // mesh.gears[i].copies)
        self._copies = max(self._mates)
        self._case_of_contact = np.repeat(self.cases, self._copies)
        seats = [seat for seat in self.seats if seat]
        self.middle = (max(seat.start for seat in seats) + min(seat.end for seat in seats)) / 2 if seats else 0.0
        self.z = self._along((np.arange(SLICES) + 0.5) / SLICES)
        torque, rpm = np.array([(each.torque, each.rpm) for each in self.loaded]).reshape(-1, 2).T
        self.load = Load(torque, rpm, forces.hours[self.cases], forces.shock[self.cases])
        self.is_peak = forces.hours[self.cases] == 0
        # A driver that pushes clockwise, seen along the stack, works on its right flanks, and so does its mate.
        self.flank = np.array([int(each.flank != forces.rotation) for each in self.loaded])

    def _seat(self, i: int) -> GearSeat | None:
        shaft = self.shafts[i]
        return shaft.seats[self.mesh.part_names[i]] if shaft else None

    def _along(self, shares: Array) -> Array:
        """The places on the shafts, as (helices, shares), at these shares of each helix's width."""
        one, gap = self.width / self.helices, self.mesh.helix_gap
        starts = self.middle - (self.width + gap) / 2 + (one + gap) * np.arange(self.helices)
        found: Array = starts[:, None] + one * shares
        return found

    def middle_of(self, i: int) -> float:
        seat = self.seats[i]
        return (seat.start + seat.end) / 2 if seat else self.middle

    def across_own_face(self, i: int) -> Array:
        """(helices, slices): from -1 to 1 over each helix of one gear, which may be wider than the contact."""
        one = (self.width + self.mesh.setup.gears[i].extra_width) / self.helices
        middles = self.middle_of(i) + (one + self.mesh.helix_gap) * (np.arange(self.helices) - (self.helices - 1) / 2)
        found: Array = (self.z - middles[:, None]) / (one / 2)
        return found

    def by_row(self, by_case: Array) -> Array:
        return np.repeat(by_case, self._copies * self.helices, axis=0)

    def _directions(self, i: int) -> Array:
        """By contact: the way in which the mesh pushes this gear. Copies around a gear push it from all sides."""
        pushes = np.array([complex(*each.forces[i].force[:2]) for each in self.loaded])
        around = np.arange(self._copies) / self._copies * (self._mates[i] > 1)
        found: Array = np.exp(1j * (np.angle(pushes)[:, None] + 2 * np.pi * around)).ravel()
        return found

    def _bent(self, i: int, shaft: BuiltShaft | None, z: Array) -> Array:
        """(contacts, z): how far the shaft's line takes this gear out of the mesh, less a constant."""
        seat = self.seats[i]
        if shaft is None or seat is None:
            return np.zeros((len(self._case_of_contact), len(z)))
        if seat.is_cut:
            moved = shaft.bent.deflection(shaft.name, z)
        else:
            moved = (z[:, None] - self.middle_of(i)) * shaft.bent.slope(shaft.name, np.array([self.middle_of(i)]))
        found: Array = _UM_PER_MM * (moved[:, self._case_of_contact] * self._directions(i).conj()).real.T
        return found

    def bending_gap(self) -> float:
        """Across the face from the shafts' bending alone, under the greatest running load."""
        ends, gaps = self._along(np.array([0.0, 1.0])).ravel()[[0, -1]], []
        for i, shaft in enumerate(self.shafts):
            rigid = shaft and replace(shaft, bent=shaft.bent.line.on_rigid_bearings().under(shaft.applied))
            gaps.append(self._bent(i, rigid, ends))
        across = np.abs(np.diff(gaps[0] + gaps[1])).reshape(len(self.cases), -1).max(axis=1)
        return float(across[self.at_greatest_load].max())

    @cached_property
    def at_greatest_load(self) -> Array:
        """By case: whether it is a running one with the greatest torque."""
        torque = np.where(self.is_peak, 0.0, self.load.torque * self.load.KA)
        found: Array = torque >= torque.max() * (1 - 1e-9)
        return found


class Gaps(MeshOnShafts):
    """With the teeth's stiffness, and every cause of the gap."""

    def __init__(self, index: int, forces: GearForces, built: Mapping[str, BuiltShaft]) -> None:
        super().__init__(index, forces, built)
        setup, prepared = self.mesh.setup, self.pair.cut.prepared
        grades = both(lambda i: self.mesh.gears[i].grade or self.pair.quality)
        self.teeth = loaded_mesh(prepared.pair, setup, self.width, grades, self.load)
        self.w = np.maximum(self.teeth.w, TINY)
        self.c = stiffness(prepared.body, prepared.pair.eps_alpha, self.w, setup.given)
        self.fma = float(distribution.manufacturing_misalignment(setup, self.teeth))
        force = self.w * self.width / np.cos(prepared.pair.section.alpha_t)
        self._force = np.repeat(force, self._copies)[:, None]
        self.force = self.by_row(force / self.helices)
        self.stiffness = self._of_a_slice(self.c.c_gamma_beta)
        shafts, tilts, twists = both(self._shaft), both(self._tilt), both(self._twist)
        self.of_shafts: Both[Array] = both(lambda i: shafts[i].gaps.reshape(-1, SLICES))
        self.of_twist = (twists[0].gaps + twists[1].gaps).reshape(-1, SLICES)
        self.total = sum((each.gaps for each in shafts + tilts), np.zeros(1)).reshape(-1, SLICES) + self.of_twist
        whole = sum((each.compliance for each in shafts + tilts + twists), np.zeros((len(self._force), 1, 1)))
        blocks = whole.reshape(-1, self.helices, SLICES, self.helices, SLICES)
        self.compliance = np.einsum("chihj->chij", blocks).reshape(-1, SLICES, SLICES)

    def _of_a_slice(self, c_gamma_beta: Real) -> Array:
        return self.by_row(c_gamma_beta * np.ones_like(self.w) * self.width / self.z.size)

    def stiffness_at(self, share: float) -> Array:
        """By row, at this share of the torque. ISO 6336-1 takes lightly loaded teeth as softer."""
        prepared = self.pair.cut.prepared
        teeth = stiffness(prepared.body, prepared.pair.eps_alpha, share * self.w, self.mesh.setup.given)
        return self._of_a_slice(teeth.c_gamma_beta)

    def _under_even_load(self, compliance: Array, besides: Array | float = 0.0) -> _Opening:
        return _Opening(besides + self._force * compliance.mean(axis=-1), compliance)

    def _none(self, besides: Array | float = 0.0) -> _Opening:
        return self._under_even_load(np.zeros((self.z.size, self.z.size)), besides)

    def _shaft(self, i: int) -> _Opening:
        """The shaft was bent with the mesh's force at the gear's middle, so only its spreading is added."""
        shaft, seat, z, middle = self.shafts[i], self.seats[i], self.z.ravel(), self.middle_of(i)
        bent = self._bent(i, shaft, z)
        if shaft is None or seat is None or self._mates[i] > 1:
            return self._none(bent)
        if seat.is_cut:
            give = _UM_PER_MM * shaft.bent.line.compliance(shaft.name, np.append(z, middle)).real
            return self._under_even_load(give[:-1, :-1], bent - self._force * give[:-1, -1])
        at = np.array([middle])
        turned = shaft.bent.line.under({shaft.name: PointLoads(at, np.zeros((1, 1)), -np.ones((1, 1)))})
        per_moment = _UM_PER_MM * turned.slope(shaft.name, at).real.item()
        return self._under_even_load(per_moment * np.outer(z - middle, z - middle), bent)

    def _tilt(self, i: int) -> _Opening:
        """A gear tilts on its needles and its web under the couple of its thrust, and under a load off its middle."""
        seat, lever = self.seats[i], self.z.ravel() - self.middle_of(i)
        web = self.mesh.gears[i].web
        if seat is None or (np.isinf(seat.tilt_stiffness) and web is None):
            return self._none()
        per_moment = _UM_PER_MM / seat.tilt_stiffness + (_UM_PER_MM / web.tilt_stiffness if web else 0.0)
        couple = self.forces.on_gears[self.mesh.part_names[i]].couple[self._case_of_contact]
        gaps = -per_moment * (couple * self._directions(i).conj()).real[:, None] * lever
        if self._mates[i] > 1:
            return self._none(gaps)
        return self._under_even_load(per_moment * np.outer(lever, lever), gaps)

    def _twist(self, i: int) -> _Opening:
        seat, own, geometry = self.seats[i], self.mesh.setup.gears[i], self.pair.cut.pair
        if seat is None or own.ring:
            return self._none()
        diameter = float(geometry.gears[i].df + slices.TWISTED_ABOVE_ROOT * geometry.section.mn)
        bore = min(max(seat.bore, own.rim_bore), _GREATEST_BORE * diameter)
        shear_modulus, z = own.material.E / (2 + 2 * own.material.nu), self.z.ravel()
        if self.mesh.gears[i].web:  # the torque passes through the middle, and each half of the rim twists by itself
            halves = (np.maximum(way * (z - self.middle_of(i)), 0) for way in (-1, 1))
            first, second = (slices.twist_compliance(each, diameter, bore, shear_modulus) for each in halves)
            return self._under_even_load(self._mates[i] * (first + second))
        by_side = [
            slices.twist_compliance(from_torque, diameter, bore, shear_modulus)
            for from_torque in (z - seat.start, 0 * z, seat.end - z)
        ]
        sides = np.asarray(seat.torque_side, dtype=int)[self._case_of_contact]
        return self._under_even_load(self._mates[i] * np.array(by_side)[sides + 1])
