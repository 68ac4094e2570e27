"""Parts as triangle meshes. Each is one sector about an axis along z, which the page repeats."""

import math
from collections.abc import Sequence

import numpy as np

from transopt.analysis.gears.outline import tooth
from transopt.frozen import frozen
from transopt.outputs.placed_gears import PlacedGear
from transopt.outputs.report.plots.drawing import rectangle
from transopt.results.shaft_records import ShaftKey
from transopt.standards.arrays import Array

_TWIST_A_LAYER = math.radians(6)
_SECTORS_OF_A_ROUND_PART = 48


@frozen
class Mesh:
    name: str
    colour: str
    center: complex
    copies: int
    vertices: Array  # rows of x, y and z, with x and y from the center
    triangles: Array
    group: str = ""  # parts of one group share an entry in the legend
    slide: float = 0.0  # along z, in the exploded view


def _loft(name: str, colour: str, center: complex, copies: int, loops: Sequence[Sequence[tuple[Array, float]]]) -> Mesh:
    """Joins each arc, complex points at one z, to the next of its loop, and the last to the first."""
    vertices: list[Array] = []
    triangles: list[Array] = []
    for arcs in loops:
        grid = sum(map(len, vertices)) + np.arange(len(arcs) * len(arcs[0][0])).reshape(len(arcs), -1)
        following = np.roll(grid, -1, axis=0)
        a, b, c, d = (each.ravel() for each in (grid[:, :-1], grid[:, 1:], following[:, 1:], following[:, :-1]))
        triangles += [np.column_stack((a, b, c)), np.column_stack((a, c, d))]
        vertices += [np.column_stack((points.real, points.imag, np.full(len(points), z))) for points, z in arcs]
    # A part without a bore has arcs that shrink to a point. Their empty triangles have no normal to shade by.
    points, corners = np.concatenate(vertices), np.concatenate(triangles)
    first, second, third = points[corners.T]
    has_area = np.linalg.norm(np.cross(second - first, third - first), axis=1) > 1e-9
    return Mesh(name, colour, center, copies, points, corners[has_area])


def revolved(name: str, colour: str, center: complex, profile: Sequence[tuple[float, float]]) -> Mesh:
    """A solid of revolution, from the corners (radius, z) of its half section."""
    sector = np.exp(2j * np.pi * np.array([0, 1]) / _SECTORS_OF_A_ROUND_PART)
    return _loft(name, colour, center, _SECTORS_OF_A_ROUND_PART, [[(radius * sector, z) for radius, z in profile]])


def key(record: ShaftKey, colour: str, center: complex) -> Mesh:
    """A box on top of the shaft. A second key lies opposite."""
    floor, half = record.shaft_diameter / 2 - record.shaft_depth, record.width / 2
    ring = np.array(rectangle((-half, half), (floor, floor + record.height)))
    middle, (start, end) = np.full(len(ring), ring[:-1].mean()), record.position
    return _loft(
        record.name, colour, center, record.count, [[(middle, start), (ring, start), (ring, end), (middle, end)]]
    )


def toothed(placed: PlacedGear, colour: str) -> Mesh:
    curves = tooth(placed.form, 4)
    rim = np.concatenate([*(curve.points[:-1] for curve in curves), curves[-1].points[-1:]])
    # A ring's body lies outside its teeth.
    back = (placed.gear.outer_diameter or placed.bore) / 2 * rim / np.abs(rim)
    loops = []
    for helix in placed.helices:
        layers = math.ceil(abs(helix.twist) * (helix.end - helix.start) / _TWIST_A_LAYER)
        levels = np.linspace(helix.start, helix.end, min(max(layers, 1), 12) + 1)
        turns = np.exp(1j * (helix.turn_at_start + helix.twist * (levels - helix.start)))
        flanks = [(rim * turn, float(z)) for turn, z in zip(turns, levels, strict=True)]
        loops.append([(back * turns[0], helix.start), *flanks, (back * turns[-1], helix.end)])
    return _loft(placed.gear.part_name, colour, placed.center, placed.gear.teeth, loops)
