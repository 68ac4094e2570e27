"""The mechanics of a cone clutch, of a synchronizer's blocking ring, and of dog teeth.

No standard covers these. The formulas follow from Coulomb friction and the balance of angular momentum. Lengths are in
mm, forces in N, torques in N m, inertias in kg m2, speeds in rpm and angles in degrees.

The examples are a textbook's cone clutch, as solved in FOSSEE's Scilab Textbook Companions (book 764, example 11.11).
It runs 9.375 kg m2 up to 1440 rpm in 40 s, with a half angle of 12.5 degrees and a friction coefficient of 0.2. The
published results are diameters of 159.086 and 177.287 mm, a face of 42.047 mm, 454.829 N and 106.592 kJ.
"""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real
from transopt.standards.data_files import read_table

RAD_PER_S_PER_RPM = np.pi / 30
ENDLESS_SLIP = 100.0  # s. It stands for a shift that never ends, since a stored margin must be finite.
_CARRYING_SHARE = 0.75  # of the dog teeth, as textbooks assume for splines
_WORKING_DEPTH = 0.9  # in modules, as of a DIN 5480 spline


@frozen
class Lining:
    """A friction lining on steel in oil, and the most that it bears."""

    name: str
    least_friction: float
    greatest_friction: float
    sliding_speed: float  # m/s
    work: float  # J/mm2 in one shift
    power: float  # W/mm2, as the mean of one shift
    pressure: float  # MPa

    @property
    def friction(self) -> float:
        """The coefficient that times a shift: the middle of its range."""
        return (self.least_friction + self.greatest_friction) / 2


LININGS = {
    row["name"]: Lining(row["name"], **{key: float(value) for key, value in row.items() if key != "name"})
    for row in read_table("synchronizer_linings")
}


def cone_torque(force: Real, friction: Real, diameter_sum: Real, half_angle: Real) -> Real:
    """The friction torque in N m of nested cones, each of which carries the whole axial force.

    `diameter_sum` adds up their mean diameters. The example needs 9.375 kg m2 * 150.80 rad/s / 40 s = 35.343 N m.

    >>> print(f"{cone_torque(454.829, 0.2, 168.186, 12.5):.3f}")
    35.343
    """
    torque: Real = friction * force * diameter_sum / (2000 * np.sin(np.radians(half_angle)))
    return torque


def slip_time(inertia: Real, speed_step: Real, torque: Real) -> Real:
    """The seconds in which a steady net torque takes a speed step away, or `ENDLESS_SLIP` where it does not.

    >>> print(f"{slip_time(9.375, 1440, 35.343):.2f}")
    40.00
    """
    momentum = inertia * speed_step * RAD_PER_S_PER_RPM
    return np.minimum(momentum / np.maximum(torque, 1e-12), ENDLESS_SLIP)


def friction_work(torque: Real, speed_step: Real, time: Real) -> Real:
    """The heat in J that a steady friction torque makes while the slip falls evenly to nothing.

    >>> print(f"{friction_work(35.343, 1440, 40) / 1000:.2f} kJ")
    106.59 kJ
    """
    return torque * speed_step * RAD_PER_S_PER_RPM * time / 2


def cone_pressure(force: Real, diameter: Real, face: Real, half_angle: Real) -> Real:
    """The pressure in MPa at one diameter of a cone that has worn in. At the mean diameter it is the mean pressure.

    `face` is measured along the cone. The example has 0.1 MPa at its inner diameter.

    >>> print(f"{cone_pressure(454.829, 159.086, 42.047, 12.5):.4f}")
    0.1000
    """
    return force / (np.pi * diameter * face * np.sin(np.radians(half_angle)))


def sliding_speed(speed_step: Real, diameter: Real) -> Real:
    """The speed in m/s at which the cones slide on each other when the slip begins."""
    return speed_step * RAD_PER_S_PER_RPM * diameter / 2000


def index_torque(force: Real, diameter: Real, chamfer_angle: Real, friction: Real) -> Real:
    """The torque in N m with which the sleeve's chamfers try to turn the blocking ring aside.

    It is that of a wedge with friction. `chamfer_angle` is the angle between a tooth's two chamfers.
    """
    half = np.radians(chamfer_angle) / 2
    return force * diameter / 2000 * (np.cos(half) - friction * np.sin(half)) / (np.sin(half) + friction * np.cos(half))


def releasing_angle(static_friction: float) -> float:
    """The half angle in degrees above which a cone lets go by itself: the angle of friction."""
    return float(np.degrees(np.arctan(static_friction)))


def dog_pressure(torque: Real, teeth: Real, module: Real, overlap: Real) -> Real:
    """The flank pressure in MPa on dog teeth, taken as a short spline after Niemann: p = k 2 T / (d L h z)."""
    return 2000 * torque / (_CARRYING_SHARE * teeth * module * overlap * _WORKING_DEPTH * module * teeth)


def impact_work(inertia: float, speed_step: float) -> float:
    """The energy in J that is lost where dogs engage at a speed step. `inertia` is J1 J2 / (J1 + J2)."""
    return inertia * (speed_step * RAD_PER_S_PER_RPM) ** 2 / 2
