"""The unfolded section: a cut from axis to axis, laid flat so that every mesh shows at its center distance."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from transopt.frozen import frozen
from transopt.outputs.placed_gears import Contact, PlacedGear, contacts, shaft_centers
from transopt.results.base_records import Point
from transopt.results.records import Design, GearPair


@frozen
class Row:
    """An axis in the section. One that closes a ring of shafts, or starts a branch, has several rows."""

    center: complex
    height: float


@frozen
class GearInSection:
    pair: GearPair
    placed: PlacedGear
    height: float


@frozen
class Unfolding:
    rows: tuple[Row, ...]
    gears: tuple[GearInSection, ...]

    def heights(self, center: complex) -> list[float]:
        return [row.height for row in self.rows if row.center == center]

    def heights_of(self, design: Design, shaft: str, own: Point) -> list[float]:
        """Wherever a shaft or a copy of it shows. A planet's pin has no row, and stands where its planet does."""
        in_rows = [height for center in shaft_centers(design, shaft, own) for height in self.heights(complex(*center))]
        return in_rows or sorted({each.height for each in self.gears if each.placed.gear.shaft == shaft})


def _cuts(axes: Sequence[complex], meshing: Sequence[frozenset[complex]]) -> Iterator[list[complex]]:
    """Runs of axes that together step once between any two that mesh. An axis left out by those stands alone."""
    left = list(dict.fromkeys(meshing))
    while left:
        ends = [axis for axis in axes if sum(axis in step for step in left) % 2]
        cut = [ends[0] if ends else next(axis for axis in axes if axis in left[0])]
        while step := next((step for step in left if cut[-1] in step), None):
            left.remove(step)
            cut += step - {cut[-1]}
        yield cut
    yield from ([axis] for axis in axes if not any(axis in step for step in meshing))


def unfolded(design: Design, gears: Mapping[tuple[str, int], PlacedGear]) -> Unfolding:
    """Lays the cuts one above the other. Of each planetary stage, one planet is turned into the cut."""

    def centers(contact: Contact) -> frozenset[complex]:
        return frozenset(gears[key].center for key in contact.keys)

    def reach(center: complex) -> float:
        return max(each.outer_diameter / 2 for each in gears.values() if each.center == center)

    planet_shafts = {shaft for axis in design.axes if axis.carries_planets for shaft in axis.shafts}
    planets = {key for key, each in gears.items() if each.gear.shaft in planet_shafts}
    fixed = [contact for contact in contacts(design) if planets.isdisjoint(contact.keys)]
    axes = list(dict.fromkeys(each.center for key, each in gears.items() if key not in planets))
    rows: list[Row] = []
    steps: dict[frozenset[complex], dict[complex, float]] = {}
    for cut in _cuts(axes, [centers(contact) for contact in fixed]):
        rows.append(Row(cut[0], rows[-1].height + 1.2 * (reach(rows[-1].center) + reach(cut[0])) if rows else 0.0))
        for start, end in pairwise(cut):
            rows.append(Row(end, rows[-1].height + abs(end - start)))
            steps[frozenset((start, end))] = {row.center: row.height for row in rows[-2:]}
    shown = [
        GearInSection(contact.pair, gears[key], steps[centers(contact)][gears[key].center])
        for contact in fixed
        for key in contact.keys
    ]
    for stage in design.planetaries:
        outer, inner = design.pair(stage.pairs[1]), design.pair(stage.pairs[0])
        sun, planet, ring = (gears[gear.part_name, 0] for gear in (*inner.gears, outer.gears[1]))
        height = next(row.height for row in rows if row.center == sun.center)
        shown += [
            GearInSection(inner, sun, height),
            GearInSection(inner, planet, height + stage.center_distance),
            GearInSection(outer, ring, height),
        ]
    return Unfolding(tuple(rows), tuple(shown))
