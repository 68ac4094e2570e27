"""Placeholders for synchronizers and dog clutches of which the design gives only the place along the shaft."""

from collections.abc import Iterator, Sequence

from transopt.frozen import frozen
from transopt.outputs.cad.names import copy_name
from transopt.outputs.placed_gears import PlacedGear
from transopt.outputs.planetary_envelopes import held_sleeves
from transopt.results.base_records import Interval
from transopt.results.records import Design

_SHARE_OF_ROOM = 0.8


@frozen
class Sleeve:
    """A plain cylinder that marks a connection's length. Its diameter is a size of the design only if it has a bore."""

    name: str
    center: complex
    position: Interval
    diameter: float
    bore: float = 0.0


def _room(center: complex, position: Interval, gears: Sequence[PlacedGear]) -> float:
    """The diameter that stays under the roots of the gears on this axis, and clear of other gears in its plane."""
    diameters = [each.form.root_diameter for each in gears if each.center == center]
    for each in gears:
        start, end = each.gear.axial_position
        if each.center != center and start < position[1] and position[0] < end:
            diameters.append(2 * abs(each.center - center) - each.outer_diameter)
    return min(diameters)


def sleeves(design: Design, gears: Sequence[PlacedGear]) -> Iterator[Sleeve]:
    """One for each copy of each connection that has room in the stack. A designed shaft has the real parts instead."""
    designed = {shaft.name for shaft in design.shafts}
    sized = {each.name: each for each in held_sleeves(design)}
    yield from (Sleeve(each.name, each.center, each.position, each.diameter, each.bore) for each in sized.values())
    for connection in (each for each in design.shift_elements if each.name not in sized):
        if connection.kind == "sliding gear" or connection.position is None or connection.shaft in designed:
            continue
        centers = (at for axis in design.axes if connection.shaft in axis.shafts for at in axis.centers)
        for copy, center in enumerate(complex(*at) for at in centers):
            diameter = _SHARE_OF_ROOM * _room(center, connection.position, gears)
            if diameter > 0:
                name = copy_name(f"{connection.name} (placeholder)", copy)
                yield Sleeve(name, center, connection.position, diameter)
