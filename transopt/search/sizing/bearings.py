"""Chooses the housing bearings of one shaft: their arrangement, types and sizes."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from transopt.analysis.margins import ROUNDING, badness
from transopt.analysis.shafts.bearing_sets import BearingDuty, BearingPlace, Trials, rate_trials
from transopt.config.build.bearing_catalogue import BearingCatalogue, bearing_catalogue
from transopt.config.build.shafting import Shafting
from transopt.frozen import frozen
from transopt.model.bearings import MountedBearing, Role
from transopt.standards.arrays import Array
from transopt.standards.bearing_mounting import adjusted_axial_load, induced_share
from transopt.standards.iso281 import BALL, TAPERED

# A greater bore stiffens the shaft, and is worth this much more mass.
_MASS_FOR_BORE = 1.15

# Counts for more than any mass and for less than any broken limit, so a rare bearing is taken only where it is needed.
_RELUCTANCE = 1e-6


@frozen(eq=False)
class _Option:
    """The catalogue's rows that are tried at one place in one role."""

    place: int
    role: Role
    rows: Array
    axial: Array  # (rows, cases)


@frozen
class _Pick:
    """The best bearings for some of the places."""

    mounted: dict[int, MountedBearing]
    badness: float
    least_mass: float  # of all that are as good


@lru_cache(maxsize=32)
def _masses(catalogue: BearingCatalogue, role: Role) -> Array:
    return np.array([_mounted(catalogue, row, role).mass for row in range(len(catalogue.listed))])


def _mounted(catalogue: BearingCatalogue, row: int, role: Role, holds: int = 0) -> MountedBearing:
    bearing = catalogue.listed[row]
    return MountedBearing(bearing, role, 2 if bearing.type == TAPERED and role != "adjusted" else 1, holds)


def _candidates(catalogue: BearingCatalogue, place: BearingPlace, allowed: Array) -> Array:
    """The rows within the bore's range, or else those nearest to it."""
    if place.pinned:
        return np.array([catalogue.row_of(place.pinned, place.name)])
    bore = catalogue.columns.bearings.bore[allowed, 0]
    outside = np.maximum(np.maximum(place.least_bore - bore, bore - place.greatest_bore), 0.0)
    return np.asarray(allowed[outside <= outside.min() + ROUNDING])


def _best(bad: Array, mass: Array, bore: Array) -> tuple[int, float, float]:
    """The index to take, its badness, and the least mass of all that are as good."""
    good = np.flatnonzero(bad <= bad.min() + ROUNDING)
    least_mass = mass[good].min()
    light = good[mass[good] <= _MASS_FOR_BORE * least_mass]
    best = light[np.lexsort((mass[light], -bore[light]))[0]]
    return int(best), float(bad[best]), float(least_mass)


class _Choice:
    """Rates every candidate in every role at once, and then puts the arrangements together."""

    def __init__(self, places: Sequence[BearingPlace], duty: BearingDuty, shafting: Shafting) -> None:
        self.catalogue, self.duty, self.last = bearing_catalogue(shafting), duty, len(places) - 1
        columns = self.catalogue.columns
        self.bore = columns.bearings.bore[:, 0]
        self.induced = induced_share(columns.bearings)[:, 0]
        allowed = np.flatnonzero(np.isin(columns.bearings.type[:, 0], shafting.bearings.types))
        self.rows = [_candidates(self.catalogue, place, allowed) for place in places]
        self.floating = [self._alone(place, "floating", 0 * duty.thrust) for place in range(len(places))]
        self.locating = [self._alone(place, "locating", np.abs(duty.thrust)) for place in range(len(places))]
        self.adjusted = [self._adjusted(0, self.last, -1), self._adjusted(self.last, 0, 1)] if self.last else []

        options = [*self.floating, *self.locating, *(option for option, _ in self.adjusted)]
        sizes = [len(each.rows) for each in options]
        rows = np.concatenate([each.rows for each in options])
        trials = Trials(
            columns[rows],
            place=np.repeat([each.place for each in options], sizes),
            is_pair=np.repeat([each.role != "adjusted" for each in options], sizes) & (self.induced[rows] > 0),
            holds_shaft=np.repeat([each.role != "floating" for each in options], sizes),
            axial=np.concatenate([each.axial for each in options]),
        )
        bad = np.asarray(badness(rate_trials(trials, places, duty, shafting.bearings).margins))
        # A set that cannot hold its shaft at all is no near miss.
        bad += 100 * (trials.holds_shaft & trials.columns.only_floats)
        # An NJ floats only one way and a tapered pair slides poorly, so either is a last resort.
        rollers = trials.columns.bearings.type[:, 0] != BALL
        floats_badly = rollers & ~trials.columns.only_floats & ~trials.holds_shaft
        bad += _RELUCTANCE * (self.catalogue.rarity[rows] + 0.1 * floats_badly)
        self.badness = dict(zip(options, np.split(bad, np.cumsum(sizes)[:-1]), strict=True))

    def _alone(self, place: int, role: Role, axial: Array) -> _Option:
        rows = self.rows[place]
        return _Option(place, role, rows, np.broadcast_to(axial, (len(rows), len(axial))))

    def _adjusted(self, place: int, opposite: int, holds: int) -> tuple[_Option, Array]:
        """Also the trial of each candidate against each opposite one, or -1 where only one of the two is tapered.

        The opposite bearing matters only by the thrust that it induces, so few trials serve all pairs.
        """
        rows, radial = self.rows[place], self.duty.radial
        shares, share_of = np.unique(self.induced[self.rows[opposite]], return_inverse=True)
        own, other = np.nonzero((self.induced[rows, None] > 0) == (shares > 0))
        trial = np.full((len(rows), len(shares)), -1)
        trial[own, other] = np.arange(len(own))
        induced = self.induced[rows[own], None] * radial[place], shares[other, None] * radial[opposite]
        axial = adjusted_axial_load(*induced, holds * self.duty.thrust)
        return _Option(place, "adjusted", rows[own], axial), trial[:, share_of]

    def _pick(self, option: _Option) -> _Pick:
        mass = _masses(self.catalogue, option.role)[option.rows]
        best, bad, least_mass = _best(self.badness[option], mass, self.bore[option.rows])
        return _Pick({option.place: _mounted(self.catalogue, option.rows[best], option.role)}, bad, least_mass)

    def _adjusted_pick(self) -> _Pick | None:
        (first, of_first), (last, of_last) = self.adjusted
        suits = of_first >= 0
        if not suits.any():
            return None
        a, b = of_first[suits], of_last.T[suits]
        rows, mass = (first.rows[a], last.rows[b]), _masses(self.catalogue, "adjusted")
        best, bad, least_mass = _best(
            self.badness[first][a] + self.badness[last][b],
            mass[rows[0]] + mass[rows[1]],
            self.bore[rows[0]] + self.bore[rows[1]],
        )
        one, other = (_mounted(self.catalogue, rows[end][best], "adjusted", holds) for end, holds in ((0, -1), (1, 1)))
        return _Pick({0: one, self.last: other}, bad, least_mass)

    def arrangements(self) -> Iterator[_Pick]:
        floating = [self._pick(option) for option in self.floating]
        holding = [self._pick(option) for option in self.locating]
        if self.adjusted and (pair := self._adjusted_pick()):
            holding.append(pair)
        for holder in holding:
            picks = [holder, *(pick for place, pick in enumerate(floating) if place not in holder.mounted)]
            mounted = {place: each for pick in picks for place, each in pick.mounted.items()}
            yield _Pick(mounted, sum(pick.badness for pick in picks), sum(pick.least_mass for pick in picks))


def choose_bearings(
    places: Sequence[BearingPlace], duty: BearingDuty, shafting: Shafting
) -> tuple[MountedBearing, ...]:
    """The lightest set that meets every limit, or the nearest miss. The places are in the order of z.

    A set that is up to 15 % heavier is taken if its bores are greater. Only a pinned designation that the catalogue
    lacks is an error.
    """
    sets = list(_Choice(places, duty, shafting).arrangements())
    least_bad = min(each.badness for each in sets)
    sets = [each for each in sets if each.badness <= least_bad + ROUNDING]
    heaviest = _MASS_FOR_BORE * min(each.least_mass for each in sets) + ROUNDING

    def rank(pick: _Pick) -> tuple[bool, float, float]:
        mass = sum(each.mass for each in pick.mounted.values())
        return mass > heaviest, -sum(each.bearing.bore for each in pick.mounted.values()), round(mass, 9)

    best = min(sets, key=rank)
    return tuple(best.mounted[place] for place in range(len(places)))
