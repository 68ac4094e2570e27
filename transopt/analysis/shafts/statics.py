"""Reactions, shear, moment and torque, for all cases and many pairs of supports at once. Moments are in N mm.

A vector across the shaft is the complex number x + iy, so one sum serves both planes. Each plane's moment has the
sign of its curvature. Arrays are (supports, points, cases).
"""

import numpy as np

from transopt.analysis.shafts.problem import Mounted, ShaftProblem
from transopt.frozen import frozen
from transopt.standards.arrays import Array

# A step along the shaft that tells the two sides of a load apart.
BESIDE = 1e-7


@frozen(eq=False)
class Loads:
    """With the shock factor. Each force acts at the middle of its part."""

    parts: list[Mounted]  # in order along the shaft
    z: Array
    force: Array  # (parts, cases)
    couple: Array  # of an axial force about the shaft's center
    thrust: Array
    torque: Array  # (cases,)
    torque_span: Array  # (2, cases)
    hub_torque: dict[str | None, float]  # the greatest through each part, and through the drive end
    rpm: Array
    hours: Array

    @property
    def counts_in_fatigue(self) -> Array:
        """By load case. A peak torque has no running time, and does not count."""
        return self.hours > 0

    def torque_in(self, start: Array, end: Array) -> Array:
        """The greatest between these points."""
        carried: Array = self.torque * (
            (end[..., None] >= self.torque_span[0]) & (start[..., None] <= self.torque_span[1])
        )
        return carried


def loads_of(problem: ShaftProblem) -> Loads:
    parts, cases = problem.in_order, problem.cases
    row = {part.name: i for i, part in enumerate(parts)}
    where: dict[str | None, float] = {part.name: part.middle for part in parts}
    where[None] = -np.inf if problem.drive_end == "start" else np.inf
    force, couple = np.zeros((2, len(parts), len(cases)), complex)
    thrust, span, hub_torque = np.zeros(force.shape), np.zeros((2, len(cases))), dict.fromkeys(where, 0.0)
    torque = [1000 * case.shock * abs(case.torque) for case in cases]
    for j, case in enumerate(cases):
        for mesh in case.forces:
            x, y, z = (case.shock * each for each in mesh.force)
            force[row[mesh.part], j] += complex(x, y)
            couple[row[mesh.part], j] += z * complex(*mesh.at)
            thrust[row[mesh.part], j] += z
        if torque[j]:
            span[:, j] = sorted(where[end] for end in case.torque_path)
            for end in case.torque_path:
                hub_torque[end] = max(hub_torque[end], torque[j])
    return Loads(
        parts=parts,
        z=np.array([part.middle for part in parts]),
        force=force,
        couple=couple,
        thrust=thrust,
        torque=np.array(torque),
        torque_span=span,
        hub_torque=hub_torque,
        rpm=np.array([abs(case.rpm) for case in cases], float),
        hours=np.array([case.hours for case in cases], float),
    )


class Supported:
    """The loads on two simple supports, whose positions are columns."""

    def __init__(self, loads: Loads, first: Array, second: Array) -> None:
        self.loads, self.supports = loads, (first, second)
        at_first = -((second - loads.z) @ loads.force + loads.couple.sum(axis=0)) / (second - first)
        # On the shaft, each (supports, cases).
        self.reactions: tuple[Array, Array] = (at_first, -loads.force.sum(axis=0) - at_first)

    def moment(self, z: Array) -> Array:
        lever = z[..., None] - self.loads.z
        moment: Array = np.maximum(lever, 0) @ self.loads.force + (lever > 0) @ self.loads.couple
        for support, reaction in zip(self.supports, self.reactions, strict=True):
            moment += np.maximum(z - support, 0)[..., None] * reaction[:, None]
        return moment

    def shear(self, z: Array) -> Array:
        shear: Array = (z[..., None] > self.loads.z) @ self.loads.force
        for support, reaction in zip(self.supports, self.reactions, strict=True):
            shear += (z > support)[..., None] * reaction[:, None]
        return shear
