"""The load cases of a gearbox, and the force on every gear in each."""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property

import numpy as np

from transopt.analysis.kinematics import Motion, motion
from transopt.analysis.shafts.problem import MeshForce
from transopt.analysis.with_choice import CutPair
from transopt.frozen import frozen
from transopt.model.parts import Body
from transopt.model.problem import Problem
from transopt.model.stages import Speed
from transopt.standards.arrays import Array, Both
from transopt.standards.iso6336.inputs import Load


@frozen
class InputCase:
    """One load of one speed, at the input shaft. With no hours, a peak."""

    speed: Speed
    name: str
    load: Load
    coasts: bool = False


@frozen
class LoadedMesh:
    """One mesh in one load case, without the application factor. Of meshes side by side, the first."""

    torque: float  # N m, of the driver
    rpm: float  # of the driver, against what carries the axes
    flank: int  # of the driver: 1 where it pushes the way that the input turns
    forces: Both[MeshForce]


@frozen(eq=False)
class GearLoad:
    """All meshes' forces on one gear by load case, with the application factor. Across the axis they are x + iy."""

    force: Array
    couple: Array  # of the thrust about the gear's center, in N mm
    thrust: Array


def _input_cases(speed: Speed) -> Iterator[InputCase]:
    duty = speed.duty
    loads = ((load, bins.coasts) for bins in duty.as_spectrum for load in bins.loads)
    for number, (load, coasts) in enumerate(loads, 1):
        yield InputCase(speed, f"{speed.name}, bin {number}" if duty.spectrum else speed.name, load, coasts)
    if duty.peak_torque:
        yield InputCase(speed, f"{speed.name}, peak", Load(duty.peak_torque, duty.load.speed, 0.0))


def mesh_forces(pair: CutPair, towards: complex, torque: float, turn: int) -> Both[MeshForce]:
    """The forces on driver and driven gear, at the working pitch point.

    `towards` is the direction from the driver's axis to that point. `turn` is 1 where the driver pushes
    counterclockwise.
    """
    geometry, mesh = pair.cut.pair, pair.mesh
    radii = [abs(float(gear.dw)) / 2 for gear in geometry.gears]
    tangential = -turn * 1000 * torque / radii[0]
    across = towards * (1j * tangential - abs(tangential) * math.tan(geometry.alpha_wt))
    lead = math.tan(geometry.section.beta) * 2 * radii[0] / float(geometry.gears[0].d)
    axial = 0.0 if mesh.setup.double_helical else -tangential * mesh.gears[0].hand * lead
    points = (towards * radii[0], towards * radii[1] * (1 if mesh.is_internal else -1))

    def on(i: int, sign: int) -> MeshForce:
        force = (sign * across.real, sign * across.imag, sign * axial)
        return MeshForce(mesh.part_names[i], force, (points[i].real, points[i].imag))

    return on(0, 1), on(1, -1)


class GearForces:
    """`centers` are by axis. Of twin shafts and planets, the first copy stands for all."""

    def __init__(self, problem: Problem, pairs: Sequence[CutPair], centers: Sequence[complex]) -> None:
        assert problem.shafting
        self.problem, self.pairs, self.centers = problem, pairs, centers
        self.rotation = 1 if problem.shafting.shafts.rotation == "clockwise" else -1
        self.cases = [case for speed in problem.speeds for case in _input_cases(speed)]
        by_speed = {speed.label: motion(problem, speed, [pair.ratio for pair in pairs]) for speed in problem.speeds}
        self.motions_of_speeds = [by_speed[speed.label] for speed in problem.speeds]
        self.motions: list[Motion] = [by_speed[case.speed.label] for case in self.cases]
        self.hours = np.array([float(case.load.hours) for case in self.cases])
        self.shock = np.array([float(case.load.KA) for case in self.cases])
        # In N mm, with the application factor, and positive counterclockwise.
        self.input_torque = (
            np.array([1000 * self._turn(case) * float(case.load.torque) for case in self.cases]) * self.shock
        )
        self.meshes = [dict(self._loaded_meshes(*each)) for each in zip(self.cases, self.motions, strict=True)]

    def in_the_stack_of(self, problem: Problem) -> "GearForces":
        """The same forces, in a problem that differs only in the lengths of its stack."""
        moved = copy(self)
        moved.problem = problem
        return moved

    def _turn(self, case: InputCase) -> int:
        return -self.rotation if case.coasts else self.rotation

    def _loaded_meshes(self, case: InputCase, moving: Motion) -> Iterator[tuple[int, LoadedMesh]]:
        for index in case.speed.path:
            pair, unit = self.pairs[index], moving.meshes[index]
            towards = self.centers[pair.mesh.axes[1]] - self.centers[pair.mesh.axes[0]]
            towards *= (-1 if pair.mesh.is_internal else 1) / abs(towards)
            torque = abs(float(unit.torque * case.load.torque))
            turn = self._turn(case) * (1 if unit.torque > 0 else -1)
            forces = mesh_forces(pair, towards, torque, turn)
            yield index, LoadedMesh(torque, abs(float(unit.speed * case.load.speed)), turn * self.rotation, forces)

    def rpm(self, body: Body, against: Body | None = None) -> Array:
        """By load case. Positive is the way that the input turns."""
        relative = [each.speeds[body] - (each.speeds[against] if against else 0.0) for each in self.motions]
        return np.array([each * float(case.load.speed) for each, case in zip(relative, self.cases, strict=True)])

    def greatest_rpm(self, body: Body, against: Body | None = None) -> float:
        """With the bins that carry no torque."""
        spare = [max(case.speed.duty.greatest_speed / float(case.load.speed), 1.0) for case in self.cases]
        return float(np.abs(self.rpm(body, against) * spare).max())

    @cached_property
    def on_gears(self) -> dict[str, GearLoad]:
        """By part name. Evenly spaced copies around a gear leave it their thrusts alone."""
        count = len(self.cases)
        found = {
            name: GearLoad(np.zeros(count, complex), np.zeros(count, complex), np.zeros(count))
            for pair in self.pairs
            for name in pair.mesh.part_names
        }
        for case, loaded in enumerate(self.meshes):
            for index, each in loaded.items():
                mesh = self.pairs[index].mesh
                for gear, on_it in zip(mesh.gears, each.forces, strict=True):
                    mates, total = mesh.count // gear.copies, found[gear.name]
                    x, y, z = (self.shock[case] * component for component in on_it.force)
                    if mates > 1:
                        total.thrust[case] += mates * z
                        continue
                    share = float(mesh.setup.Kgamma) if gear.copies > 1 else 1.0
                    total.force[case] += share * complex(x, y)
                    total.couple[case] += share * z * complex(*on_it.at)
                    total.thrust[case] += share * z
        return found
