"""The figures that hold for a gearbox's shifts and for each sleeve: those stated, or else the defaults.

The defaults are customary figures from memory. They are scaled by the input torque, from a car's to a heavy truck's.
"""

from transopt.analysis.synchronizers.sequence import Role, sides_of_sleeves
from transopt.config.schema.fields import overlaid
from transopt.config.schema.synchronizer_tables import SleeveTable, SynchronizersTable
from transopt.frozen import frozen
from transopt.model.problem import Problem
from transopt.model.sleeves import SleeveKind
from transopt.standards.cone_clutch import LININGS, Lining

_CAR_TORQUE = 250.0  # N m
_TRUCK_TORQUE = 700.0  # N m. From here on a vehicle is taken to have compressed air.
_LINKAGE_EFFICIENCY = 0.7
# The force of an actuator, over the default of a hand.
_BY_AIR = {"splitter": 2.0, "range": 3.0}
_IN_A_DUAL_CLUTCH = 1.5


@frozen
class ShiftConditions:
    clutch_inertia: float  # kg m2, on each input shaft
    drag_torque: float  # N m, at the input shaft
    shift_speed: float  # rpm of the input, in the lower gear
    idle_speed: float


@frozen
class SleeveSettings:
    kind: SleeveKind
    lining: Lining
    force: float  # N on the sleeve
    max_slip_time: float
    cone_angle: float
    max_cones: int
    chamfer_angle: float
    max_dog_pressure: float
    dog_speed_difference: float


def _scaled(problem: Problem, of_a_car: float, exponent: float) -> float:
    return float(of_a_car * (problem.input_torque / _CAR_TORQUE) ** exponent)


def shift_conditions(problem: Problem, table: SynchronizersTable) -> ShiftConditions:
    duties = [speed.duty for speed in problem.speeds]
    fastest = max(problem.input_speed, *(max(float(duty.load.speed), duty.greatest_speed) for duty in duties))
    shift_speed = table.shift_speed or fastest
    return ShiftConditions(
        clutch_inertia=_scaled(problem, 0.005, 1.5) if table.clutch_inertia is None else table.clutch_inertia,
        drag_torque=_scaled(problem, 2.0, 0.8) if table.drag_torque is None else table.drag_torque,
        shift_speed=shift_speed,
        idle_speed=min(shift_speed / 2, 800.0) if table.idle_speed is None else table.idle_speed,
    )


def _force(problem: Problem, table: SynchronizersTable, own: SleeveTable, role: Role) -> float:
    """The sleeve's own keys go first. The lever of the whole table does not move what air moves."""
    usual_hand = min(max(_scaled(problem, 100.0, 0.35), 80.0), 250.0)
    usual = usual_hand * SleeveTable().lever_ratio * _LINKAGE_EFFICIENCY
    keys = overlaid(table, own)
    by_hand = (keys.hand_force or usual_hand) * keys.lever_ratio * _LINKAGE_EFFICIENCY
    if own.states_a_lever:
        return by_hand
    if keys.sleeve_force:
        return keys.sleeve_force
    if role in _BY_AIR and problem.input_torque >= _TRUCK_TORQUE:
        return usual * _BY_AIR[role]
    if sum(shaft.is_input for shaft in problem.shafts) > 1 and not table.states_a_lever:
        return usual * _IN_A_DUAL_CLUTCH
    return by_hand


def sleeve_settings(problem: Problem, table: SynchronizersTable, role_of: dict[int, Role]) -> dict[str, SleeveSettings]:
    """By sleeve name. Raises InputError where the table names a sleeve that the gearbox does not have."""
    sleeves = sides_of_sleeves(problem)
    table.check_names(sleeves)
    found = {}
    for name, sides in sleeves.items():
        own = table.sleeves.get(name, SleeveTable())
        keys = overlaid(table, own)
        found[name] = SleeveSettings(
            kind=keys.kind or ("dog" if problem.connections[sides[0]].kind == "dog clutch" else "cone"),
            lining=LININGS[keys.lining],
            force=_force(problem, table, own, role_of.get(sides[0], "main")),
            max_slip_time=keys.max_slip_time or min(max(_scaled(problem, 0.25, 0.2), 0.25), 0.4),
            cone_angle=keys.cone_angle,
            max_cones=keys.max_cones,
            chamfer_angle=keys.chamfer_angle,
            max_dog_pressure=keys.max_dog_pressure,
            dog_speed_difference=keys.dog_speed_difference,
        )
    return found
