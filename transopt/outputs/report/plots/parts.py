"""The gears of a design as parts: one that is in several pairs counts once, and a copy stands at its own center."""

from collections.abc import Iterator, Sequence

from transopt.frozen import frozen
from transopt.outputs.placed_gears import PlacedGear, shaft_centers
from transopt.results.base_records import Point
from transopt.results.records import Design, Gear


@frozen
class GearPart:
    gear: Gear
    center: complex
    pair: int  # the first that it is in
    placed: PlacedGear | None  # None where its teeth cannot be drawn


def outer_radius(gear: Gear) -> float:
    return (gear.outer_diameter or gear.tip_diameter) / 2


def centers_of(design: Design, shaft: str, own: Point) -> list[complex]:
    """Of a shaft and its copies, as complex points."""
    return [complex(*center) for center in shaft_centers(design, shaft, own)]


def gear_parts(design: Design, placed: Sequence[PlacedGear]) -> Iterator[GearPart]:
    with_teeth = {(each.gear.part_name, each.center): each for each in placed}
    seen = set()
    for index, pair in enumerate(design.pairs):
        for gear in pair.gears:
            if gear.part_name not in seen:
                seen.add(gear.part_name)
                for center in centers_of(design, gear.shaft, gear.center):
                    yield GearPart(gear, center, index, with_teeth.get((gear.part_name, center)))
