"""The inertia, speed step and drag that each sleeve meets in each shift.

The clutch is open, and the vehicle keeps the output at its speed. The meshes and the connections that stay closed leave
the other bodies some freedom. A torque across the sleeve then changes its slip as if it acted on one inertia. Where one
side turns with the output, that is the sum of J (w / w_sleeve)^2 over the other side.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from transopt.analysis.kinematics import Motion
from transopt.analysis.synchronizers.sequence import GearChange
from transopt.analysis.synchronizers.settings import ShiftConditions
from transopt.frozen import frozen
from transopt.model.parts import HOUSING, Body
from transopt.model.problem import Layout
from transopt.standards.arrays import Array

_NEGLIGIBLE = 1e-9


@frozen
class Engagement:
    """One connection closing in one shift. All figures are referred to its sleeve."""

    change: GearChange
    connection: int
    inertia: float  # kg m2
    speed_step: float  # rpm
    drag: float  # N m; positive where it helps the cone, as in an upshift


class Drivetrain:
    """The turning bodies and their ties.

    Each speed of rotation is multiplied by the root of its body's inertia. Closing a tie keeps the momentum of what is
    free to turn, and in these coordinates that is a perpendicular projection.
    """

    def __init__(
        self, layout: Layout, ratios: Sequence[float], motions: Sequence[Motion], inertias: Mapping[Body, float]
    ) -> None:
        self._layout, self._motions = layout, motions
        self._bodies = list(inertias)
        self._roots = np.sqrt(list(inertias.values()))
        # The product of a body's row and a state is that body's speed of rotation.
        self._row = dict(zip(self._bodies, np.diag(1 / self._roots), strict=True))
        self._row[HOUSING] = np.zeros(len(inertias))
        meshes = []
        for mesh, ratio in zip(layout.meshes, ratios, strict=True):
            first, second = (self._row[Body("gear", name)] - self._row[mesh.carrier] for name in mesh.part_names)
            meshes.append(first + (-ratio if mesh.is_internal else ratio) * second)
        sliding = {index for each in layout.connections for index in each.meshes}
        self._slips = [self._row[each.bodies[0]] - self._row[each.bodies[1]] for each in layout.connections]
        self._ties = [
            [slip] if each.has_a_sleeve else [meshes[index] for index in each.meshes]
            for each, slip in zip(layout.connections, self._slips, strict=True)
        ]
        lasting = [row for index, row in enumerate(meshes) if index not in sliding]
        lasting += (slip for each, slip in zip(layout.connections, self._slips, strict=True) if not each.has_a_sleeve)
        self._in_neutral = _restricted(np.eye(len(inertias)), lasting)
        self._freedoms: dict[tuple[str, frozenset[int]], Array] = {}

    def _freedom(self, output: str, closed: frozenset[int]) -> Array:
        """The projection onto the changes of speed that these connections allow while the output keeps its speed."""
        if (output, closed) not in self._freedoms:
            rows = [self._row[Body("shaft", output)], *(row for number in sorted(closed) for row in self._ties[number])]
            self._freedoms[output, closed] = _restricted(self._in_neutral, rows)
        return self._freedoms[output, closed]

    def _state(self, speed: int, input_speed: float) -> Array:
        speeds = self._motions[speed].speeds
        state: Array = input_speed * self._roots * np.array([speeds[body] for body in self._bodies])
        return state

    def engagements(self, change: GearChange, conditions: ShiftConditions) -> Iterator[Engagement]:
        """Those of one shift, in turn. Each starts from the speeds that the one before has left."""
        speed = self._layout.speeds[change.end]
        at_input = self._row[Body("shaft", speed.input)]
        closed = speed.engaged - set(change.engages)
        # States are counted from the one in which the shift ends, as that meets every tie.
        if change.start is None:
            turning = self._freedom(speed.output, closed) @ at_input
            is_free = turning @ at_input > _NEGLIGIBLE * (at_input @ at_input)
            excess = turning * (conditions.idle_speed / (turning @ at_input) if is_free else 0.0)
        else:
            before, after = (self._motions[index].ratio for index in (change.start, change.end))
            output_speed = conditions.shift_speed / max(before, after, key=abs)
            excess = self._state(change.start, output_speed * before) - self._state(change.end, output_speed * after)
        for number in change.engages:
            slip = self._slips[number]
            response = self._freedom(speed.output, closed) @ slip
            if self._layout.connections[number].sleeve and response @ slip > _NEGLIGIBLE * (slip @ slip):
                inertia, step = 1 / float(response @ slip), float(slip @ excess)
                drag = conditions.drag_torque * inertia * float(response @ at_input) * float(np.sign(step))
                yield Engagement(change, number, inertia, round(abs(step), 9), round(drag, 9) + 0.0)
            closed |= {number}
            excess = self._freedom(speed.output, closed) @ excess


def _restricted(projection: Array, ties: Sequence[Array]) -> Array:
    """The projection onto those of its motions that also meet these ties."""
    for tie in ties:
        free = projection @ tie
        if (size := free @ free) > _NEGLIGIBLE * (tie @ tie):
            projection = projection - np.outer(free, free / size)
    return projection
