"""What the whole gearbox loses in each speed: in its meshes, bearings and seals, and by churning its oil.

Every part is taken at its load without losses. The cross-section's y axis points up.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from transopt.analysis.evaluation import Evaluation
from transopt.analysis.gears.losses import efficiency
from transopt.analysis.gears.method import rating_at
from transopt.analysis.gears.pair import RatedPair
from transopt.analysis.kinematics import Motion
from transopt.analysis.placement.frame import with_copies
from transopt.frozen import frozen
from transopt.model.parts import HOUSING, Body
from transopt.model.stages import Speed
from transopt.standards import power_loss
from transopt.standards.iso6336.inputs import KW_PER_NM_RPM, Load

DEFAULT_DIP = 3.0  # modules
_ORBIT = np.exp(2j * np.pi * np.arange(72) / 72)


@frozen
class Losses:
    """In kW, under `load` at the input. Without designed shafts, those of bearings and seals are not known."""

    speed: Speed
    load: Load
    meshes: float
    churning: float
    bearings_under_load: float | None = None
    bearings_without_load: float | None = None
    seals: float | None = None

    @property
    def input_power(self) -> float:
        return float(self.load.torque * self.load.speed) * KW_PER_NM_RPM

    @property
    def efficiency(self) -> float:
        kinds = (self.meshes, self.churning, self.bearings_under_load, self.bearings_without_load, self.seals)
        return 1 - sum(filter(None, kinds)) / self.input_power


@frozen
class _Wheel:
    """A gear with its copies, or a planet carrier, as the oil meets it."""

    body: Body
    diameter: float
    width: float
    heights: tuple[float, ...]  # of its copies' axes above the floor; of a planet, all round its orbit
    copies: int = 1
    rim_drag: float = 1.0
    against: Body = HOUSING

    @property
    def lowest(self) -> float:
        return min(self.heights) - self.diameter / 2


def _driving_load(speed: Speed) -> Load:
    """Of a spectrum, the bin that drives with the greatest torque."""
    driving = [load for bins in speed.duty.as_spectrum if not bins.coasts for load in bins.loads]
    return max(driving or speed.duty.bins, key=lambda load: (float(load.torque), float(load.speed)))


def _mesh_loss(pair: RatedPair, at_driver: Load, case: int | None) -> float:
    """In kW, with the meshes side by side. `case` is the number of the shafts' load case."""
    if case is not None and (across := pair.mesh.face_load) and across.is_rated:
        at_driver = replace(at_driver, KHbeta=dict(across.KHbeta_by_case).get(case))
    power = pair.mesh.count * float(at_driver.torque * at_driver.speed) * KW_PER_NM_RPM
    return power and power * (1 - efficiency(pair.mesh, pair.cells, rating_at(pair.mesh, pair.cells, at_driver)))


class GearboxLosses:
    """`level` is the oil's surface in mm above the floor, which is the lowest point inside the housing."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._problem = evaluation, evaluation.problem
        _, floor, _, top = self._problem.housing.space.bounds
        self._centers = np.array([complex(x, y - floor) for x, y in evaluation.gearbox.centers])
        self._wheels_by_mesh = [list(self._wheels(pair)) for pair in evaluation.pairs]
        oil = self._problem.meshes[0].oil
        self._nu = float(oil.nu_at(oil.temperature))
        by_default = {"bath": self._bath_level(), "spray": 0.0, "submerged": top - floor}[oil.lubrication]
        self.level: float = min(by_default if oil.level is None else oil.level, top - floor)

    def _heights(self, axis: int) -> tuple[float, ...]:
        return tuple(with_copies(self._problem.axes, self._centers, axis).imag.tolist())

    def _wheels(self, pair: RatedPair) -> Iterator[_Wheel]:
        mesh, geometry = pair.mesh, pair.cut.pair
        helix_angle = float(geometry.section.beta)
        teeth = power_loss.tooth_drag(float(pair.toothing.module / np.cos(helix_angle)), helix_angle)
        for i, gear in enumerate(mesh.gears):
            width = float(pair.face_width + mesh.setup.gears[i].extra_width)
            tip, root = abs(float(geometry.gears[i].da)), abs(float(geometry.gears[i].df))
            wheel = _Wheel(Body("gear", gear.name), tip, width, self._heights(gear.axis), gear.copies, teeth)
            if i and mesh.is_internal:
                wheel = replace(wheel, diameter=root, rim_drag=1.0)
            elif mesh.carrier != HOUSING and self._problem.axes[gear.axis].carries_planets:
                sun = self._centers[mesh.axes[1 - i]]
                reach = float(abs(self._centers[gear.axis] - sun))
                wheel = replace(wheel, heights=tuple((sun + reach * _ORBIT).imag.tolist()), against=mesh.carrier)
                yield _Wheel(mesh.carrier, 2 * reach + tip, width, (float(sun.imag),))
            yield wheel

    def _bath_level(self) -> float:
        """The least at which a gear of every mesh dips by `DEFAULT_DIP`, but no higher than the lowest shaft."""
        wetted = (
            min(wheel.lowest for wheel in wheels) + DEFAULT_DIP * float(pair.toothing.module)
            for pair, wheels in zip(self._evaluation.pairs, self._wheels_by_mesh, strict=True)
        )
        shafts = (number for number, axis in enumerate(self._problem.axes) if not axis.carries_planets)
        return max(min(max(wetted), *(min(self._heights(axis)) for axis in shafts)), 0.0)

    def _churning(self, moving: Motion, input_rpm: float) -> float:
        """In kW. A gear that is in several meshes counts once."""
        lost = 0.0
        for wheel in {wheel.body: wheel for wheels in self._wheels_by_mesh for wheel in wheels}.values():
            dip = float(np.mean([power_loss.dip_factor(wheel.diameter, self.level - y) for y in wheel.heights]))
            rpm = abs(moving.speeds[wheel.body] - moving.speeds[wheel.against]) * input_rpm
            one = power_loss.churning_loss(wheel.diameter, wheel.width, wheel.rim_drag, dip, self._nu, rpm)
            lost += wheel.copies * one
        return lost / 1000

    def _case(self, speed: Speed, load: Load) -> int | None:
        """The number of this load among the shafts' cases."""
        if not (shafts := self._evaluation.shafts):
            return None
        return [(each.speed.label, each.load) for each in shafts.forces.cases].index((speed.label, load))

    def _with_shafts(self, losses: Losses, case: int | None) -> Losses:
        """Adds bearings and seals. Shocks are brief, so the bearings' loads are without their factor."""
        if case is None or not (shafts := self._evaluation.shafts):
            return losses
        forces = shafts.forces
        axis_of = {shaft.name: shaft.axis for shaft in self._problem.shafts}
        under_load = without_load = seals = 0.0
        for name, shaft in shafts.built.items():
            heights, shaft_rpm = self._heights(axis_of[name]), abs(float(forces.rpm(Body("shaft", name))[case]))
            seals += len(heights) * sum(power_loss.seal_loss(diameter, shaft_rpm) for diameter in shaft.seals)
            for each in shaft.bearings:
                rpm, dm = float(abs(each.rpm[case])), power_loss.mean_diameter(each.bearing)
                radial, axial = (float(abs(load[case]) / forces.shock[case]) for load in (each.radial, each.axial))
                under_load += len(heights) * each.count * power_loss.bearing_load_loss(each.bearing, radial, axial, rpm)
                for height in heights:
                    f0 = power_loss.drag_coefficient(each.bearing, self.level - height)
                    without_load += each.count * power_loss.bearing_no_load_loss(f0, dm, self._nu, rpm)
        return replace(
            losses, bearings_under_load=under_load / 1000, bearings_without_load=without_load / 1000, seals=seals / 1000
        )

    def by_speed(self) -> Iterator[Losses]:
        """The take-offs are among them."""
        for speed, moving in zip(self._problem.speeds, self._evaluation.motions, strict=True):
            load, meshes = _driving_load(speed), 0.0
            case = self._case(speed, load)
            for index, unit in moving.meshes.items():
                torque, rpm = abs(float(unit.torque * load.torque)), abs(float(unit.speed * load.speed))
                meshes += _mesh_loss(self._evaluation.pairs[index], replace(load, torque=torque, speed=rpm), case)
            yield self._with_shafts(Losses(speed, load, meshes, self._churning(moving, float(load.speed))), case)
