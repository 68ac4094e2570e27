"""Chooses the lightest synchronizer or dog clutch that holds, for every sleeve."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from transopt.analysis.kinematics import Motion
from transopt.analysis.synchronizers.demands import SleeveDemand, demands
from transopt.analysis.synchronizers.proportions import Shape, hub_diameter, ring_wall
from transopt.analysis.synchronizers.rating import sleeve_margins
from transopt.analysis.with_choice import CutPair
from transopt.config.schema.synchronizer_tables import SynchronizersTable
from transopt.model.problem import Problem
from transopt.model.sleeves import SleeveSize
from transopt.standards.arrays import Real
from transopt.standards.cone_clutch import dog_pressure

_DIAMETERS = 1.035 ** np.arange(40)  # over the least that the hub allows
_FACES = (0.1, 0.125, 0.15, 0.2)  # over the cone's diameter
_LEAST_FACE = 6.0  # mm
_OVERLAPS = (1.5, 3.0)  # the least and the most, in modules


def _candidates(demand: SleeveDemand) -> Shape:
    """Every diameter with every face and every number of cones on each side. The dog teeth are as long as needed."""
    settings = demand.settings
    has_cones = settings.kind == "cone"
    diameters = np.unique(np.ceil(hub_diameter(demand.bore) * _DIAMETERS))
    counts = range(1, settings.max_cones + 1) if has_cones else (0,)
    grids = np.meshgrid(diameters, _FACES if has_cones else (0.0,), *[counts] * len(demand.sides), indexing="ij")
    diameter, face_share, *cones = (grid.ravel() for grid in grids)
    module = np.maximum(np.round(4 * diameter / 35) / 4, 1.5)
    root_diameter = diameter + 2 * ring_wall(diameter) if has_cones else diameter
    teeth = np.ceil(root_diameter / module) + 2
    needed = (dog_pressure(side.torque, teeth, module, 1.0) / settings.max_dog_pressure for side in demand.sides)
    overlaps = (np.ceil(2 * np.clip(each, _OVERLAPS[0] * module, _OVERLAPS[1] * module)) / 2 for each in needed)
    return Shape(
        cones=tuple(cones),
        cone_diameter=diameter if has_cones else np.zeros_like(diameter),
        cone_face=np.maximum(np.ceil(2 * face_share * diameter) / 2, _LEAST_FACE) if has_cones else face_share,
        dog_teeth=teeth,
        dog_module=module,
        dog_overlaps=tuple(overlaps),
    )


@lru_cache(maxsize=256)
def _sized(demand: SleeveDemand, greatest_diameter: float | None, stated_length: float | None) -> SleeveSize:
    shape = _candidates(demand)
    masses = np.asarray(shape.mass(demand.bore, shape.length))
    shortfall = np.zeros_like(masses)
    for margin in sleeve_margins(demand, shape, stated_length, greatest_diameter):
        shortfall += np.where(margin.met, 0.0, -margin.relative)
    # A unit that does not go on its shaft is no near miss.
    misses_its_shaft = np.less(shape.free_diameter, hub_diameter(demand.bore))
    best = np.lexsort((np.array(shape.cones).sum(axis=0), masses, shortfall, misses_its_shaft))[0]

    def chosen(values: Real) -> float:
        return float(np.asarray(values)[best])

    length = chosen(shape.length) if stated_length is None else stated_length
    overlaps = tuple(map(chosen, shape.dog_overlaps))
    return SleeveSize(
        kind=demand.settings.kind,
        cones=tuple(int(chosen(cones)) for cones in shape.cones),
        cone_diameter=chosen(shape.cone_diameter),
        cone_face=chosen(shape.cone_face),
        dog_teeth=int(chosen(shape.dog_teeth)),
        dog_module=chosen(shape.dog_module),
        dog_overlaps=overlaps,
        length=length,
        hub_length=max(length - sum(overlaps), length / 2),  # the gears' dog teeth take the rest
        outer_diameter=chosen(shape.outer_diameter),
        bore=demand.bore,
        mass=chosen(shape.mass(demand.bore, length)),
        greatest_diameter=greatest_diameter,
    )


def size_synchronizers(
    problem: Problem,
    table: SynchronizersTable,
    pairs: Sequence[CutPair],
    motions: Sequence[Motion],
    shaft_diameters: Mapping[str, float],
    greatest_diameters: Mapping[str, float],
    stated_length: float | None,
) -> dict[str, SleeveSize]:
    """The lightest unit that holds, or else the nearest miss, by sleeve name. A stated length is kept.

    `shaft_diameters` are by shaft name and `greatest_diameters` by sleeve name. Either may leave some out.
    """
    asked = demands(problem, table, pairs, motions, shaft_diameters).sleeves
    return {name: _sized(demand, greatest_diameters.get(name), stated_length) for name, demand in asked.items()}
