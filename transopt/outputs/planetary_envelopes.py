"""The room of those parts of a planetary stage that no designed shaft carries: its carrier's cheeks and its sleeve."""

from collections.abc import Iterator

from transopt.analysis.shafts.stepped import workshop
from transopt.analysis.shafts.stepped.parts import SLEEVE_INSET
from transopt.frozen import frozen
from transopt.results.base_records import Interval
from transopt.results.records import Design


@frozen
class Annulus:
    name: str
    center: complex
    position: Interval
    bore: float
    diameter: float


def carrier_cheeks(design: Design) -> Iterator[Annulus]:
    """The rings that the seats of the planets' pins sweep. A carrier needs at least these."""
    for stage in design.planetaries:
        sun, planet = design.pair(stage.pairs[0]).gears
        for pin in (shaft for shaft in design.shafts if shaft.name == planet.shaft):
            (start, end), (front, rear) = pin.position, pin.seats[0].position
            diameters = (2 * stage.center_distance - pin.diameter, 2 * stage.center_distance + pin.diameter)
            name = f"carrier of {stage.name} (envelope, not designed)"
            for position in ((start, front - workshop.WASHER_WIDTH), (rear + workshop.WASHER_WIDTH, end)):
                yield Annulus(name, complex(*sun.center), position, *diameters)


def held_sleeves(design: Design) -> Iterator[Annulus]:
    """Each sized sleeve on a held member, around the shafts that pass through it."""
    designed = {shaft.name for shaft in design.shafts}
    sizes = {each.name: each for each in design.synchronizers}
    for each in design.shift_elements:
        if not designed or each.shaft in designed or each.position is None or each.name not in sizes:
            continue
        start, end = each.position[0] + SLEEVE_INSET, each.position[1] - SLEEVE_INSET  # as its clearances take it
        axis = next(axis for axis in design.axes if each.shaft in axis.shafts)
        own = [shaft for shaft in design.shafts if shaft.name in axis.shafts]
        stretches = [(step.position, step.fit.diameter) for shaft in own for step in shaft.segments]
        stretches += [(p.position, p.outer_diameter) for shaft in own for p in shaft.parts if p.kind != "shaft"]
        passing = (diameter for (first, last), diameter in stretches if first < end and start < last)
        bore, outer = max(passing, default=0.0) + 2 * workshop.RUNNING_GAP, sizes[each.name].outer_diameter
        if bore < outer:
            yield Annulus(each.name, complex(*axis.centers[0]), (start, end), bore, outer)
