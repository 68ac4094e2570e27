"""Finds the thinnest shafts of one axis that meet their own limits, and for them the lightest bearings."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from transopt.analysis.margins import ROUNDING, Margin, all_met, badness
from transopt.analysis.shafts.bearing_sets import OUTER_DIAMETER, BearingDuty, BearingPlace
from transopt.analysis.shafts.gear_forces import GearForces
from transopt.analysis.shafts.needles import CageDuty
from transopt.analysis.shafts.splines import Spline
from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.assembly import assembly_margins
from transopt.analysis.shafts.stepped.rating import AxisLoads, RatedShaft, rated_axis
from transopt.model.bearings import MountedBearing
from transopt.model.stack import Slot
from transopt.model.stepped_shaft import Bore, Seat, SteppedShaft
from transopt.search.sizing.bearings import choose_bearings
from transopt.search.sizing.needles import choose_cages
from transopt.search.sizing.stepped.arrangement import Arrangement, end_gap
from transopt.search.sizing.stepped.contour import Fittings, bearing_name, laid_out, pilot_start
from transopt.search.sizing.stepped.seats import Seater, Seating, sizes_of
from transopt.standards import iso281

# In the shaft's diameters: the least bore of an end bearing, of a pilot bearing, and of one between concentric shafts.
_LEAST_BORE, _LEAST_NOSE, _LEAST_JOURNAL = 0.6, 0.45, 0.7
_LONGEST_PILOT, _THICKEST_JOURNAL = 1.0, 0.85
_MOST_TRIALS, _MOST_CHOICES_OF_BEARINGS = 40, 3
_LEAST_GAIN, _WORTH_A_SIZE = 0.03, 0.01  # of badness
# Keyed seats start thinner and rise in finer steps, so several of them may lead to the same bearings.
_TRIALS_WITHOUT_GAIN = {"spline": 4, "key": 12}
# A stress falls with the third power of the diameter, and a deflection with the fourth. Strides keep well below that.
_SURE_OF_STRENGTH, _SURE_OF_STIFFNESS, _LONGEST_STRIDE = 4.0, 5.0, 1.3
_OTHER_NOTCHES = 0.95  # a thicker shaft may be laid out otherwise, and lose its worst notch

Duty = TypeVar("Duty", BearingDuty, CageDuty)


def growth_needed(margins: Iterable[Margin], power: float) -> float:
    """The factor on a diameter that mends the worst of these margins, if they go with this power of it."""
    overloads = (m.limit / m.value if m.sense == "at least" else m.value / m.limit for m in margins if m.value > 0)
    return float(max((1.0, *overloads)) ** (1 / power))


def _core(seat: Seat) -> float:
    return seat.spline.root_diameter if seat.spline else seat.diameter


def _worse(duty: Duty, other: Duty | None) -> Duty:
    return replace(duty, radial=np.maximum(duty.radial, other.radial)) if other else duty


class ShortWallError(Exception):
    """A bearing is wider than the length that the stack leaves it."""

    def __init__(self, item: int, missing: float) -> None:
        self.item, self.missing = item, missing


@dataclass
class Progress:
    """How far the sizes of one shaft have risen. The diameter and the ends are places in their lists of sizes."""

    diameter: int = 0
    journal: float = 0.0  # the least diameter of its pilot bearing's, in mm
    ends: list[int] = field(default_factory=lambda: [0, 0])
    bores: tuple[tuple[int, float], ...] = ()  # by bearing: the least bore, where a thinner seat has failed

    def copy(self) -> "Progress":
        return replace(self, ends=self.ends[:])


def _guessed_bearing(bore: float) -> MountedBearing:
    """Stands in until the reactions are known."""
    return MountedBearing(
        iso281.Bearing("", iso281.BALL, bore, 2 * bore, 10.0, 1.0, 1.0, 1.0, 0.0, bore, 5.0), "floating"
    )


class _Shaft:
    """One shaft while it is sized."""

    def __init__(self, forces: GearForces, arrangement: Arrangement, progress: Progress, keeps_rims: bool) -> None:
        assert forces.problem.shafting
        self.arrangement, self.progress, self.name = arrangement, progress, arrangement.carried.name
        self._shafting, self._forces = forces.problem.shafting, forces
        self._seater, self.pinned = Seater(forces, arrangement, keeps_rims), self._shafting.pinned(self.name)
        sizes = sizes_of(self._shafting, self.name)
        is_listed = self.pinned.diameter or not isinstance(self._shafting.shafts.diameters, str)
        self.diameters = self._shafting.diameters(self.name) if is_listed else tuple(size for size, _ in sizes)
        self._end_sizes = [sizes, sizes]
        for side, end in enumerate(arrangement.carried.ends):
            if end and end.item is None and (stated := self.pinned.end_diameter):
                self._end_sizes[side] = [
                    (stated, None) if sizes[0][1] is None else min(sizes, key=lambda s: abs(s[0] - stated))
                ]
        self._greatest_bores: list[float] = []  # by bearing, in the last trial
        self._start_from_torsion()
        self.raise_diameter(self.pinned.least_diameter or 0.0)

    def _start_from_torsion(self) -> None:
        """No thinner shaft can carry the torque, even without a notch."""
        steel, carried = self._shafting.shafts, self.arrangement.carried

        def least(torque: float) -> float:
            return float(
                np.cbrt(16 * math.sqrt(3) * torque * steel.min_yield_safety / (math.pi * steel.yield_strength))
            )

        for side, end in enumerate(carried.ends):
            self.raise_end(side, least(float(np.abs(end.torque).max())) if end else 0.0)
        self.raise_diameter(least(max((float(np.abs(part.torque).max()) for part in carried.parts), default=0.0)))

    def raise_end(self, side: int, core: float) -> None:
        sizes = self._end_sizes[side]
        thick_enough = (
            n for n, (size, spline) in enumerate(sizes) if (spline.root_diameter if spline else size) >= core
        )
        self.progress.ends[side] = max(self.progress.ends[side], next(thick_enough, len(sizes) - 1))

    def raise_diameter(self, least: float) -> None:
        first = next((n for n, size in enumerate(self.diameters) if size >= least), len(self.diameters) - 1)
        self.progress.diameter = min(max(self.progress.diameter, first), len(self.diameters) - 1)

    @property
    def diameter(self) -> float:
        return self.diameters[self.progress.diameter]

    def end_size(self, side: int) -> tuple[float, Spline | None] | None:
        return self._end_sizes[side][self.progress.ends[side]] if self.arrangement.carried.ends[side] else None

    def _widen_weak_seats(self, rated: RatedShaft) -> bool:
        """A bearing whose seat is too weak gets a greater bore. True where that may mend all that is broken."""
        mended, bores = list[Margin](), dict(self.progress.bores)
        for number, (bearing, greatest) in enumerate(zip(rated.shaft.bearings, self._greatest_bores, strict=True)):
            seat = rated.shaft.step_at((bearing.start + bearing.end) / 2)
            if broken := [margin for margin in rated.strength_margins((seat.start, seat.end)) if not margin.met]:
                bore = bearing.mounted.bearing.bore
                if bore < greatest and bores.get(number, 0.0) <= bore:
                    bores[number] = bore + 1
                    mended += broken
        self.progress.bores = tuple(bores.items())
        return bool(mended) and all(margin.met or margin in mended for margin in own_margins(rated))

    def rise(self, rated: RatedShaft) -> bool:
        """Takes the next size of what breaks a limit. False if nothing does, or nothing can rise."""
        journal = next((step for step in rated.shaft.steps if step.purpose == "journal"), None)
        can_grow = journal and self.progress.journal <= journal.diameter < _THICKEST_JOURNAL * self.diameter
        if journal and can_grow and not all_met(rated.strength_margins((journal.start, journal.end))):
            self.progress.journal = journal.diameter + 2
            return True
        if self._widen_weak_seats(rated):
            return True
        before = (self.progress.diameter, *self.progress.ends)
        for side, seat in enumerate(rated.shaft.drive_ends):
            if seat is None:
                continue
            of_the_end = list(rated.strength_margins(rated.shaft.with_its_relief(seat)))
            if not all_met([*rated.end_margins(side), *of_the_end]):
                self.progress.ends[side] = min(self.progress.ends[side] + 1, len(self._end_sizes[side]) - 1)
                self.raise_end(side, _core(seat) * growth_needed(of_the_end, _SURE_OF_STRENGTH))
        if before[1:] == tuple(self.progress.ends) and _a_thicker_shaft_may_mend(own_margins(rated)):
            for_stiffness = growth_needed(rated.stiffness_margins, _SURE_OF_STIFFNESS)
            for_strength = growth_needed(rated.strength_margins(), _SURE_OF_STIFFNESS) * _OTHER_NOTCHES
            least = self.diameter * min(max(for_stiffness, for_strength), _LONGEST_STRIDE)
            self.progress.diameter = min(self.progress.diameter + 1, len(self.diameters) - 1)
            self.raise_diameter(max((size for size in self.diameters if size <= least), default=0.0))
        return before != (self.progress.diameter, *self.progress.ends)

    def places(self, seating: Seating, bores: Sequence[Bore], greatest: Sequence[float]) -> list[BearingPlace]:
        """A bearing with more seats beyond it has the greatest bore that it can. An outer one may be smaller."""
        found, hollow = [], max((bore.diameter for bore in bores if bore.start == -math.inf), default=0.0)
        for number, (station, most) in enumerate(sorted(seating.bores.items())):
            least = most
            if station in (0, len(seating.stations) - 1):
                end = self.end_size(int(station > 0))
                least = max(_LEAST_BORE * self.diameter, end[0] + 2 * workshop.THREAD_DEPTH if end else 0.0)
                around = max(bore.diameter for bore in bores) if hollow and station else hollow
                least = max(least, around + 2 * (workshop.HOLLOW_WALL + workshop.THREAD_DEPTH) * bool(hollow))
            least = max(least, dict(self.progress.bores).get(number, 0.0))
            found.append(
                BearingPlace(bearing_name(number), min(least, most), most, greatest[number], self.pinned.bearings)
            )
        self._greatest_bores = [place.greatest_bore for place in found]
        return found

    def seating(self, bores: Sequence[Bore]) -> Seating:
        return self._seater.seating(self.diameter, max((bore.diameter for bore in bores), default=0.0))

    def lay_out(self, seating: Seating, fittings: Fittings) -> SteppedShaft:
        for site, mounted in zip(self.arrangement.sites, fittings.bearings, strict=True):
            if site.item is not None and mounted.width > site.free_length + ROUNDING:
                raise ShortWallError(site.item, mounted.width - site.free_length)
        return replace(laid_out(self.arrangement, seating, fittings, self._shafting), nominal_diameter=self.diameter)


def own_margins(rated: RatedShaft) -> list[Margin]:
    return [*rated.margins, *assembly_margins(rated.carried, rated.shaft)]


def _seat_sizes(rated: Mapping[str, RatedShaft]) -> list[list[float]]:
    shafts = (each.shaft for each in rated.values())
    return [[*(s.diameter for s in each.seats), *(b.mounted.bearing.bore for b in each.bearings)] for each in shafts]


def _a_thicker_shaft_may_mend(margins: Iterable[Margin]) -> bool:
    return any(not margin.met and margin.name != OUTER_DIAMETER for margin in margins)


class AxisSizer:
    """`greatest` are the outer diameters that the housing leaves each shaft's bearings. `progress` is carried on."""

    def __init__(
        self,
        forces: GearForces,
        stack: Sequence[Slot],
        arrangements: Sequence[Arrangement],
        progress: Mapping[str, Progress],
        greatest: Mapping[str, Sequence[float]],
        keeps_rims: bool,
    ) -> None:
        assert forces.problem.shafting
        self._forces, self._stack, self._greatest, self._shafting = forces, stack, greatest, forces.problem.shafting
        self._shafts = [_Shaft(forces, each, progress[each.carried.name], keeps_rims) for each in arrangements]
        self._carried = {each.carried.name: each.carried for each in arrangements}

    def _bores(self, shaft: _Shaft, fittings: Mapping[str, Fittings]) -> tuple[Bore, ...]:
        """The stated bore, and those for the shaft that runs inside."""
        found = [Bore(-math.inf, math.inf, shaft.pinned.bore)] if shaft.pinned.bore else []
        for guest in (each for each in self._shafts if each.arrangement.host == shaft.name):
            cages, end = fittings[guest.name].pilot_cages, guest.end_size(0)
            assert cages
            found.append(Bore(pilot_start(guest.arrangement, cages) - workshop.RUNNING_GAP, math.inf, cages.cage.outer))
            if guest.arrangement.runs_through_its_host and end:
                found.append(Bore(-math.inf, math.inf, end[0] + 2 * workshop.RUNNING_GAP))
        return tuple(found)

    def _pilot(self, shaft: _Shaft, duty: CageDuty | None, fittings: Fittings) -> Fittings:
        if shaft.arrangement.host is None:
            return fittings
        none, (start, end), drive_end = (
            np.zeros(len(self._forces.cases)),
            shaft.arrangement.pilot_stretch,
            shaft.end_size(0),
        )
        least = max(_LEAST_JOURNAL * shaft.diameter, drive_end[0]) if drive_end else _LEAST_NOSE * shaft.diameter
        duty = duty or CageDuty(none, none, none, self._forces.hours, 0.0)
        length = min(end - start, _LONGEST_PILOT * shaft.diameter)
        cages = choose_cages(max(least, shaft.progress.journal), math.inf, length, duty, self._shafting.bearings)
        # A pilot carries no tilting moment, and a short nose is a strong one.
        return replace(fittings, pilot_cages=replace(cages, spread=cages.count * cages.cage.width))

    def _clear_of_its_stage(self, shaft: _Shaft, built: SteppedShaft, before: SteppedShaft | None) -> float:
        """How far a shaft without gears must move, so that its hub starts beside its planetary stage."""
        front, rear = shaft.arrangement.carried.ends
        if front and front.item is not None:
            slots = self._stack[front.item :]
            sleeves = [slot.end for slot in slots[1:2] if slot.item.kind == "synchronizer"]
            free_from = max(slots[0].end, before.end if before else 0.0) + workshop.RUNNING_GAP
            return max(
                [
                    free_from - built.start,
                    *(end + end_gap(self._forces.problem) - built.bearings[0].start for end in sleeves),
                ]
            )
        assert rear and rear.item is not None
        return min(self._stack[rear.item].start - workshop.RUNNING_GAP - built.end, -built.bearings[-1].end)

    def _laid_out(self, seatings: Mapping[str, Seating], fittings: Mapping[str, Fittings]) -> list[SteppedShaft]:
        found: list[SteppedShaft] = []
        for shaft in self._shafts:
            own = replace(fittings[shaft.name], bores=self._bores(shaft, fittings))
            own = replace(own, front_limit=found[-1].start, host_end=found[-1].end) if found else own
            built = shaft.lay_out(seatings[shaft.name], own)
            if not shaft.arrangement.carried.parts:
                shift = self._clear_of_its_stage(shaft, built, found[-1] if found else None)
                built = shaft.lay_out(seatings[shaft.name], replace(own, shift=shift))
            found.append(built)
        return found

    def _trial(self) -> dict[str, RatedShaft]:
        """Reactions depend a little on the bearings, so these are chosen again until they hold on their own."""
        fittings: dict[str, Fittings] = {}
        for shaft in reversed(self._shafts):
            through = [bore.diameter for bore in self._bores(shaft, fittings) if bore.start == -math.inf]
            for side in (0, 1) if through else ():
                shaft.raise_end(side, max(through) + 2 * workshop.HOLLOW_WALL)
            ends = (shaft.end_size(0), shaft.end_size(1))
            shaft.raise_diameter(max((end[0] for end in ends if end), default=0.0))
            fittings[shaft.name] = self._pilot(
                shaft, None, Fittings(shaft.diameter, (), self._greatest[shaft.name], ends)
            )
        seatings = {shaft.name: shaft.seating(self._bores(shaft, fittings)) for shaft in self._shafts}
        for name, seating in seatings.items():
            guessed = [_guessed_bearing(seating.bores[station]) for station in sorted(seating.bores)]
            fittings[name] = replace(fittings[name], bearings=guessed)
        loads = AxisLoads(self._forces, self._carried, self._laid_out(seatings, fittings))
        duties, of_pilots = dict[str, BearingDuty](), dict[str, CageDuty]()
        for attempt in range(_MOST_CHOICES_OF_BEARINGS):
            for shaft in reversed(self._shafts):
                name = shaft.name
                # Two choices may each fail under the other's reactions, so the last must bear those of both.
                duties[name] = _worse(loads.bearing_duty(name), duties[name] if attempt > 1 else None)
                if shaft.arrangement.host:
                    of_pilots[name] = _worse(loads.pilot_duty(name), of_pilots[name] if attempt > 1 else None)
                places = shaft.places(seatings[name], self._bores(shaft, fittings), self._greatest[name])
                own = replace(fittings[name], bearings=choose_bearings(places, duties[name], self._shafting))
                fittings[name] = self._pilot(shaft, of_pilots.get(name), own)
            rated = rated_axis(self._forces, self._carried, self._laid_out(seatings, fittings))
            of_bearings = [
                m
                for each in rated.values()
                for m in (*each.bearings.margins, *(each.pilot.margins if each.pilot else ()))
            ]
            if all_met(of_bearings) or not all(all_met(each.stiffness_margins) for each in rated.values()):
                break
            loads = next(iter(rated.values())).loads
        return rated

    def _progress(self) -> list[Progress]:
        return [each.progress.copy() for each in self._shafts]

    def _go_back_to(self, progress: Sequence[Progress]) -> None:
        for shaft, its_progress in zip(self._shafts, progress, strict=True):
            vars(shaft.progress).update(vars(its_progress))

    def _one_size_thinner(self, shaft: _Shaft) -> dict[str, RatedShaft] | None:
        """None where that does not hold in the stack as it is. Then nothing has changed."""
        before, holding = self._progress(), shaft.progress.diameter
        shaft.progress.diameter -= 1
        with suppress(ShortWallError):
            rated = self._trial()
            if shaft.progress.diameter < holding and all(all_met(own_margins(each)) for each in rated.values()):
                return rated
        self._go_back_to(before)
        return None

    def sized(self, may_rise: bool = True) -> dict[str, RatedShaft]:
        """Where nothing meets every limit, gives the nearest miss, whose margins say what is broken."""
        tried: list[tuple[float, dict[str, RatedShaft], list[Progress]]] = []
        least_missed = dict.fromkeys(self._carried, math.inf)
        patience, idle = _TRIALS_WITHOUT_GAIN[self._shafting.shafts.joints], 0
        while len(tried) < (_MOST_TRIALS if may_rise else 1):
            rated = self._trial()
            missed = {name: float(badness(own_margins(each))) for name, each in rated.items()}
            gained = [name for name in missed if missed[name] < least_missed[name] - _LEAST_GAIN]
            least_missed |= {name: missed[name] for name in gained}
            is_unchanged = bool(tried) and _seat_sizes(rated) == _seat_sizes(tried[-1][1])
            idle = 0 if gained else idle + (2 if is_unchanged else 1)
            tried.append((sum(missed.values()), rated, self._progress()))
            has_risen = [shaft.rise(rated[shaft.name]) for shaft in self._shafts]
            if not any(has_risen) or idle >= patience:
                break
        # A shaft must not swell for a small gain where no size can hold.
        best = min(range(len(tried)), key=lambda n: tried[n][0] and tried[n][0] + n * _WORTH_A_SIZE)
        _, rated, progress = tried[best]
        self._go_back_to(progress)
        return self._back_over_a_stride(rated, tried[best - 1][2]) if best and not tried[best][0] else rated

    def _back_over_a_stride(self, rated: dict[str, RatedShaft], failed: Sequence[Progress]) -> dict[str, RatedShaft]:
        """A size that is laid out badly misses by much, and the stride from it may pass one that holds."""
        for shaft, before in zip(self._shafts, failed, strict=True):
            while shaft.progress.diameter > before.diameter + 1 and (thinner := self._one_size_thinner(shaft)):
                rated = thinner
        return rated
