"""All that a gearbox asks of each of its sleeves, whatever their sizes."""

import math
from collections.abc import Mapping, Sequence

from transopt.analysis.kinematics import Motion
from transopt.analysis.synchronizers.engagements import Drivetrain, Engagement
from transopt.analysis.synchronizers.inertia import body_inertias
from transopt.analysis.synchronizers.sequence import gear_changes, roles, sides_of_sleeves
from transopt.analysis.synchronizers.settings import SleeveSettings, shift_conditions, sleeve_settings
from transopt.analysis.with_choice import CutPair
from transopt.config.schema.synchronizer_tables import SynchronizersTable
from transopt.frozen import frozen
from transopt.model.duty import Duty
from transopt.model.problem import Problem

# These estimate a shaft whose diameter is not given.
_NOMINAL_SHEAR = 100.0  # MPa
_LEAST_DIAMETER = 12.0  # mm


@frozen
class SideDemand:
    name: str  # of the gear, shaft or housing that it engages
    torque: float  # the greatest, in N m
    engagements: tuple[Engagement, ...]


@frozen
class SleeveDemand:
    settings: SleeveSettings
    bore: float
    sides: tuple[SideDemand, ...]


@frozen
class Demands:
    sleeves: dict[str, SleeveDemand]
    engagements: list[Engagement]  # in the order in which they happen


def _greatest_input_torque(duty: Duty) -> float:
    running = (float(load.torque * load.KA) for load in duty.bins or (duty.load,))
    return max(float(duty.peak_torque or 0.0), *running)


def _greatest_torques(problem: Problem, motions: Sequence[Motion]) -> list[float]:
    """By connection, in N m. Copies of a shaft are not taken to share it, which errs on the safe side."""
    found = [0.0] * len(problem.connections)
    for speed, motion in zip(problem.speeds, motions, strict=True):
        at_input = _greatest_input_torque(speed.duty)
        for number, torque in motion.torques.items():
            found[number] = max(found[number], abs(torque) * at_input)
    return found


def _every_diameter(problem: Problem, torques: Sequence[float], given: Mapping[str, float]) -> dict[str, float]:
    found = {}
    for shaft in problem.shafts:
        own = (torque for each, torque in zip(problem.connections, torques, strict=True) if shaft.body in each.bodies)
        estimate = math.cbrt(16_000 * max(own, default=0.0) / (math.pi * _NOMINAL_SHEAR))
        found[shaft.name] = given.get(shaft.name) or max(float(round(estimate)), _LEAST_DIAMETER)
    return found


def demands(
    problem: Problem,
    table: SynchronizersTable,
    pairs: Sequence[CutPair],
    motions: Sequence[Motion],
    shaft_diameters: Mapping[str, float],
) -> Demands:
    """Works out every shift. A shaft that `shaft_diameters` leaves out is estimated from its torque."""
    role_of = roles(problem, motions)
    settings = sleeve_settings(problem, table, role_of)
    if not settings:
        return Demands({}, [])
    conditions = shift_conditions(problem, table)
    torques = _greatest_torques(problem, motions)
    diameters = _every_diameter(problem, torques, shaft_diameters)
    inertias = body_inertias(problem, pairs, diameters, conditions.clutch_inertia)
    drivetrain = Drivetrain(problem, [pair.ratio for pair in pairs], motions, inertias)
    changes = gear_changes(problem, motions, role_of)
    engagements = [each for change in changes for each in drivetrain.engagements(change, conditions)]

    def side(number: int) -> SideDemand:
        own = tuple(each for each in engagements if each.connection == number)
        return SideDemand(problem.connections[number].bodies[0].name, torques[number], own)

    sleeves = {}
    for name, sides in sides_of_sleeves(problem).items():
        shaft = problem.connections[sides[0]].bodies[1].name
        sleeves[name] = SleeveDemand(settings[name], diameters[shaft], tuple(map(side, sides)))
    return Demands(sleeves, engagements)
