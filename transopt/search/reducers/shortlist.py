"""Lists the reducers around a known one, the least estimate first, with exact teeth and without sizing any shaft.

A stage depends on those before it only through their ratio, which sets its load. So each stage is rated at a few
levels of load, and the stages are joined one after the other.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from transopt.analysis.margins import ROUNDING
from transopt.analysis.shafts.hubs import least_hub_diameter
from transopt.frozen import frozen
from transopt.model.ratios import ratio_bounds
from transopt.search.candidates import listing
from transopt.search.candidates.table_cache import TableCache
from transopt.search.plans.path_loads import duty_along_the_paths
from transopt.search.plans.planner import Planner
from transopt.search.reducers.estimate import Outlines
from transopt.search.reducers.findings import Findings, Pair
from transopt.search.reducers.lessons import Lessons
from transopt.search.reducers.stage_pairs import Options, narrowest_options
from transopt.standards.arrays import Array, Both

_LEVEL = 1.1  # from one level of load to the next
# Friction goes with the force and against the speed, each to the power of 0.2 (see `mesh_loss`).
_LOSS_WITH_THE_RATIO = 0.4
WIDTH_WITH_THE_RATIO = 0.85  # below 1, since a slower pair also has less dynamic load and fewer cycles
_ERROR_OF_THE_LOSS = 1.004
_MOST_OPTIONS, _MOST_CHAINS, _MOST_LISTED = 1500, 3000, 4000
_RATIO_CLASS = 0.01  # in the logarithm. Thinning keeps the best of each class
_CHAINS_A_BATCH = 200


@frozen
class Reach:
    """How far from the known reducer to look."""

    of_distances: float  # a factor either way
    of_ratios: float
    most_distances: int


FAR, NEAR = Reach(math.inf, 1.6, 10), Reach(1.07, 1.2, 15)


@frozen
class Listed:
    distances: tuple[float, ...]  # by stage
    pairs: tuple[Pair, ...]
    value: float  # estimated


# Chains of stages are arrays: a row for each chain, a column for each stage, and these along the last dimension.
_DISTANCE, _DRIVER_TIP, _DRIVEN_TIP, _RATIO, _LOSS, _WIDTH = range(6)
_TOOTHING = slice(6, None)
_FIELDS = 12
_NEEDED, _GREATEST, _EXPONENT = range(_FIELDS, _FIELDS + 3)  # that only a stage's options have


def _outlines(chains: Array) -> Outlines:
    tips = (chains[..., _DRIVER_TIP], chains[..., _DRIVEN_TIP])
    return Outlines(chains[..., _DISTANCE], chains[..., _RATIO], chains[..., _WIDTH], tips)


def _as_rows(options: Options) -> Array:
    """A stage's fields, and after them what tells its width under another load."""
    own = (options.distances, *options.tip_radii, options.ratios, options.losses, options.widths)
    return np.column_stack(
        [*own, *listing.columns(options.toothings), options.needed_widths, options.greatest_widths, options.exponents]
    )


def _places_in_class(classes: Array, values: Array) -> Array:
    """For each entry, how many of its class have a lesser value."""
    order, places = np.lexsort((values, classes)), np.empty(len(values), dtype=int)
    places[order] = np.arange(len(values)) - np.searchsorted(classes[order], classes[order])
    return places


def _thinned(ratios: Array, values: Array, losses: Array | None, most: int) -> Array:
    """The places of the best in each class of ratio: by value, and under a limit on the loss also by both."""
    if len(values) <= most:
        return np.arange(len(values))
    classes = np.floor(np.log(ratios) / _RATIO_CLASS)
    aims = [values] if losses is None else [values * losses**weight for weight in (0, 0.3, 1, 3)]
    return np.argsort(np.min([_places_in_class(classes, each) for each in aims], axis=0), kind="stable")[:most]


class Shortlist:
    """Its grades and pressure angles are the known reducer's, since those have a price that is not volume."""

    def __init__(self, planner: Planner, tables: TableCache, known: Findings, lessons: Lessons, reach: Reach) -> None:
        self._problem, self._tables, self._known, self._reach = planner.problem, tables, known, reach
        assert self._problem.reducer
        self._spec, self._meshes = self._problem.reducer, lessons.needs.on_meshes(planner.problem)
        self._lessons = lessons
        speed = self._problem.speeds[0]
        self._overall = (speed.ratio * (1 - speed.ratio_tolerance), speed.ratio * (1 + speed.ratio_tolerance))

    def _distances(self, index: int) -> Sequence[float]:
        own, factor = self._known.distances[index], self._reach.of_distances
        near = [
            each for each in self._problem.center_distances[index].distances if own / factor <= each <= own * factor
        ]
        stride = math.ceil(len(near) / self._reach.most_distances)
        return near[near.index(own) % stride :: stride]

    def _ratios(self, stage: int, level: float) -> Both[float]:
        """The stage's range, after stages whose ratio is within this level."""
        least, greatest = ratio_bounds(self._problem, self._problem.stages[stage])
        own, factor = self._known.pairs[stage].ratio, self._reach.of_ratios
        if stage == len(self._meshes) - 1:
            low, high = self._overall[0] / (level * _LEVEL), self._overall[1] / level
        else:
            # On fixed steps, so that the next list can use these tables again.
            low, high = (_LEVEL ** round(math.log(each, _LEVEL)) for each in (own / factor, own * factor))
        return max(low, least or min(own, 1.0)), min(high, greatest)

    def _options(self, stage: int, level: float) -> Array:
        low, high = self._ratios(stage, level)
        if low > high:
            return np.empty((0, _EXPONENT + 1))
        mesh, known = self._meshes[stage], self._known.pairs[stage]
        ratios = dict.fromkeys(range(len(self._meshes)), 1.0) | {0: level, stage: (low + high) / 2}
        mesh = replace(mesh.within(low, high), duty=duty_along_the_paths(self._problem, stage, ratios))
        grids = replace(mesh.grids, quality=(known.quality,), pressure_angle=(known.pressure_angle,))
        found = [np.empty((0, _EXPONENT + 1))]
        for table in (self._tables(mesh, distance) for distance in self._distances(mesh.distance_index)):
            if options := table.remembered((narrowest_options, grids), lambda t=table: narrowest_options(t, grids)):  # type: ignore[misc]
                found.append(_as_rows(self._worth_keeping(options, stage)))
        rows = np.vstack(found)
        needed = rows[:, _NEEDED]
        for _ in range(2):  # the factor depends on the width that it leads to
            factors = self._lessons.factors(
                stage, rows[:, _DISTANCE], rows[:, _RATIO], np.maximum(needed, rows[:, _WIDTH])
            )
            needed = rows[:, _NEEDED] * factors ** rows[:, _EXPONENT]
        rows[:, _NEEDED] = needed
        # Gears and shell both grow with the square of the center distance.
        sizes = rows[:, _DISTANCE] ** 2 * (rows[:, _WIDTH] + self._known.estimate.length_besides_faces)
        return np.asarray(
            rows[_thinned(rows[:, _RATIO], sizes, self._losses(rows[:, None]), _MOST_OPTIONS * (3 - 2 * bool(stage)))]
        )

    def _losses(self, chains: Array) -> Array | None:
        return None if self._spec.max_power_loss is None else np.asarray(chains[..., _LOSS].sum(axis=1))

    def _worth_keeping(self, options: Options, stage: int) -> Options:
        """For each tooth pair: the narrowest toothing, the strongest, and those that lose less than any narrower."""
        options = options.take(np.flatnonzero(options.driver_roots >= self._known.estimate.diameters[stage][0]))
        teeth = listing.pair_codes(*options.toothings.teeth)
        keep = _places_in_class(teeth, options.widths + 1e-4 * options.needed_widths) == 0
        keep |= (
            _places_in_class(
                teeth, options.needed_widths + 1e6 * (options.needed_widths * _LEVEL > options.greatest_widths)
            )
            == 0
        )
        if self._spec.max_power_loss is not None:
            order = np.lexsort((options.losses, options.widths, teeth))
            # Losses are below 1, so each tooth pair starts a new least.
            least = np.minimum.accumulate((options.losses - teeth)[order])
            keep[order[np.diff(least, prepend=np.inf) < 0]] = True
            keep |= (_places_in_class(teeth, options.losses) < 3) & bool(stage)
        return options.take(np.flatnonzero(keep))

    def _fit(self, stage: int, chains: Array, options: Array) -> Array:
        """For each chain and option, whether the stage can follow: by ratio, and clear of the neighbours' shafts."""
        fits = np.ones((len(chains), len(options)), dtype=bool)
        if stage == len(self._meshes) - 1:
            overall = np.multiply.outer(chains[..., _RATIO].prod(axis=1), options[:, _RATIO])
            fits &= (overall >= self._overall[0] - ROUNDING) & (overall <= self._overall[1] + ROUNDING)
        if not stage:
            return fits
        before = chains[:, -1, :, None]
        if self._spec.arrangement == "coaxial":
            return np.asarray(fits & (before[:, _DISTANCE] == options[:, _DISTANCE]))
        shafts = [each + self._spec.clearance for each in self._known.estimate.shaft_radii(self._problem)]
        fits &= before[:, _DRIVEN_TIP] + shafts[stage + 1] <= options[:, _DISTANCE]
        return np.asarray(fits & (options[:, _DRIVER_TIP] + shafts[stage - 1] <= before[:, _DISTANCE]))

    def _joined(self, stage: int, chains: Array, options: Array, level: float) -> Array:
        """Each chain with each option that can follow it, under the load that the chain gives it."""
        first, second = np.nonzero(self._fit(stage, chains, options))
        growth, added = chains[..., _RATIO].prod(axis=1)[first] / level, options[second]
        offered = np.array([*sorted(self._meshes[stage].grids.face_width), np.inf])
        wider = offered[np.searchsorted(offered, added[:, _NEEDED] * growth**WIDTH_WITH_THE_RATIO - 1e-6)]
        too_narrow = self._lessons.too_narrow(stage, self._known, level * growth * added[:, _RATIO])
        if stage and self._spec.arrangement != "coaxial":  # the wheel before may leave no room for a hub
            room = added[:, _DISTANCE] - chains[first, -1, _DRIVEN_TIP] - self._spec.clearance
            is_crowded = np.floor(2 * room + ROUNDING) < least_hub_diameter(self._known.estimate.diameters[stage][1])
            too_narrow = np.maximum(too_narrow, is_crowded * (self._known.hubless_widths[stage] - 1e-6))
        for_its_hub = offered[np.searchsorted(offered, too_narrow, side="right")]
        added[:, _WIDTH] = np.max([added[:, _WIDTH], wider, for_its_hub], axis=0)
        added[:, _LOSS] *= growth**_LOSS_WITH_THE_RATIO
        keep = added[:, _WIDTH] <= added[:, _GREATEST]
        if self._spec.max_power_loss is not None:
            lost = chains[..., _LOSS].sum(axis=1)[first] + added[:, _LOSS] + self._known.estimate.other_losses
            keep &= lost <= _ERROR_OF_THE_LOSS * self._spec.max_power_loss
        return np.concatenate([chains[first[keep]], added[keep, None, :_FIELDS]], axis=1)

    def _best(self, chains: Array) -> Array:
        """As many as the next step can take."""
        is_whole = chains.shape[1] == len(self._meshes)
        is_rough = not is_whole or self._spec.arrangement == "folded"
        values = self._known.estimate.values(self._problem, _outlines(chains), is_rough)
        if not is_whole:
            return chains[_thinned(chains[..., _RATIO].prod(axis=1), values, self._losses(chains), _MOST_CHAINS)]
        return chains[np.argsort(values, kind="stable")[:_MOST_LISTED]]

    def _with_stage(self, stage: int, chains: Array) -> Array:
        levels = np.floor(np.log(chains[..., _RATIO].prod(axis=1)) / math.log(_LEVEL) + ROUNDING)
        found = np.empty((0, stage + 1, _FIELDS))
        for power in np.unique(levels).tolist():
            own, options = chains[levels == power], self._options(stage, _LEVEL**power)
            batches = np.array_split(own, math.ceil(len(own) / _CHAINS_A_BATCH))
            joined = (self._best(self._joined(stage, each, options, _LEVEL**power)) for each in batches)
            found = self._best(np.concatenate([found, *joined]))
        return found

    def __iter__(self) -> Iterator[Listed]:
        chains = np.empty((1, 0, _FIELDS))
        for stage in range(len(self._meshes)):
            chains = self._with_stage(stage, chains)
        values = self._known.estimate.values(self._problem, _outlines(chains))
        for place in np.argsort(values, kind="stable")[: np.isfinite(values).sum()]:
            stages = zip(chains[place].tolist(), self._known.pairs, strict=True)
            pairs = tuple(Pair._make((*each[_TOOTHING], each[_WIDTH], known.quality)) for each, known in stages)
            yield Listed(tuple(chains[place, :, _DISTANCE].tolist()), pairs, float(values[place]))
