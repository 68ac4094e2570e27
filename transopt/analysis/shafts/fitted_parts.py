"""Each shaft with all that is fitted to it, in one form for plain shafts, stepped shafts and pins."""

from collections.abc import Iterator

from transopt.analysis.shafts.hubs import Key
from transopt.analysis.shafts.parts import Turned, turned_parts
from transopt.analysis.shafts.shaft_set import ShaftSet
from transopt.analysis.shafts.stepped.clutch_bodies import reaches
from transopt.analysis.shafts.stepped.shaft_set import SteppedSet
from transopt.frozen import frozen
from transopt.model.stepped_shaft import Seat, SteppedShaft


@frozen
class FittedShaft:
    name: str
    axis: int
    copies: int
    parts: list[Turned]  # the shaft itself is the first
    keys: list[Key]
    bores: dict[str, float]  # by part: the diameter inside which its steel is not its own
    cut_gears: list[str]


def _plain(shafts: ShaftSet) -> Iterator[FittedShaft]:
    for name, design in shafts.designs.items():
        hubs = design.trial.hubs
        keys = [key for key in (*(hub.key for hub in hubs), design.trial.end_key) if key]
        bores, cut = {hub.part.name: design.diameter for hub in hubs}, [hub.part.name for hub in hubs if hub.cut]
        yield FittedShaft(name, shafts.loads.axis_of[name], 1, list(turned_parts(design)), keys, bores, cut)


def _bore(shaft: SteppedShaft, seat: Seat) -> float:
    """A spline's teeth count with half their depth."""
    if seat.held == "cut on the shaft":
        return shaft.step_at((seat.start + seat.end) / 2).turned_diameter
    if seat.spline:
        return (seat.spline.hub_tip_diameter + seat.spline.hub_root_diameter) / 2
    return seat.cages.cage.outer if seat.cages else seat.diameter


def _stepped(shafts: SteppedSet) -> Iterator[FittedShaft]:
    problem, apart = shafts.forces.problem, reaches(shafts)
    for shaft in problem.shafts:
        place = (shaft.name, shaft.axis, problem.axes[shaft.axis].copies)
        if design := shafts.designs.get(shaft.name):
            own = design.rated.shaft
            parts = [*design.parts, *(each.body for each in apart if each.shaft == shaft.name and each.body)]
            keys = [seat.key for seat in (*own.seats, *own.drive_ends) if seat and seat.key]
            cut = [seat.part for seat in own.seats if seat.held == "cut on the shaft"]
            yield FittedShaft(*place, parts, keys, {seat.part: _bore(own, seat) for seat in own.seats}, cut)
        elif pin := shafts.pins.get(shaft.name):
            yield FittedShaft(*place, shafts.pin_parts[pin.name], [], {pin.gear: pin.cages.cage.outer}, [])


def fitted_shafts(shafts: ShaftSet | SteppedSet) -> list[FittedShaft]:
    return list(_stepped(shafts) if isinstance(shafts, SteppedSet) else _plain(shafts))
