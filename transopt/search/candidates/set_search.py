"""Chooses the gears of meshes that share gears. They have one module, helix and pressure angle, grade and allowance."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, reduce

import numpy as np

from transopt.analysis.gears import limits
from transopt.analysis.gears.backlash import Allowances, assumed_allowances, same_for_both
from transopt.analysis.gears.blank import face_area, outer_diameter, pair_mass
from transopt.analysis.gears.method import Cells, rating_at
from transopt.analysis.gears.pair import Cut, cut_to, geometry, rate_pair
from transopt.analysis.gears.shared_gears import with_common_tips, with_common_widths
from transopt.analysis.gears.strength import is_strong_enough
from transopt.analysis.limit_checks import idler_gap_margin
from transopt.analysis.margins import ROUNDING, Margin, badness
from transopt.analysis.planets import planet_margins
from transopt.frozen import frozen
from transopt.model.choice import PairChoice, Toothing
from transopt.model.mesh import Mesh
from transopt.model.ratios import stage_ratio
from transopt.search.candidates import listing
from transopt.search.candidates.kept import Kept
from transopt.search.candidates.nearest_pair import ranks
from transopt.search.candidates.set_listing import Rows, SetRequest, center_limits, listed_rows
from transopt.search.candidates.stock import without_load
from transopt.search.candidates.weights import angle_weight, grade_weight
from transopt.search.plans.path_loads import path_loads
from transopt.standards import iso286, iso21771
from transopt.standards.arrays import Array, Flag, Real, both, map_arrays

AIMS = ("lightest", "narrowest", "smallest")
_MOST_ESTIMATED = 6000
_RATED_FOR_EACH_AIM = (400, 120, 120)
_FEW_RATINGS = 8000  # so many take less time at once than the calls of a halving do
_UNRATABLE = 100.0


@frozen
class SetChoice:
    pairs: dict[int, PairChoice]  # by mesh
    distances: dict[int, float]  # by center distance


class _Candidates:
    """The set's meshes with arrays for their variables."""

    def __init__(self, request: SetRequest, ratios: Mapping[int, float], rows: Rows) -> None:
        self.rows, self._request, self._problem = rows, request, request.problem
        meshes = list(request.meshes.values())
        self.toothings = [rows.toothing(mesh) for mesh in meshes]
        self.centers = [
            center_limits(rows.distances[mesh.distance_index], self._problem.center_distance_classes[0])
            for mesh in meshes
        ]
        meshes = with_common_tips(meshes, self.toothings, [center.size for center in self.centers])
        self.ratios = {
            index: each.teeth[1] / each.teeth[0] for index, each in zip(request.meshes, self.toothings, strict=True)
        }
        self.meshes = [self._loaded(index, mesh, ratios) for index, mesh in zip(request.meshes, meshes, strict=True)]
        self.pairs = [geometry(mesh, toothing, center.size) for mesh, toothing, center in self._each()]

    def _each(self) -> Iterator[tuple[Mesh, Toothing, iso286.Limits]]:
        return zip(self.meshes, self.toothings, self.centers, strict=True)

    def _loaded(self, index: int, mesh: Mesh, assumed: Mapping[int, float]) -> Mesh:
        """The mesh's duty was worked out for assumed ratios. Each candidate's own teeth scale it."""
        speed = next(speed for speed in self._problem.speeds if index in speed.path)
        before, after = (
            path_loads(self._problem, speed, each)[index] for each in (assumed, {**assumed, **self.ratios})
        )
        shape = np.ones(len(self.rows))
        return replace(
            mesh,
            duty=mesh.duty.scaled(
                torque=shape * after.torque / before.torque, speed=shape * after.speed / before.speed
            ),
        )

    @cached_property
    def steps_are_free(self) -> bool:
        return not any(
            each.thickness.series or each.thickness.allowance or each.thickness.of_gears for each in self.meshes
        )

    @cached_property
    def allowances(self) -> list[Allowances]:
        """Where backlash chooses them, the set takes those that suit every mesh."""
        found = [assumed_allowances(*each) for each in zip(self.meshes, self.pairs, self.centers, strict=True)]
        if not self.steps_are_free:
            return found
        lower = np.max(np.broadcast_arrays(*(each.lower[0] for each in found)), axis=0)
        upper = np.min(np.broadcast_arrays(*(each.upper[0] for each in found)), axis=0)
        return [same_for_both(lower, upper)] * len(found)

    @cached_property
    def cuts(self) -> list[Cut]:
        return list(map(cut_to, self.meshes, self.pairs, self.allowances))

    def _stage_margins(self) -> list[Margin]:
        pair_of, margins = dict(zip(self._request.meshes, self.pairs, strict=True)), []
        clearance = self._problem.housing.clearance
        for stage in (stage for stage in self._request.windows if len(stage.meshes) > 1):
            first, second = (pair_of[index] for index in stage.meshes)
            if stage.idler:
                bridged = self.rows.distances[stage.idler.bridges]
                reach = np.minimum(first.a + second.a - bridged, bridged - np.abs(first.a - second.a))
                margins.append(Margin("idler's reach", reach, "at least", 1e-3, scale=1e-3))
                margins.append(idler_gap_margin(bridged, (first.gears[0].da, second.gears[1].da), clearance))
            else:
                margins += planet_margins((first, second), self._request.meshes[stage.meshes[0]].count, clearance)
            if stage.ratio:
                margins.append(
                    limits.ratio_margin(np.abs(stage_ratio(stage, self.ratios)), stage.ratio, stage.ratio_tolerance)
                )
        return margins

    def misshapen(self) -> Real:
        """0 for candidates that meet every limit of their geometry."""
        found = badness([*self._stage_margins(), limits.meshing_margin(True)])
        for mesh, pair, allowances, center in zip(self.meshes, self.pairs, self.allowances, self.centers, strict=True):
            found = (
                found
                + badness(limits.geometry_margins(mesh, pair, allowances, center))
                + _UNRATABLE * ~np.asarray(pair.meshes)
            )
        return found

    def misformed(self) -> Real:
        """0 for candidates whose roots can be rated, inside the ranges of validity."""
        each = zip(self.meshes, self.cuts, strict=True)
        return sum(
            (badness(limits.form_margins(mesh, teeth.prepared, teeth.allowances)) for mesh, teeth in each), start=0.0
        )

    def widths_at(self, level: Real) -> list[Array]:
        """Each mesh's least face width that is not below `level`, or else its greatest."""
        grids = (np.array(mesh.grids.face_width) for mesh in self.meshes)
        return [grid[np.minimum(np.searchsorted(grid, level - ROUNDING), len(grid) - 1)] for grid in grids]

    def mass(self, widths: Sequence[Real]) -> Real:
        each = zip(self.meshes, self.cuts, widths, strict=True)
        masses = (pair_mass(mesh, both(lambda i: face_area(mesh, teeth.pair, i)), width) for mesh, teeth, width in each)  # noqa: B023
        return sum(masses, start=0.0)

    def reach(self) -> Real:
        """How much of the cross-section the set takes: its center distances, and its largest gear."""
        diameters = [
            outer_diameter(mesh, teeth.pair, i)
            for mesh, teeth in zip(self.meshes, self.cuts, strict=True)
            for i in (0, 1)
        ]
        reach: Real = sum(center.size for center in self.centers) + reduce(np.maximum, diameters) / 2
        return reach

    def estimated_width(self, width: float, quality: float) -> Array:
        """The face width that each candidate may need, from one rating. It only ranks them."""
        needed = np.zeros(len(self.rows))
        for mesh, teeth in zip(self.meshes, self.cuts, strict=True):
            rating = rating_at(mesh, Cells(teeth.prepared, width, quality), mesh.duty.load)
            for_root = mesh.safeties.min_root_safety / np.minimum(*rating.SF)
            for_flank = (mesh.safeties.min_flank_safety / np.minimum(*rating.SH)) ** 2
            overlap = np.maximum(iso21771.overlap_ratio(teeth.pair.section, width / mesh.setup.helices), 1e-9)
            for_overlap = ((mesh.limits.min_total_contact_ratio or 0.0) - teeth.pair.eps_alpha) / overlap
            needed = np.maximum(needed, width * np.maximum(np.maximum(for_root, for_flank), for_overlap))
        return needed

    def hold(self, meshes: Sequence[Mesh], widths: Sequence[Real], quality: Real) -> Flag:
        cells = [Cells(teeth.prepared, width, quality) for teeth, width in zip(self.cuts, widths, strict=True)]
        return is_strong_enough(*zip(meshes, cells, strict=True))


class SetSearch:
    """The best choice for each aim. Where none is feasible, the nearest miss for all."""

    def __init__(self, request: SetRequest, ratios: Mapping[int, float], sound_rows: Kept[Rows]) -> None:
        """`ratios` are those of all meshes of the gearbox, for which the request's duties were worked out.

        `sound_rows` keeps the listing for requests that differ only in their loads.
        """
        self._request, self._ratios = request, ratios
        self._first = next(iter(request.meshes.values()))
        self._levels = np.unique([width for mesh in request.meshes.values() for width in mesh.grids.face_width])
        self._latest: _Candidates | None = None
        unloaded = replace(request, meshes={index: without_load(mesh) for index, mesh in request.meshes.items()})
        self._found = self._most_hopeful(self._of(sound_rows.get(unloaded.key, self._sound_rows)))
        self._widths = self._least_levels()
        self._chosen: dict[tuple[int, int], SetChoice] = {}

    def _of(self, rows: Rows) -> _Candidates:
        """A sieve that lets every row through costs no new geometry."""
        if self._latest is None or self._latest.rows is not rows:
            self._latest = _Candidates(self._request, self._ratios, rows)
        return self._latest

    def _sound_rows(self) -> Rows:
        found = self._of(listed_rows(self._request))
        found = self._of(self._sample(found.rows.nearest(found.misshapen()), _MOST_ESTIMATED))
        return found.rows.nearest(found.misformed())

    @staticmethod
    def _sample(rows: Rows, most: int) -> Rows:
        if len(rows) <= most:
            return rows
        return rows.take(np.sort(np.random.default_rng(0).permutation(len(rows))[:most]))

    def _most_hopeful(self, found: _Candidates) -> _Candidates:
        if len(found.rows) <= sum(_RATED_FOR_EACH_AIM):
            return found
        widest = self._levels[-1]
        width = found.estimated_width(float(np.median(self._levels)), min(self._first.grids.quality))
        too_weak = np.maximum(width / widest - 1, 0).round(1)
        measures = (found.mass([np.maximum(width, self._levels[0])] * len(found.meshes)), width, found.reach())
        best = [
            np.lexsort((np.asarray(each), too_weak))[:most]
            for each, most in zip(measures, _RATED_FOR_EACH_AIM, strict=True)
        ]
        return self._of(found.rows.take(np.unique(np.concatenate(best))))

    def _least_levels(self) -> Array:
        """A face width at which each candidate holds, by grade, found by halving. Infinite where there is none.

        A wide face may leave a range of validity. That would send the halving the wrong way, so the ranges come last.
        """
        found, levels = self._found, self._levels
        free = [replace(mesh, waived_ranges=None) for mesh in found.meshes]
        quality = np.array(self._first.grids.quality, dtype=float)[:, None]
        fails = np.full((len(quality), len(found.rows)), -1)
        holds = np.full_like(fails, len(levels))
        at_every_level = None
        if fails.size * len(levels) * max(len(mesh.duty.bins) or 1 for mesh in free) <= _FEW_RATINGS:
            at_once = found.hold(free, found.widths_at(levels[:, None, None]), quality)
            at_every_level = np.broadcast_to(at_once, (len(levels), *fails.shape))
        while (holds - fails > 1).any():
            middle = np.clip((fails + holds + 1) // 2, 0, len(levels) - 1)
            if at_every_level is None:
                is_strong = found.hold(free, found.widths_at(levels[middle]), quality)
            else:
                is_strong = np.take_along_axis(at_every_level, middle[None], axis=0)[0]
            fails, holds = np.where(is_strong, fails, middle), np.where(is_strong, middle, holds)
        least = np.append(levels, np.inf)[holds]
        return np.where(found.hold(found.meshes, found.widths_at(least), quality), least, np.inf)

    def _narrowed(self, one: _Candidates, level: float, quality: float) -> list[float]:
        """Meshes of different stages carry different loads, so the lighter loaded may be narrower than the rest."""
        widths = [float(each) for each in one.widths_at(level)]
        for stage in self._request.windows if len(self._request.windows) > 1 else ():
            places = [k for k, index in enumerate(self._request.meshes) if index in stage.meshes]
            narrower = [width for width in one.meshes[places[0]].grids.face_width if width < widths[places[0]]]
            if not narrower:
                continue
            tried: list[Real] = [np.array(narrower) if k in places else width for k, width in enumerate(widths)]
            holds = np.broadcast_to(one.hold(with_common_widths(one.meshes, tried), tried, quality), len(narrower))
            if holds.any():
                widths = [narrower[holds.argmax()] if k in places else width for k, width in enumerate(widths)]
        return widths

    def _choice(self, grade: int, row: int) -> SetChoice:
        one, quality = self._of(self._found.rows.take(np.array([row]))), self._first.grids.quality[grade]
        level = float(self._widths[grade, row])
        widths = (
            self._narrowed(one, level, quality)
            if np.isfinite(level)
            else [float(each) for each in one.widths_at(level)]
        )
        ends = map_arrays(one.allowances[0], lambda column: column[0])
        allowance = (float(ends.lower[0]), float(ends.upper[0])) if one.steps_are_free else None
        pairs = {
            index: PairChoice(listing.one(toothing, 0), width, quality, allowance)
            for index, toothing, width in zip(self._request.meshes, one.toothings, widths, strict=True)
        }
        return SetChoice(pairs, {index: float(column[0]) for index, column in one.rows.distances.items()})

    def _nearest_miss(self) -> tuple[int, int]:
        found, finest = self._found, min(self._first.grids.quality)
        each = zip(found.meshes, found.toothings, found.centers, found.widths_at(np.inf), found.allowances, strict=True)
        missed = sum(
            ranks(rate_pair(mesh, toothing, center, width, finest, its)) for mesh, toothing, center, width, its in each
        )
        return 0, int(np.argmin(missed))

    def best(self, aim: str) -> SetChoice:
        found, settings = self._found, self._request.problem.optimizer
        holds = np.isfinite(self._widths)
        if holds.any():
            mass = found.mass(found.widths_at(self._widths)) * angle_weight(
                settings, self._first, found.rows.pressure_angle
            )
            mass = np.where(
                holds, mass * grade_weight(settings, self._first, np.array(self._first.grids.quality)[:, None]), np.inf
            )
            measure = dict(zip(AIMS, (mass, self._widths, np.where(holds, found.reach(), np.inf)), strict=True))[aim]
            grade, row = map(int, np.unravel_index(np.lexsort((mass.ravel(), measure.ravel()))[0], holds.shape))
        else:
            grade, row = self._nearest_miss()
        if (grade, row) not in self._chosen:
            self._chosen[grade, row] = self._choice(grade, row)
        return self._chosen[grade, row]
