"""Lists the teeth and shifts of meshes that share gears: an idler train, a planetary stage, or any other set.

The first mesh is listed as any pair is. Each further mesh has one gear that is known, and adds the other. Where no
candidate meets a condition, those that come nearest go on, so that there is always one to report.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import cast

import numpy as np

from transopt.analysis.gears import limits
from transopt.analysis.gears.backlash import assumed_allowances
from transopt.analysis.gears.pair import geometry, section
from transopt.analysis.margins import ROUNDING, badness
from transopt.frozen import frozen
from transopt.model.choice import Toothing
from transopt.model.mesh import Mesh
from transopt.model.problem import Problem
from transopt.model.ratios import listed_teeth, ring_over_sun, stage_ratio
from transopt.model.stages import Idler, Stage
from transopt.search.candidates import listing
from transopt.search.candidates.kept import key_of
from transopt.standards import iso286, iso21771
from transopt.standards.arrays import Array, Both, Real

_MOST_LISTED = 20_000
_FEWEST_TEETH = 5
# Teeth beyond those that need no shift at a center distance. A sum of shifts of 1 takes about two teeth away.
_EXTERNAL_OFFSETS, _RING_OFFSETS = np.arange(-5.0, 3.0), np.arange(-3.0, 4.0)
_PLANET_SPREAD = 1.25  # around the planet that needs no shift
_RATIO_GRAIN = 0.005


@frozen
class SetRequest:
    """What the search for one gear set starts from."""

    problem: Problem
    meshes: Mapping[int, Mesh]  # those of the set, with their duties and the grids that the plan leaves
    distances: Mapping[int, Sequence[float]]  # the values that each center distance may still take
    windows: Mapping[Stage, Both[float]]  # of each stage's ratio

    @property
    def key(self) -> Hashable:
        """All that the search depends on, among problems with one layout."""
        stages = ((stage, window, listed_teeth(self.problem, stage)) for stage, window in self.windows.items())
        return *map(key_of, self.meshes.values()), *self.distances.items(), *stages, self.problem.housing.clearance


@frozen
class Rows:
    """Candidates, as columns of equal length."""

    module: Array
    helix_angle: Array
    pressure_angle: Array
    teeth: dict[str, Array]  # by gear
    shifts: dict[str, Array]
    distances: dict[int, Array]  # by center distance

    def __len__(self) -> int:
        return len(self.module)

    def take(self, rows: Array) -> "Rows":
        return Rows(
            self.module[rows],
            self.helix_angle[rows],
            self.pressure_angle[rows],
            {name: column[rows] for name, column in self.teeth.items()},
            {name: column[rows] for name, column in self.shifts.items()},
            {index: column[rows] for index, column in self.distances.items()},
        )

    def nearest(self, misfit: Real | Array) -> "Rows":
        """The rows with the least misfit, and of very many an even sample."""
        misfits = np.broadcast_to(misfit, len(self))
        rows = np.flatnonzero(misfits == misfits.min())
        if len(rows) == len(self) <= _MOST_LISTED:
            return self
        return self.take(
            rows
            if len(rows) <= _MOST_LISTED
            else np.sort(np.random.default_rng(0).choice(rows, _MOST_LISTED, replace=False))
        )

    def crossed(self, values: Sequence[float] | Array) -> tuple["Rows", Array]:
        """Each row once for every value, and the column of those values."""
        return self.take(np.repeat(np.arange(len(self)), len(values))), np.tile(np.asarray(values), len(self))

    def toothing(self, mesh: Mesh) -> Toothing:
        driver, driven = mesh.part_names
        teeth = (self.teeth[driver], self.teeth[driven])
        return Toothing(self.module, teeth, self.helix_angle, self.shifts.get(driver, 0.0), self.pressure_angle)

    @property
    def section(self) -> iso21771.Section:
        return section(Toothing(self.module, (0, 0), self.helix_angle, 0.0, self.pressure_angle))


def center_limits(sizes: Array, tolerance_class: str) -> iso286.Limits:
    """The limits of many center distances at once. ISO 286's ranges end on whole millimeters."""
    whole, of_row = np.unique(np.clip(np.ceil(sizes), 2, iso286.MAX_SIZE), return_inverse=True)
    found = [iso286.limits(size, tolerance_class) for size in whole.tolist()]
    lower, upper = np.array([(each.lower, each.upper) for each in found]).reshape(-1, 2)[of_row].T
    return iso286.Limits(cast(float, sizes), tolerance_class, lower, upper)


def _off_the_window(ratio: Real, window: Both[float]) -> Array:
    """How far outside, in grains. A window whose ends have crossed is its middle."""
    low, high = window if window[0] <= window[1] else (sum(window) / 2,) * 2
    return np.asarray(np.ceil(np.maximum(np.maximum(low / ratio, ratio / high) - 1 - ROUNDING, 0) / _RATIO_GRAIN))


class _Lister:
    def __init__(self, request: SetRequest) -> None:
        self._request, self._problem, self._meshes = request, request.problem, request.meshes

    def _outer_gears(self, stage: Stage) -> Both[str]:
        return self._meshes[stage.meshes[0]].part_names[0], self._meshes[stage.meshes[-1]].part_names[1]

    def _with_distance(self, rows: Rows, index: int) -> Rows:
        if index not in rows.distances:
            rows, column = rows.crossed(self._request.distances[index])
            rows.distances[index] = column
        return rows

    def _with_listed_teeth(self, rows: Rows, stage: Stage) -> Rows:
        """Gives the stage's gears the teeth that the config lists. Those of a gear that has its teeth must agree."""
        listed = np.array(listed_teeth(self._problem, stage), dtype=float)
        names = (
            self._outer_gears(stage)
            if listed.shape[1] == 2
            else (*self._meshes[stage.meshes[0]].part_names, self._outer_gears(stage)[1])
        )
        rows, entry = rows.crossed(np.arange(len(listed)))
        differs = sum(
            rows.teeth.setdefault(name, column) != column for name, column in zip(names, listed[entry].T, strict=True)
        )
        return rows.nearest(np.asarray(differs))

    def _first_pair(self, mesh: Mesh, stage: Stage) -> Rows:
        """The sections with the teeth of the set's first two gears, or of the two that an idler joins."""
        low, high = sorted(self._request.windows[stage])
        index = stage.idler.bridges if stage.idler else mesh.distance_index
        (distance,) = self._request.distances[index]
        if stage.planetary:
            planets = sorted((ring_over_sun(stage, ratio) - 1) / 2 for ratio in (low, high))
            low, high = planets[0] / _PLANET_SPREAD, planets[1] * _PLANET_SPREAD
        names = self._outer_gears(stage) if stage.idler else mesh.part_names
        module, helix, pressure = np.array(
            list(product(mesh.grids.module, mesh.grids.helix_angle, mesh.grids.pressure_angle))
        ).T
        sections = Rows(module, helix, pressure, {}, {}, {})
        if listed_teeth(self._problem, stage):
            rows = self._with_listed_teeth(sections, stage)
        elif stage.idler:
            pairs = listing.tooth_pairs(mesh.within(low, high), mesh.grids, distance)
            rows, entry = sections.crossed(np.arange(len(pairs)))
            rows.teeth.update(zip(names, pairs[entry].T, strict=True))
        else:
            found = listing.columns(listing.unshifted(mesh.within(low, high), mesh.grids, distance, at_least_one=True))
            rows = Rows(found[0], found[3], found[5], dict(zip(names, found[1:3], strict=True)), {}, {})
        return self._with_distance(rows, index)

    def _with_outer_teeth(self, rows: Rows, stage: Stage) -> Rows:
        """Adds the gear at an idler train's far end, by the train's ratio."""
        driver, driven = self._outer_gears(stage)
        ratio = sum(self._request.windows[stage]) / 2
        known, new, factor = (driver, driven, ratio) if driver in rows.teeth else (driven, driver, 1 / ratio)
        rows, offset = rows.crossed(np.arange(-3.0, 4.0))
        rows.teeth[new] = np.maximum(np.round(rows.teeth[known] * factor) + offset, _FEWEST_TEETH)
        return rows

    def _bridged(self, rows: Rows, stage: Stage, idler: Idler) -> Rows:
        """Keeps the outer gears that can pass each other, and that the largest idler reaches."""
        rows = self._with_distance(rows, idler.bridges)
        driver, driven = (rows.teeth[name] for name in self._outer_gears(stage))
        distance, transverse = rows.distances[idler.bridges], rows.section.mt
        unshifted = transverse * (driver + driven) / 2
        collide = distance - unshifted - self._problem.housing.clearance < rows.module
        out_of_reach = unshifted + transverse * max(idler.teeth) < distance
        return rows.nearest(
            _off_the_window(driven / driver, self._request.windows[stage]) + 2.0 * collide + 2.0 * out_of_reach
        )

    def _through_idler(self, rows: Rows, index: int, known: int, stage: Stage, idler: Idler) -> Rows:
        """Adds a gear by its teeth and shift. The center distance follows, rounded to 0.01 mm."""
        mesh = self._meshes[index]
        name, new = mesh.part_names[known], mesh.part_names[1 - known]
        driver, driven = self._outer_gears(stage)
        if new not in (driver, driven):
            if not rows.teeth.keys() >= {driver, driven}:
                rows = self._with_outer_teeth(rows, stage)
            rows, teeth = self._bridged(rows, stage, idler).crossed(idler.teeth)
            rows.teeth[new] = teeth
        shifts = {driver: mesh.grids.profile_shift, driven: idler.driven_profile_shift}.get(new, idler.profile_shift)
        rows, shift = rows.crossed(shifts)
        tooth_sum = rows.teeth[name] + rows.teeth[new]
        distance = iso21771.center_distance(rows.section, tooth_sum, rows.shifts[name] + shift)
        rows.distances[mesh.distance_index] = np.round(distance, 2)
        return rows

    def _at_its_distance(self, rows: Rows, mesh: Mesh, known: int) -> Rows:
        """Adds a gear with about as many teeth as the center distance has room for."""
        rows = self._with_distance(rows, mesh.distance_index)
        name, new = mesh.part_names[known], mesh.part_names[1 - known]
        if new not in rows.teeth:
            rows, offset = rows.crossed(_RING_OFFSETS if mesh.is_internal else _EXTERNAL_OFFSETS)
            across = np.round(2 * rows.distances[mesh.distance_index] / rows.section.mt)
            teeth = across + offset + (rows.teeth[name] if mesh.is_internal else -rows.teeth[name])
            rows.teeth[new] = np.maximum(teeth, rows.teeth[name] + 1 if mesh.is_internal else _FEWEST_TEETH)
        return rows

    def _with_mesh(self, rows: Rows, index: int) -> Rows:
        mesh, stage = self._meshes[index], self._problem.stage_of_mesh[index]
        known = 0 if mesh.part_names[0] in rows.shifts else 1
        name, new = mesh.part_names[known], mesh.part_names[1 - known]
        if (
            new not in rows.teeth
            and listed_teeth(self._problem, stage)
            and not rows.teeth.keys() >= set(self._outer_gears(stage))
        ):
            rows = self._with_listed_teeth(rows, stage)
        rows = (
            self._through_idler(rows, index, known, stage, stage.idler)
            if stage.idler
            else self._at_its_distance(rows, mesh, known)
        )
        misfit: Real = 0.0
        if all(gear in rows.teeth for own in stage.meshes for gear in self._meshes[own].part_names):
            ratios = {own: np.divide(*rows.toothing(self._meshes[own]).teeth[::-1]) for own in stage.meshes}
            misfit = _off_the_window(np.abs(stage_ratio(stage, ratios)), self._request.windows[stage])
        rows = rows.nearest(misfit)
        if not mesh.is_internal:
            s, tooth_sum = rows.section, rows.teeth[name] + rows.teeth[new]
            working = iso21771.working_pressure_angle(s, tooth_sum, rows.distances[mesh.distance_index])
            rows.shifts[new] = np.asarray(iso21771.shift_sum(s, tooth_sum, working) - rows.shifts[name])
        offered = mesh.grids.profile_shift
        if known == 1 and len(offered) > 1 and not stage.idler:
            shift = rows.shifts[new]
            rows = rows.nearest(1.0 * ((shift < min(offered) - ROUNDING) | (shift > max(offered) + ROUNDING)))
        return rows

    def _sound(self, rows: Rows, mesh: Mesh) -> Rows:
        center = center_limits(rows.distances[mesh.distance_index], self._problem.center_distance_classes[0])
        pair = geometry(mesh, rows.toothing(mesh), center.size)
        margins = limits.geometry_margins(mesh, pair, assumed_allowances(mesh, pair, center), center)
        return rows.nearest(badness([*margins, limits.meshing_margin(pair.meshes)]))

    def rows(self) -> Rows:
        first, *_, last = self._meshes
        mesh = self._meshes[first]
        rows, shift = self._first_pair(mesh, self._problem.stage_of_mesh[first]).crossed(mesh.grids.profile_shift)
        rows.shifts[mesh.part_names[0]] = shift
        for index, mesh in self._meshes.items():
            rows = self._with_mesh(rows, index)
            if index != last:
                rows = self._sound(rows, replace(mesh, shaft_clearance=None))
        return rows


def listed_rows(request: SetRequest) -> Rows:
    """At least one candidate for the set. Only the last mesh's geometry is still unchecked."""
    return _Lister(request).rows()
