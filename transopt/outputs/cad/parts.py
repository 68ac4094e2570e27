"""The list of parts that the STEP files hold."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import field
from functools import partial

from build123d import Location, Solid, Wire

from transopt.frozen import frozen
from transopt.outputs.cad.gear_solid import gear_solid
from transopt.outputs.cad.mounted import Hole, MountedGear, mounted_gears, repeats
from transopt.outputs.cad.names import copy_name
from transopt.outputs.cad.sleeves import Sleeve, sleeves
from transopt.outputs.cad.turned_solids import hole_wire, key_solids, prism, spline_spaces, turned_solid, united
from transopt.outputs.placed_gears import PlacedGear, shaft_centers
from transopt.outputs.section import diameter_at, splined_stretches
from transopt.results.base_records import Point
from transopt.results.records import Design
from transopt.results.shaft_records import Shaft, ShaftPart

_BOUGHT = ("bearing", "circlip", "needle cage", "nut")


@frozen
class Part:
    name: str
    build: Callable[[], Solid]  # about the z axis; called when its turn comes, as it takes seconds
    place: Location  # in the housing
    bought: bool = False  # so it has no file of its own
    cut_gears: tuple["Part", ...] = ()  # one piece with a plain shaft, but bodies of their own
    copies: Mapping[int, Location] = field(default_factory=dict)  # its further places, by the number of the copy


def _place(center: Point, z: float, turn: float) -> Location:
    return Location((*center, z), (0, 0, math.degrees(turn)))


def _place_of(placed: PlacedGear) -> Location:
    return _place(placed.gear.center, placed.gear.axial_position[0], placed.turn)


def _gear(mounted: MountedGear, all_gears: Sequence[MountedGear] = ()) -> Part:
    placed = mounted.placed
    hole, hubs = hole_wire(mounted.hole) if mounted.hole else None, mounted.mounting.hubs if mounted.mounting else ()
    copies = {each.placed.copy: _place_of(each.placed) for each in repeats(mounted, all_gears)}
    return Part(mounted.name, partial(gear_solid, placed, hole, hubs), _place_of(placed), copies=copies)


def _sleeve(sleeve: Sleeve) -> Part:
    start, end = sleeve.position
    place = _place((sleeve.center.real, sleeve.center.imag), start, 0.0)
    bore = [Wire.make_circle(sleeve.bore / 2)] if sleeve.bore else []
    build = partial(prism, Wire.make_circle(sleeve.diameter / 2), 0.0, end - start, bore)
    return Part(sleeve.name, build, place, bought=True)


def _cuts(shaft: Shaft, part: ShaftPart, cut_gears: Sequence[MountedGear]) -> Iterator[Solid]:
    if part.kind == "synchronizer":
        for key in (key for key in shaft.keys if key.part == part.name):
            yield prism(hole_wire(Hole(key.shaft_diameter, key)), part.position[0] - 1, part.position[1] + 1)
    if part.kind == "shaft":
        yield from (solid for key in shaft.keys for solid in key_solids(key))
        for position, spline in splined_stretches(shaft):
            yield spline_spaces(position, spline, diameter_at(shaft, position))
        for gear in cut_gears:
            if gear.hole and gear.hole.diameter < shaft.diameter:
                start, end = gear.placed.gear.axial_position
                yield prism(Wire.make_circle(shaft.diameter), start, end, [hole_wire(gear.hole)])


def _stepped_shaft(shaft: Shaft, part: ShaftPart, cut_gears: Sequence[MountedGear], place: Location) -> Solid:
    body = turned_solid(part, _cuts(shaft, part, cut_gears))
    gears = [gear.build().moved(place.inverse() * gear.place) for gear in map(_gear, cut_gears)]
    return united(part.name, body, gears) if gears else body


def _shaft(shaft: Shaft, part: ShaftPart, places: Sequence[Location], gears: Sequence[MountedGear]) -> Iterator[Part]:
    """A copy whose cut gears are timed otherwise is a part of its own."""
    cut = [
        [each for each in gears if each.placed.copy == copy and each.placed.gear.part_name in shaft.cut_gears]
        for copy in range(len(places))
    ]
    if shaft.construction == "plain":
        build = partial(turned_solid, part, list(_cuts(shaft, part, cut[0])))
        yield Part(part.name, build, places[0], cut_gears=tuple(map(_gear, cut[0])))
        return
    alike = {copy: at for copy, at in enumerate(places) if copy and all(each.is_repeat for each in cut[copy])}
    for copy, place in enumerate(places):
        if copy not in alike:
            build = partial(_stepped_shaft, shaft, part, cut[copy], place)
            yield Part(copy_name(part.name, copy), build, place, copies={} if copy else alike)


def _on_shaft(shaft: Shaft, places: Sequence[Location], gears: Sequence[MountedGear]) -> Iterator[Part]:
    copies = dict(enumerate(places[1:], 1))
    for part in shaft.parts:
        if part.kind == "shaft":
            yield from _shaft(shaft, part, places, gears)
        elif part.kind != "hub":
            build = partial(turned_solid, part, list(_cuts(shaft, part, ())))
            yield Part(part.name, build, places[0], part.kind in _BOUGHT, copies=copies)
    for key in shaft.keys:
        for solid, suffix in zip(key_solids(key), ("", ", opposite"), strict=False):
            yield Part(key.name + suffix, partial(Solid, solid.wrapped), places[0], bought=True, copies=copies)


def parts(design: Design) -> list[Part]:
    gears, turns = mounted_gears(design)
    listed = [_gear(each, gears) for each in gears if not each.is_cut and not each.is_repeat]
    for shaft in design.shafts:
        centers = shaft_centers(design, shaft.name, shaft.center)
        listed += _on_shaft(shaft, [_place(at, 0.0, turns[shaft.name, copy]) for copy, at in enumerate(centers)], gears)
    return [*listed, *map(_sleeve, sleeves(design, [each.placed for each in gears]))]
