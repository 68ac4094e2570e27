"""Gives every part of one shaft its seat, no thicker than a given diameter, so that each can slide to its place."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from transopt.analysis.margins import ROUNDING
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.hubs import choose_key
from transopt.analysis.shafts.splines import Spline, spline_sizes
from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.carried import Part
from transopt.analysis.shafts.stepped.rating import loose_gear_duty
from transopt.config.build.shafting import Shafting
from transopt.frozen import frozen
from transopt.model.stepped_shaft import Held, Seat
from transopt.search.sizing.needles import choose_cages
from transopt.search.sizing.stepped.arrangement import Arrangement, Site, end_gap
from transopt.standards.arrays import Array

Station: TypeAlias = Part | Site
LEAST_COLLAR = 2.0
_THICKEST_CAGE = 8.0  # mm on the diameter, that a gear must make way for
_BORE_STEP = 5.0  # of rolling bearings, from 20 mm on


@frozen
class Seating:
    """The stations are the parts and the bearings' sites, in order. Those from crest[0] to before crest[1] are cut.

    Where none is cut the two are equal, and a collar stands before that station.
    """

    stations: tuple[Station, ...]
    crest: tuple[int, int]
    seats: dict[int, Seat]  # by station
    bores: dict[int, float]  # the greatest of each bearing, by station

    def outward(self, side: int) -> range:
        return range(self.crest[1], len(self.stations)) if side > 0 else range(self.crest[0] - 1, -1, -1)


def sizes_of(shafting: Shafting, shaft: str, sliding: bool = False) -> list[tuple[float, Spline | None]]:
    """The diameters that a seat may have, rising, each with its spline."""
    if shafting.shafts.joints == "spline":
        return [(spline.nominal, spline) for spline in spline_sizes(shafting.splines, sliding)]
    return [(diameter, None) for diameter in sorted({*shafting.series, *shafting.diameters(shaft)})]


def joint(
    name: str, stretch: tuple[float, float], size: tuple[float, Spline | None], torque: Array, shafting: Shafting
) -> Seat:
    """A splined seat, or else a keyed one."""
    diameter, spline = size
    if spline:
        return Seat(name, "splined", *stretch, diameter, spline)
    key = choose_key(diameter, stretch[1] - stretch[0], float(np.abs(torque).max()), shafting)
    return Seat(name, "keyed", *stretch, diameter, key=key)


def _standard_bore(greatest: float) -> float:
    return math.floor(greatest / _BORE_STEP + ROUNDING) * _BORE_STEP if greatest >= 20 else min(greatest, 17.0)


class Seater:
    """`keeps_rims` holds each seat to what its gear's rim allows.

    Without it a gear that cannot be cut must make way.
    """

    def __init__(self, forces: GearForces, arrangement: Arrangement, keeps_rims: bool) -> None:
        assert forces.problem.shafting
        self._forces, self._shafting, self._carried = forces, forces.problem.shafting, arrangement.carried
        self._keeps_rims, self._gap = keeps_rims, end_gap(forces.problem)
        self._sizes = [sizes_of(self._shafting, self._carried.name, sliding) for sliding in (False, True)]
        self._hosts_a_nose = arrangement.hosts_a_nose
        self._greatest_bore = max(bearing.bore for bearing in self._shafting.catalogue)
        self._seats: dict[tuple[str, int], Seat] = {}
        self.stations: tuple[Station, ...] = tuple(sorted((*self._carried.parts, *arrangement.sites), key=self._order))

    @staticmethod
    def _order(station: Station) -> float:
        if isinstance(station, Part):
            return station.middle
        return station.face + station.side * (0.2 if station.is_outboard else 0.1)

    def _seat(self, part: Part, number: int) -> Seat:
        """The part's seat on the size of this number."""
        if (part.name, number) not in self._seats:
            size, width = self._sizes[part.mounting == "sliding"][number], part.end - part.start
            if part.mounting == "loose":
                duty, least = loose_gear_duty(self._forces, self._carried, part), size[0] + 2 * workshop.SLEEVE_WALL
                greatest = max(
                    part.teeth.greatest_bore if part.teeth else 0.0, least + _THICKEST_CAGE * (not self._keeps_rims)
                )
                cages = choose_cages(least, greatest, width, duty, self._shafting.bearings)
                seat = Seat(part.name, "loose", part.start, part.end, size[0], cages=cages)
            else:
                half = min(part.hub_length, width) / 2
                seat = joint(part.name, (part.middle - half, part.middle + half), size, part.torque, self._shafting)
                seat = replace(seat, held="sliding") if part.mounting == "sliding" else seat
            self._seats[part.name, number] = seat
        return self._seats[part.name, number]

    def _number(self, greatest: float) -> int:
        return max(bisect_right(self._sizes[0], greatest + ROUNDING, key=itemgetter(0)) - 1, 0)

    def _suits(self, part: Part, seat: Seat) -> bool:
        has_a_race = seat.cages is None or seat.cages.cage.inner >= seat.diameter + 2 * workshop.SLEEVE_WALL - ROUNDING
        has_a_rim = part.teeth is None or 2 * seat.bore_radius <= part.teeth.greatest_bore + ROUNDING
        can_make_way = part.mounting != "fixed" or not self._shafting.shafts.cut_on_shaft
        return has_a_race and (has_a_rim or (can_make_way and not self._keeps_rims))

    def gap_after(self, number: int) -> float:
        """The least free length between a station and the next."""
        if not 0 <= number < len(self.stations) - 1:
            return math.inf
        before, after = self.stations[number : number + 2]
        if isinstance(before, Part) and isinstance(after, Part):
            return after.start - before.end - before.travel
        return self._gap

    def _first_limit(self, crest: tuple[int, int], side: int) -> float:
        """Beside a cut gear a seat stays under the roots, unless there is length for a groove and a collar."""
        if crest[0] == crest[1]:
            return math.inf
        gear = self.stations[crest[1] - 1 if side > 0 else crest[0]]
        assert isinstance(gear, Part) and gear.teeth
        gap = self.gap_after(crest[1] - 1 if side > 0 else crest[0] - 1)
        has_a_collar = gap >= workshop.shaper_groove(gear.teeth) + LEAST_COLLAR - ROUNDING
        return math.inf if has_a_collar else gear.teeth.root - 2 * workshop.SHOULDER

    def _seated(self, crest: tuple[int, int], diameter: float) -> Seating:
        found = Seating(self.stations, crest, {}, {})
        for number in range(*crest):
            part = self.stations[number]
            assert isinstance(part, Part) and part.teeth
            held: Held = "cut on the shaft"
            found.seats[number] = Seat(part.name, held, part.start, part.end, part.teeth.root)
        for side in (-1, 1):
            passable, spline_number = self._first_limit(crest, side), None
            for number in found.outward(side):
                station = self.stations[number]
                if isinstance(station, Site):
                    found.bores[number] = passable = _standard_bore(
                        min(passable, diameter + _BORE_STEP - 1, self._greatest_bore)
                    )
                    spline_number = None
                    continue
                # The spline before it may go on. Any other must lie under the teeth of the hubs that pass it.
                numbers = [
                    *([spline_number] if spline_number is not None else []),
                    *range(self._number(min(passable, diameter)), -1, -1),
                ]
                chosen = next((n for n in numbers if self._suits(station, self._seat(station, n))), numbers[0])
                found.seats[number] = seat = self._seat(station, chosen)
                passable = min(passable, seat.least_bore)
                spline_number = None if station.mounting == "sliding" else chosen
                if station.mounting == "sliding":
                    passable = min(passable, seat.diameter - 2 * workshop.SHOULDER)
        return found

    def _is_better_cut(self, station: Station, diameter: float) -> bool:
        if not (isinstance(station, Part) and station.teeth and station.mounting == "fixed"):
            return False
        seat = self._seat(station, self._number(diameter))
        return 2 * seat.bore_radius > station.teeth.greatest_bore or bool(seat.key and not seat.key.holds)

    def _cut_crests(self, diameter: float) -> Iterator[tuple[int, int]]:
        """In each row of fixed gears, those too small for a bore, with all between them and perhaps their
        neighbours.
        """
        fixed = [isinstance(s, Part) and bool(s.teeth) and s.mounting == "fixed" for s in self.stations]
        small = [n for n, station in enumerate(self.stations) if self._is_better_cut(station, diameter)]
        for first in small:
            for last in (n for n in small if n >= first and all(fixed[first : n + 1])):
                starts = [first, *([first - 1] if first and fixed[first - 1] else [])]
                ends = [last + 1, *([last + 2] if last + 1 < len(fixed) and fixed[last + 1] else [])]
                yield from ((start, end) for start in starts for end in ends)

    def _collar_crests(self) -> Iterator[tuple[int, int]]:
        """A collar needs a gap, and never stands outside a bearing."""
        last = len(self.stations)
        for number in range(last + 1):
            is_outside = number in (0, last) and isinstance(self.stations[-(number > 0)], Site)
            if not is_outside and self.gap_after(number - 1) >= LEAST_COLLAR - ROUNDING:
                yield number, number

    def _stiffness(self, seating: Seating, diameter: float) -> tuple[float, float, int]:
        """Ranks seatings: by the thinnest seats first, then by the bearings' bores, then by the fewest cut gears."""
        sizes = [min(seat.diameter, diameter) for seat in seating.seats.values()]
        unsuited = sum(
            not self._suits(station, seating.seats[n]) or bool((key := seating.seats[n].key) and not key.holds)
            for n, station in enumerate(self.stations)
            if isinstance(station, Part) and seating.seats[n].held != "cut on the shaft"
        )
        softness = sum((diameter / size) ** 4 for size in sizes) + 1e4 * unsuited
        softness += sum(not self._is_better_cut(self.stations[n], diameter) for n in range(*seating.crest))
        softness += 0.3 * sum((diameter / min(bore, diameter)) ** 4 for bore in seating.bores.values())
        return round(softness, 6), seating.crest[1] - seating.crest[0], abs(2 * seating.crest[0] - len(self.stations))

    def seating(self, diameter: float, rear_bore: float) -> Seating:
        """`rear_bore` is that of a pilot bearing in its rear end, or 0."""
        crests: Sequence[tuple[int, int]] = [*self._collar_crests()]
        if self._shafting.shafts.cut_on_shaft:
            crests = [*crests, *dict.fromkeys(self._cut_crests(diameter))]
        seatings = [self._seated(crest, diameter) for crest in crests]
        if self._hosts_a_nose:  # a thread there must leave a wall around the pilot bearing
            least = rear_bore + 2 * (2 * workshop.HOLLOW_WALL + workshop.THREAD_DEPTH)
            seatings = [
                each
                for each in seatings
                if all(each.seats[n].least_bore >= least for n in each.outward(1) if n in each.seats)
            ]
        return min(seatings, key=lambda seating: self._stiffness(seating, diameter))
