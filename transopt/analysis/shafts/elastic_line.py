"""Bends the shafts of one axis as stepped, hollow Euler-Bernoulli beams on any number of elastic bearings.

A bearing holds its shaft against the housing, or against another shaft as a pilot bearing does. The integrals of each
shaft's 1 / EI are exact, so nothing is meshed. The unknowns are the bearings' forces, and each shaft's deflection and
slope at z = 0. A vector across the shaft is the complex number x + iy, and a moment has the sign of its curvature.
Units are mm, N and MPa.
"""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Array


@frozen
class Section:
    start: float
    end: float
    outer_diameter: float
    inner_diameter: float = 0.0

    @property
    def second_moment(self) -> float:
        return math.pi / 64 * (self.outer_diameter**4 - self.inner_diameter**4)


@frozen
class Support:
    shaft: str
    z: float
    stiffness: float = math.inf  # N/mm
    on: str | None = None  # the shaft that carries this bearing, where the housing does not


@frozen(eq=False)
class PointLoads:
    """The loads on one shaft. Forces and couples are (points, cases)."""

    z: Array
    force: Array
    couple: Array  # an axial force times its offset from the axis

    def with_forces(self, z: Array, force: Array) -> "PointLoads":
        couple = np.vstack([self.couple, np.zeros_like(force)])
        return PointLoads(np.concatenate([self.z, z]), np.vstack([self.force, force]), couple)

    def shear(self, z: Array) -> Array:
        """(points, cases), from the loads before each point."""
        found: Array = (z[:, None] > self.z) @ self.force
        return found

    def moment(self, z: Array) -> Array:
        """(points, cases), in N mm."""
        lever = z[:, None] - self.z
        found: Array = np.maximum(lever, 0) @ self.force + (lever > 0) @ self.couple
        return found


def _powers(z: Array) -> Array:
    """The integrals of 1, s and s^2 from 0 to each z."""
    square = z * z
    return np.array([z, square / 2, square * z / 3])


class _Beam:
    """One shaft that is clamped before its first load. Its end sections go on beyond its ends."""

    def __init__(self, sections: Sequence[Section], modulus: float) -> None:
        self._starts = np.array([section.start for section in sections])
        self._softness = 1 / (modulus * np.array([section.second_moment for section in sections]))
        powers = _powers(self._starts)
        self._before = -powers * self._softness
        self._before[:, 1:] += np.cumsum((powers[:, 1:] - powers[:, :-1]) * self._softness[:-1], axis=1)

    def _integrals(self, z: Array) -> Array:
        """Of 1 / EI, s / EI and s^2 / EI from the shaft's start to each z."""
        at = self._starts[1:].searchsorted(z, side="right")
        found: Array = self._before[:, at] + _powers(z) * self._softness[at]
        return found

    def bent(self, z: Array, loads: PointLoads) -> tuple[Array, Array]:
        """Deflection and slope, as (points, cases)."""
        at, source = z[:, None], loads.z
        integrals = self._integrals(np.concatenate([z, source]))
        flat, first, second = (integrals[:, : len(z), None] - integrals[:, None, len(z) :]) * (at > source)
        slope = (first - source * flat) @ loads.force + flat @ loads.couple
        deflection = ((at + source) * first - at * source * flat - second) @ loads.force
        return deflection + (at * flat - first) @ loads.couple, slope


def _unit_forces(z: Array, signs: Array) -> PointLoads:
    return PointLoads(z, np.diag(signs), np.zeros((len(z), len(z))))


@frozen(eq=False)
class BentLine:
    """The shafts of one axis under their loads. Arrays are (points, cases)."""

    line: "ElasticLine"
    reactions: Array  # of each support on its shaft
    loads: dict[str, PointLoads]  # by shaft, with the reactions
    at_zero: dict[str, Array]  # the deflection and the slope of each shaft's straight front, at z = 0

    def _bent(self, shaft: str, z: Array) -> tuple[Array, Array]:
        deflection, slope = self.line.beams[shaft].bent(z, self.loads[shaft])
        offset, tilt = self.at_zero[shaft]
        return deflection + offset + z[:, None] * tilt, slope + tilt

    def deflection(self, shaft: str, z: Array) -> Array:
        return self._bent(shaft, z)[0]

    def slope(self, shaft: str, z: Array) -> Array:
        return self._bent(shaft, z)[1]


class ElasticLine:
    """Each shaft's sections follow each other along z. Every shaft must be held at two places or more."""

    def __init__(self, sections: Mapping[str, Sequence[Section]], supports: Sequence[Support], modulus: float) -> None:
        self.sections, self.supports = sections, supports
        self.beams = {shaft: _Beam(own, modulus) for shaft, own in sections.items()}
        self._z = np.array([support.z for support in supports])
        # How each support's force acts on each shaft: along it on its own, and against it on the one that carries it.
        self._signs = {
            shaft: np.array([float(each.shaft == shaft) - float(each.on == shaft) for each in supports])
            for shaft in sections
        }
        give = np.zeros((len(supports), len(supports)))
        rigid_motions = []
        for shaft, signs in self._signs.items():
            give = give + signs[:, None] * self.beams[shaft].bent(self._z, _unit_forces(self._z, signs))[0]
            rigid_motions += [signs, signs * self._z]
        motions = np.array(rigid_motions)
        count = len(supports)
        self._on_rigid = np.zeros((count + len(motions),) * 2)
        self._on_rigid[:count, :count], self._on_rigid[:count, count:] = give, motions.T
        self._on_rigid[count:, :count] = motions

    def on_bearings(self, stiffness: Sequence[float]) -> "ElasticLine":
        """The same shafts, with another stiffness for each support."""
        line = copy(self)
        line.supports = [replace(each, stiffness=own) for each, own in zip(self.supports, stiffness, strict=True)]
        return line

    def on_rigid_bearings(self) -> "ElasticLine":
        return self.on_bearings([math.inf] * len(self.supports))

    def under(self, loads: Mapping[str, PointLoads]) -> BentLine:
        """Solves for the reactions. A shaft that `loads` leaves out carries only what its bearings bring."""
        cases, count = next(iter(loads.values())).force.shape[1], len(self._z)
        nothing = PointLoads(np.zeros(0), np.zeros((0, cases)), np.zeros((0, cases)))
        own = {shaft: loads.get(shaft, nothing) for shaft in self.beams}
        opened, balance = np.zeros((count, cases)), []
        for shaft, each in own.items():
            opened = opened + self._signs[shaft][:, None] * self.beams[shaft].bent(self._z, each)[0]
            balance += [each.force.sum(axis=0), each.z @ each.force - each.couple.sum(axis=0)]
        system = self._on_rigid + np.diag([*(1 / each.stiffness for each in self.supports), *[0.0] * len(balance)])
        solution = np.linalg.solve(system, -np.vstack([opened, *balance]))
        reactions = solution[:count]
        return BentLine(
            self,
            reactions,
            {shaft: each.with_forces(self._z, self._signs[shaft][:, None] * reactions) for shaft, each in own.items()},
            dict(zip(own, solution[count:].reshape(len(own), 2, cases), strict=True)),
        )

    def compliance(self, shaft: str, z: Array) -> Array:
        """The deflection at each of these points under a force of 1 N at each, in mm/N."""
        return self.under({shaft: _unit_forces(z, np.ones(len(z)))}).deflection(shaft, z)
