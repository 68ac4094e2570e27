"""Every speed of rotation and every torque in one speed of a gearbox, from one small linear system.

A mesh ties its gears by `z1 (w1 - wc) + z2 (w2 - wc) = 0`, where c is the body that carries their axes and a ring's z
is negative. A closed connection ties two bodies to one speed. The transposed system gives the torque in each tie.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.model.parts import HOUSING, Body
from transopt.model.problem import Layout
from transopt.model.stages import Speed
from transopt.standards.arrays import Array, Real

_NEGLIGIBLE = 1e-9


@frozen
class MeshLoad:
    """What one mesh carries for a torque and a speed of 1 at the input. Positive is the way that the input turns."""

    torque: Real  # that the first gear passes into the mesh. Of meshes side by side, that of one
    speed: Real  # of the first gear, relative to the body that carries the axes


@frozen
class Motion:
    """One speed of a gearbox, for a torque and a speed of 1 at the input. Losses are not taken off."""

    ratio: float  # negative where the output turns against the input
    speeds: dict[Body, float]
    meshes: dict[int, MeshLoad]  # of those that are in mesh
    torques: dict[int, float]  # that the first body of each closed connection passes to the second
    undetermined: frozenset[Body]  # behind an open clutch; their `speeds` are only the least that fit the ties


def _without_noise(values: Array) -> list[float]:
    """Solving leaves noise in the last digits, which would tell equal loads apart."""
    return [0.0 if abs(value) < _NEGLIGIBLE else float(f"{value:.13g}") for value in values.tolist()]


def motion(layout: Layout, speed: Speed, ratios: Sequence[float]) -> Motion:
    """Solves one speed. `ratios` are each mesh's second gear's teeth over its first's.

    Raises InputError where the engaged parts lock each other, or leave the output free.
    """
    gears = dict.fromkeys(Body("gear", name) for mesh in layout.meshes for name in mesh.part_names)
    column = {body: place for place, body in enumerate((*(shaft.body for shaft in layout.shafts), *gears, HOUSING))}
    connections = dict(enumerate(layout.connections))
    slid_out = {index for number, each in connections.items() if number not in speed.engaged for index in each.meshes}
    meshes = [index for index in range(len(layout.meshes)) if index not in slid_out]
    closed = [number for number, each in connections.items() if number in speed.engaged or not each.has_a_sleeve]
    ties = np.zeros((len(meshes) + len(closed), len(column)))
    for row, index in zip(ties, meshes, strict=False):
        mesh = layout.meshes[index]
        second = -ratios[index] if mesh.is_internal else ratios[index]
        row[[column[Body("gear", name)] for name in mesh.part_names]] = 1.0, second
        row[column[mesh.carrier]] -= 1 + second
    for row, number in zip(ties[len(meshes) :], closed, strict=True):
        row[[column[body] for body in connections[number].bodies]] = 1.0, -1.0
    ties = ties[:, :-1]  # the housing stands still, and takes any torque
    at_input, at_output = np.eye(len(column) - 1)[[column[Body("shaft", name)] for name in (speed.input, speed.output)]]

    system, wanted = np.vstack([ties, at_input]), np.append(np.zeros(len(ties)), 1.0)
    solved = np.linalg.lstsq(system, np.column_stack([wanted, system]))[0]
    # The other columns project onto what the ties determine, which leaves the speed of a driven body as it is.
    speeds, is_free = solved[:, 0], np.abs(solved[:, 1:] - np.eye(len(solved))).max(axis=1) > _NEGLIGIBLE
    if np.abs(system @ speeds - wanted).max() > _NEGLIGIBLE:
        engaged = ", ".join(connections[number].name for number in sorted(speed.engaged)) or "nothing"
        raise InputError(f"speeds: {speed.label} locks the gearbox, with {engaged} engaged")
    output_speed = float(speeds @ at_output)
    applied = at_input - at_output / (output_speed or np.inf)
    torques = np.linalg.lstsq(ties.T, applied)[0]
    if np.abs(ties.T @ torques - applied).max() > _NEGLIGIBLE * np.abs(applied).max():
        raise InputError(
            f"speeds: in {speed.label} nothing carries the torque from {speed.input!r} to {speed.output!r}"
        )

    speed_of = dict(zip(column, [*_without_noise(speeds), 0.0], strict=True))
    torque_in = _without_noise(torques)

    def load(index: int, torque: float) -> MeshLoad:
        mesh = layout.meshes[index]
        return MeshLoad(torque / mesh.count, speed_of[Body("gear", mesh.part_names[0])] - speed_of[mesh.carrier])

    return Motion(
        ratio=1 / output_speed,
        speeds=speed_of,
        meshes={index: load(index, torque) for index, torque in zip(meshes, torque_in, strict=False)},
        torques=dict(zip(closed, torque_in[len(meshes) :], strict=True)),
        undetermined=frozenset(compress(column, is_free)),
    )
