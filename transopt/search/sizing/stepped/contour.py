"""Lays the steps of one shaft end to end, once its seats and bearings are chosen."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, zip_longest

from transopt.analysis.margins import ROUNDING
from transopt.analysis.shafts import contour as keyed
from transopt.analysis.shafts.splines import Spline
from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.carried import Part
from transopt.analysis.shafts.stepped.circlips import circlip_for
from transopt.config.build.shafting import Shafting
from transopt.frozen import frozen
from transopt.model.bearings import Cages, MountedBearing
from transopt.model.stepped_shaft import Bore, HousingBearing, Pilot, Purpose, Seat, Step, SteppedShaft
from transopt.search.sizing.stepped.arrangement import Arrangement, Site
from transopt.search.sizing.stepped.seats import LEAST_COLLAR, Seating, joint, sizes_of
from transopt.standards.arrays import Both

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_LEAST_SPREAD = 2.0  # of two bearings on one side, in shaft diameters
_WIDE_GROOVE = 0.22  # in root diameters
_LEAST_LAND = 0.5  # mm beside a groove, which centers a washer
_LONG_GAP = 12.0  # mm. A longer one beside a cut gear is filled by the shaft itself, not by a spacer


@frozen
class Fittings:
    """What is chosen for one shaft besides its seats."""

    diameter: float
    bearings: Sequence[MountedBearing]
    greatest_diameters: Sequence[float]
    end_sizes: Both[tuple[float, Spline | None] | None]
    pilot_cages: Cages | None = None
    bores: tuple[Bore, ...] = ()
    front_limit: float = math.inf  # where the shaft around it starts
    host_end: float = -math.inf  # and where that ends
    shift: float = 0.0  # of a shaft that has no place in the stack


@frozen
class _Station:
    """A part or a bearing, with the step that it sits on."""

    step: Step
    thrust_face: float = 0.0  # the diameter that a loose gear needs beside it
    needs_a_washer: bool = False
    part: Part | None = None
    least_bore: float = 0.0

    @property
    def slides(self) -> bool:
        return self.part is not None and self.part.mounting == "sliding"


def bearing_name(number: int) -> str:
    return f"{_ORDINALS[number]} bearing" if number < len(_ORDINALS) else f"bearing {number + 1}"


def _housing_bearings(arrangement: Arrangement, fittings: Fittings) -> Iterator[HousingBearing]:
    parts = arrangement.carried.parts
    overhang = parts[-1].end - parts[0].start if parts else 0.0
    for number, (site, mounted) in enumerate(zip(arrangement.sites, fittings.bearings, strict=True)):
        face = site.face + fittings.shift
        if site.is_outboard:
            inboard = fittings.bearings[number - site.side].width + 3 * workshop.COLLAR_WIDTH
            face += site.side * math.ceil(max(overhang, _LEAST_SPREAD * fittings.diameter * bool(parts), inboard))
        start = face if site.side > 0 else face - mounted.width
        yield HousingBearing(bearing_name(number), start, mounted, fittings.greatest_diameters[number])


def _stations(
    seating: Seating, bearings: Sequence[HousingBearing], sizes: dict[float, Spline | None]
) -> Iterator[_Station]:
    waiting = iter(bearings)
    for number, station in enumerate(seating.stations):
        if isinstance(station, Site):
            bearing = next(waiting)
            bore = bearing.mounted.bearing.bore
            yield _Station(Step("bearing seat", bearing.start, bearing.end, bore), needs_a_washer=True, least_bore=bore)
            continue
        seat, stretch = seating.seats[number], (station.start, station.end + station.travel)
        if seat.held == "cut on the shaft" and station.teeth:
            yield _Station(Step("gear", *stretch, seat.diameter, tip_diameter=station.teeth.tip), part=station)
            continue
        # An inner race lies on the tips of a spline where a hub must pass its seat, and else on a plain one.
        inward = range(seating.crest[1], number) if number >= seating.crest[1] else range(number + 1, seating.crest[0])
        passing = (seating.seats[n] for n in inward if n in seating.seats)
        neighbours = (each for each in passing if each.spline and each.diameter == seat.diameter)
        spline = seat.spline or (sizes[seat.diameter] if next(neighbours, None) else None)
        step = Step("spline" if spline else "body", *stretch, seat.diameter, spline)
        face = 2 * (seat.bore_radius + workshop.THRUST_FACE) if seat.cages else 0.0
        yield _Station(step, face, bool(seat.cages), station, seat.least_bore)


def _collar(start: float, end: float, before: _Station | None, after: _Station | None) -> Step:
    """It leaves each neighbour that needs one the length for a washer, or else is the thrust face itself."""
    beside = [each for each in (before, after) if each]
    washers = [workshop.WASHER_WIDTH * bool(each and each.needs_a_washer) for each in (before, after)]
    diameter = max(each.step.diameter for each in beside) + 2 * workshop.COLLAR_HEIGHT
    if end - start - sum(washers) < LEAST_COLLAR - ROUNDING:
        return Step("collar", start, end, max(diameter, *(each.thrust_face for each in beside)))
    return Step("collar" if end - start < _LONG_GAP else "body", start + washers[0], end - washers[1], diameter)


def _beside_a_cut_gear(gear: _Station, neighbour: _Station, side: int) -> list[Step]:
    """From the gear outward: nothing, a thicker body, or a groove for the cutter and a collar."""
    assert gear.part and gear.part.teeth
    face, far = (gear.step.end, neighbour.step.start) if side > 0 else (gear.step.start, neighbour.step.end)
    under_the_roots, seat = gear.step.diameter - 2 * workshop.NECK_DEPTH, neighbour.step.diameter

    def step(purpose: Purpose, first: float, last: float, diameter: float) -> Step:
        return Step(purpose, min(first, last), max(first, last), diameter)

    if seat <= gear.step.diameter - 2 * workshop.SHOULDER + ROUNDING:
        body = min(math.floor(under_the_roots), seat + 2 * workshop.COLLAR_HEIGHT)
        is_long = abs(far - face) > _LONG_GAP and body >= seat + 2 * workshop.SHOULDER
        return [step("body", face, far - side * workshop.WASHER_WIDTH, body)] if is_long else []
    # Where there is length, the groove is wide enough for well-rounded fillets.
    wide = min(math.floor(_WIDE_GROOVE * gear.step.diameter), abs(far - face) - _LONG_GAP)
    groove = face + side * min(max(workshop.shaper_groove(gear.part.teeth), wide), abs(far - face) - 0.5)
    collar = _collar(groove, far, None, neighbour) if side > 0 else _collar(far, groove, neighbour, None)
    return [step("neck", face, groove, math.floor(10 * under_the_roots) / 10), collar]


def _crest(stations: Sequence[_Station], crest: tuple[int, int], diameter: float) -> list[Step]:
    before, after = (stations[n] if 0 <= n < len(stations) else None for n in (crest[0] - 1, crest[1]))
    cut = stations[crest[0] : crest[1]]
    if not cut:
        free_end = workshop.COLLAR_WIDTH + workshop.WASHER_WIDTH * (before or after or stations[0]).needs_a_washer
        start = before.step.end if before else stations[0].step.start - free_end
        return [_collar(start, after.step.start if after else start + free_end, before, after)]
    steps = [each.step for each in cut]
    for first, second in pairwise(steps[:]):
        neck = min(first.diameter, second.diameter) - 2 * workshop.NECK_DEPTH
        if second.start - first.end > _LONG_GAP:
            steps.append(
                Step("body", first.end, second.start, min(math.floor(neck), diameter + 2 * workshop.COLLAR_HEIGHT))
            )
        elif second.start > first.end + ROUNDING:
            steps.append(Step("neck", first.end, second.start, math.floor(10 * neck) / 10))
    steps += _beside_a_cut_gear(cut[0], before, -1) if before else []
    steps += _beside_a_cut_gear(cut[-1], after, 1) if after else []
    return sorted(steps, key=lambda step: step.start)


class _Side:
    """The steps from the crest to one end. `z` is how far they have come."""

    def __init__(self, side: int, z: float, diameter: float) -> None:
        self.side, self.z, self.steps = side, z, list[Step]()
        self.passable = diameter

    def extend(self, like: Step, to: float) -> None:
        if (to - self.z) * self.side > ROUNDING:
            self.steps.append(replace(like, start=min(self.z, to), end=max(self.z, to)))
            self.z = to

    def add(self, purpose: Purpose, diameter: float, length: float, spline: Spline | None = None) -> None:
        self.extend(Step(purpose, 0.0, 0.0, diameter, spline), self.z + self.side * length)

    def relieve(self, spline: Spline, face: float, width: float) -> None:
        """A groove for the cutter at a hub's face. The washer before the hub keeps a plain land, which centers it."""
        self.extend(Step("body", 0.0, 0.0, spline.nominal), face)
        self.add("relief", math.floor(10 * spline.root_diameter) / 10, width)

    def _goes_on(self, spline: Spline | None) -> bool:
        """Whether the last step's teeth run on into this spline, so that one stroke cuts both."""
        return bool(spline and self.steps and spline.has_the_teeth_of(self.steps[-1].spline))

    def _retain(self, sliding: Step, face: float) -> bool:
        """A washer and a circlip hold the row before a sliding gear, if there is room.

        Where a new spline starts, the groove is also its relief.
        """
        circlip, goes_on = circlip_for(sliding), self._goes_on(sliding.spline)
        room = min(abs(face - self.z), workshop.WASHER_WIDTH + circlip.thickness)
        width = max(circlip.groove_width, workshop.SPLINE_RELIEF_WIDTH * bool(sliding.spline and not goes_on))
        if room < max(circlip.thickness + workshop.THINNEST_WASHER, width + _LEAST_LAND) - ROUNDING:
            return False
        wall = self.z + self.side * room
        self.extend(self.steps[-1] if goes_on else Step("body", 0.0, 0.0, sliding.diameter), wall - self.side * width)
        self.extend(Step("circlip groove", 0.0, 0.0, circlip.groove, circlip=circlip), wall)
        return True

    def _close(self, last: Step, by_a_circlip: bool) -> None:
        if not by_a_circlip:
            self.add("thread", self.passable, workshop.nut_width(self.passable))
            return
        circlip = circlip_for(last)
        groove = Step("circlip groove", 0.0, 0.0, circlip.groove, circlip=circlip)
        # The groove starts under the hub, so that the ring and not the groove's near wall meets the hub's face.
        wall = self.z + self.side * circlip.thickness
        self.z = wall - self.side * circlip.groove_width
        under_the_hub = self.steps.pop()
        self.steps.append(replace(under_the_hub, end=self.z) if self.side > 0 else replace(under_the_hub, start=self.z))
        self.extend(groove, wall)
        self.extend(last, wall + self.side * circlip.edge)

    def clamp(self, stations: Sequence[_Station], ends_in_a_host: bool) -> None:
        """Each step goes on to a washer's width before the next station. A nut holds the last.

        A sleeve at a shaft's nose must reach the shaft before it, so there a circlip stands for the nut.
        """
        is_relieved = False
        for station, following in zip_longest(stations, stations[1:]):
            faces, spline = (station.step.start, station.step.end)[:: self.side], station.step.spline
            if spline and not is_relieved and not self._goes_on(spline):
                self.relieve(spline, faces[0], workshop.hub_relief(spline.root_diameter, abs(faces[1] - faces[0])))
            self.extend(station.step, faces[1])
            is_relieved = bool(
                following
                and following.slides
                and not station.slides
                and self._retain(following.step, (following.step.start, following.step.end)[:: self.side][0])
            )
            if is_relieved:
                continue
            if following:
                onward = (following.step.start, following.step.end)[:: self.side][0] - self.side * workshop.WASHER_WIDTH
                plain = station.step.purpose == "bearing seat" and abs(onward - self.z) > _LONG_GAP
                self.extend(replace(station.step, purpose="body") if plain else station.step, onward)
            elif station.thrust_face:
                self.extend(station.step, self.z + self.side * workshop.WASHER_WIDTH)
        if stations:
            self.passable = math.floor(min(station.least_bore for station in stations))
            last = stations[-1]
            self._close(last.step, ends_in_a_host and last.part is not None and last.part.teeth is None)


def _engaged(seat: Seat, steps: Sequence[Step]) -> Seat:
    """A hub's teeth carry nothing over a groove."""
    for step in (step for step in steps if seat.spline and step.purpose in ("relief", "circlip groove")):
        if step.start < seat.end and seat.start < step.end:
            is_at_the_front = step.start + step.end < seat.start + seat.end
            seat = replace(seat, start=step.end) if is_at_the_front else replace(seat, end=step.start)
    return seat


def _merged(steps: Sequence[Step]) -> tuple[Step, ...]:
    groups = (list(own) for _, own in groupby(steps, lambda s: (s.purpose, s.diameter, s.spline, s.tip_diameter)))
    return tuple(replace(own[0], end=own[-1].end) for own in groups)


def pilot_start(arrangement: Arrangement, cages: Cages) -> float:
    start, end = arrangement.pilot_stretch
    return start if arrangement.runs_through_its_host else end - cages.spread


def _nose(front: _Side, arrangement: Arrangement, fittings: Fittings) -> Pilot:
    """The pilot's journal and, of a shaft that runs through its host, the body that leads to its drive end."""
    cages = fittings.pilot_cages
    assert cages and arrangement.host
    pilot = Pilot(arrangement.host, pilot_start(arrangement, cages), cages)
    journal = Step("journal", 0.0, 0.0, cages.cage.inner)
    if not arrangement.runs_through_its_host:  # it is thin only inside its host
        host_end = max(pilot.end, fittings.host_end) + workshop.RUNNING_GAP
        under_the_nut = front.passable - 2 * workshop.THREAD_DEPTH - 0.5
        if under_the_nut > journal.diameter and front.z - host_end > _LONG_GAP:
            front.extend(Step("body", 0.0, 0.0, under_the_nut), host_end)
    front.extend(journal, min(pilot.start, front.z - 1))
    if arrangement.runs_through_its_host and (size := fittings.end_sizes[0]):
        front.extend(Step("body", 0.0, 0.0, size[0]), min(fittings.front_limit - workshop.WASHER_WIDTH, front.z))
    return pilot


def laid_out(arrangement: Arrangement, seating: Seating, fittings: Fittings, shafting: Shafting) -> SteppedShaft:
    carried, bearings = arrangement.carried, tuple(_housing_bearings(arrangement, fittings))
    stations = list(_stations(seating, bearings, dict(sizes_of(shafting, carried.name))))
    crest = _crest(stations, seating.crest, fittings.diameter)
    sides = (_Side(-1, crest[0].start, crest[0].diameter), _Side(1, crest[-1].end, crest[-1].diameter))
    for each in sides:
        is_a_nose = each.side < 0 and arrangement.host is not None and not arrangement.runs_through_its_host
        each.clamp([stations[number] for number in seating.outward(each.side)], is_a_nose)
    pilot = _nose(sides[0], arrangement, fittings) if arrangement.host else None
    ends: list[Seat | None] = []
    for each, end, size in zip(sides, carried.ends, fittings.end_sizes, strict=True):
        if end is None or size is None:
            ends.append(None)
            continue
        tip = each.z + each.side * size[0] * (workshop.END_LENGTH if size[1] else keyed.END_LENGTH)
        if size[1]:
            each.relieve(size[1], each.z, workshop.drive_end_relief(size[1].root_diameter))
        each.extend(Step("drive end", 0.0, 0.0, *size), tip)
        ends.append(joint(end.name, (each.steps[-1].start, each.steps[-1].end), size, end.torque, shafting))
    steps = _merged([*sides[0].steps[::-1], *crest, *sides[1].steps])
    seats = tuple(_engaged(seating.seats[number], steps) for number in sorted(seating.seats))
    bores = tuple(Bore(max(b.start, steps[0].start), min(b.end, steps[-1].end), b.diameter) for b in fittings.bores)
    return SteppedShaft(
        carried.name, steps, (crest[0].start, crest[-1].end), seats, (ends[0], ends[1]), bearings, pilot, bores
    )
