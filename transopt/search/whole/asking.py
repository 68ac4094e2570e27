"""Reads from an evaluated gearbox what its shafts ask of the next gears."""

import math
from collections.abc import Iterator
from dataclasses import replace

from transopt.analysis.evaluation import Evaluation
from transopt.analysis.face_load.stand_in import lower_step, next_step
from transopt.analysis.gears.pair import RatedPair
from transopt.analysis.margins import ROUNDING, all_met
from transopt.analysis.shafts.needles import rate_cages
from transopt.analysis.shafts.shaft_set import ShaftSet
from transopt.analysis.shafts.stepped.carried import Part
from transopt.analysis.shafts.stepped.pins import RatedPin
from transopt.analysis.shafts.stepped.rating import RatedShaft
from transopt.analysis.shafts.stepped.shaft_set import SteppedSet
from transopt.analysis.stack import longest_row, slots, stack_length
from transopt.analysis.with_choice import CutPair
from transopt.model.mesh import Mesh
from transopt.model.problem import Problem
from transopt.model.stepped_shaft import Seat
from transopt.search.sizing.needles import choose_cages
from transopt.search.sizing.stepped.all_shafts import LEAST_PIN, LENGTH_FOR_HUBS, distances_needed
from transopt.search.sizing.stepped.axis import growth_needed
from transopt.search.whole.needs import MeshNeeds, Needs
from transopt.standards.arrays import both

_THINNER_TEETH = 0.2  # mm by which the allowances may deepen a root
_TIGHT_RIM = 5.0  # mm of bore. With less to spare, a gear keeps its shaft from the next size
LEAST_GROWTH, MOST_GROWTH = 1.02, 1.2  # of a gear in one turn
_GREATEST_GAP_ON_WEAK_SHAFTS = 0.9
_RIGID_PARTS = ("step", "spacer", "way out", "pin")  # a bearing or a sleeve gives way by itself where it can


def _holds_its_shaft_back(part: Part, seat: Seat) -> bool:
    is_cut = seat.held == "cut on the shaft"
    return part.teeth is not None and (is_cut or 2 * seat.bore_radius + _TIGHT_RIM > part.teeth.greatest_bore)


def _growth_of_gears(rated: RatedShaft, most: float) -> dict[str, float]:
    """By gear: how much thicker the shaft must be under it. A weak place is laid to the nearest gear that limits it."""
    limiting = [part for part, seat in rated.seats if _holds_its_shaft_back(part, seat)]
    steel, notches = rated.loads.shafting.shafts, rated.notches
    slopes = (margin for margin in rated.bearings.margins if margin.unit == "mrad")
    found = dict.fromkeys((part.name for part in limiting), growth_needed([*rated.stiffness_margins, *slopes], 4))
    for notch, fatigue, static in zip(notches.notches, notches.fatigue_safety, notches.yield_safety, strict=True):
        overload = max(steel.min_fatigue_safety / fatigue, steel.min_yield_safety / static)
        if limiting and overload > 1:
            nearest = min(limiting, key=lambda part: max(part.start - notch.end, notch.start - part.end))
            found[nearest.name] = max(found[nearest.name], float(overload) ** (1 / 3))
    return {name: min(max(growth, LEAST_GROWTH), most) for name, growth in found.items() if growth > 1}


def _on_a_pin(pin: RatedPin, rated: RatedPair, offered: Mesh, shafts: SteppedSet, most: float) -> tuple[float, float]:
    """The least face width and the bore's radius. Longer needles may be thinner, so a gear need not grow by much."""
    assert shafts.forces.problem.shafting
    gear, table = rated.cut.pair.gears[rated.mesh.part_names.index(pin.gear)], shafts.forces.problem.shafting.bearings
    greatest_bore = float(gear.df) - rated.mesh.limits.min_rim * float(gear.da - gear.df)
    width, bore = float(rated.face_width), pin.cages.cage.outer
    if all_met(pin.margins) and bore + 2 * _THINNER_TEETH <= greatest_bore:
        return width, bore / 2
    if not pin.margins[-1].met:  # the pin itself is too weak
        return width, most * bore / 2
    for width in (each for each in offered.grids.face_width if each >= rated.face_width):
        length = pin.face[1] - pin.face[0] + width - float(rated.face_width)
        cages = choose_cages(LEAST_PIN * float(gear.df), math.inf, length, pin.duty, table)
        bore = cages.cage.outer
        holds = cages.spread <= length and all_met(rate_cages(cages, pin.duty, table, pin.gear).margins)
        if holds and bore <= most * greatest_bore:
            break
    return width, bore / 2


def _passing(gear: str, shafts: SteppedSet) -> tuple[tuple[int, float], ...]:
    """The other axes that lie beside a gear, each with the radius that leaves the gap that is wanted."""
    found: dict[int, float] = {}
    clearance = shafts.forces.problem.housing.clearance
    is_wider = any(_width_under_its_mate(pair, shafts) for pair in shafts.forces.pairs if gear in pair.mesh.part_names)
    swollen = {name for name, design in shafts.designs.items() if not all_met(design.rated.margins)}
    for gap in shafts.gaps:
        for own, other in ((gap.first, gap.second), (gap.second, gap.first)):
            if own.kind == "gear" and own.name == gear and own.axis != other.axis and other.shaft not in swollen:
                is_broken = gap.size < gap.least - ROUNDING
                if (is_broken and (gap.least or not is_wider)) or (other.kind in _RIGID_PARTS and gap.least):
                    radius = math.ceil(10 * (other.radius + gap.least - clearance)) / 10
                    found[other.axis] = max(found.get(other.axis, 0.0), radius)
    return tuple(sorted(found.items()))


def _width_under_its_mate(rated: RatedPair | CutPair, shafts: SteppedSet) -> float:
    """A shared gear may be wider than this mesh, and strike what stands beside its mate. Then the mate is widened."""
    mates = dict(zip(rated.mesh.part_names, rated.mesh.axes[::-1], strict=True))
    struck = (
        own.end - own.start
        for gap in shafts.gaps
        for own, other in ((gap.first, gap.second), (gap.second, gap.first))
        if own.kind == "gear" and mates.get(own.name) == other.axis and gap.size < gap.least - ROUNDING
    )
    width = max(struck, default=0.0)
    return width if width > rated.face_width + ROUNDING else 0.0


def _on_stepped_shafts(
    stated: Problem, evaluation: Evaluation, shafts: SteppedSet, assumed: Needs, most: float
) -> Iterator[MeshNeeds]:
    """A stepped shaft suits itself to its gears. So a gear makes way only where it has no rim, or its shaft fails."""
    growth = {
        name: each for design in shafts.designs.values() for name, each in _growth_of_gears(design.rated, most).items()
    }
    pins = {pin.gear: pin for pin in shafts.pins.values()}
    for offered, rated, before in zip(stated.meshes, evaluation.pairs, assumed.meshes, strict=True):
        roots, bores, width = (
            list(before.root_diameters),
            list(before.bore_radii),
            max(before.least_width, _width_under_its_mate(rated, shafts)),
        )
        for i, name in enumerate(rated.mesh.part_names):
            seat, gear = shafts.seats.get(name), rated.cut.pair.gears[i]
            if name in pins:
                width, bores[i] = _on_a_pin(pins[name], rated, offered, shafts, most)
            elif seat and seat.held == "cut on the shaft":
                roots[i] = max(roots[i], math.ceil(growth[name] * seat.diameter) if name in growth else 0.0)
            elif seat:
                spare = float(gear.df) / 2 - seat.bore_radius - rated.mesh.limits.min_rim * float(gear.da - gear.df) / 2
                if name in growth or spare < _THINNER_TEETH:
                    bores[i] = max(bores[i], round(growth.get(name, 1.0) * seat.bore_radius, 3))
        passing = (
            ((), ())
            if stated.reducer
            else (_passing(rated.mesh.part_names[0], shafts), _passing(rated.mesh.part_names[1], shafts))
        )
        yield MeshNeeds(before.gap, width, (roots[0], roots[1]), (bores[0], bores[1]), passing)


def _on_plain_shafts(mesh: Mesh, shafts: ShaftSet, before: MeshNeeds) -> MeshNeeds:
    """Every gear sits on its shaft's one diameter. A fixed one may be cut on it."""
    assert mesh.shaft_clearance and shafts.forces.problem.shafting
    now, may_be_cut = mesh.shaft_clearance, shafts.forces.problem.shafting.shafts.cut_on_shaft

    def bore_radius(i: int) -> float:
        loose = any(part.loose and part.name == mesh.part_names[i] for part in shafts.problems[mesh.shafts[i]].mounted)
        return max(now.bore_radii[i] or 0.0, before.bore_radii[i]) if loose or not may_be_cut else 0.0

    diameters = both(lambda i: max(now.diameters[i], before.root_diameters[i]))
    return replace(before, root_diameters=diameters, bore_radii=both(bore_radius))


def _gap(rated: RatedPair, assumed: float, proven: float, shafts_hold: bool) -> float:
    """A stand-in rises only for a pair that fails: at first to just below what was enough before, and then to that."""
    needed = rated.mesh.setup.gap_over_error
    if not needed:
        return 0.0
    if not shafts_hold:  # the bending of shafts that fail says little of those that will hold
        return assumed or min(needed, _GREATEST_GAP_ON_WEAK_SHAFTS)
    if all_met(rated.strength.margins):
        return min(assumed or needed, needed)
    raised = max(needed, next_step(assumed))
    return min([raised, *(each for each in (lower_step(proven, 1), proven) if each > assumed)])


def _are_stiff(evaluation: Evaluation) -> bool:
    designs = evaluation.shafts.designs.values() if isinstance(evaluation.shafts, SteppedSet) else ()
    return all(all_met(design.rated.stiffness_margins) for design in designs)


def gaps_asked_by(evaluation: Evaluation, assumed: Needs, proven: Needs | None = None) -> tuple[float, ...]:
    """The next stand-ins for the face loads, by mesh."""
    are_stiff = _are_stiff(evaluation)
    return tuple(
        _gap(rated, assumed.meshes[index].gap, proven.meshes[index].gap if proven else 0.0, are_stiff)
        for index, rated in enumerate(evaluation.pairs)
    )


def asked_by(
    stated: Problem,
    evaluation: Evaluation,
    assumed: Needs,
    proven: Needs | None = None,
    most_growth: float = MOST_GROWTH,
) -> Needs:
    """What the next gears must allow for. These were found under `assumed`, whose sizes are kept, so that turns end.

    `proven` are the needs of a similar gearbox that holds.
    """
    shafts, meshes, apart = evaluation.shafts, list(assumed.meshes), assumed.axes_apart
    if isinstance(shafts, ShaftSet):
        meshes = [
            _on_plain_shafts(pair.mesh, shafts, each) for pair, each in zip(evaluation.pairs, meshes, strict=True)
        ]
    elif shafts:
        meshes = list(_on_stepped_shafts(stated, evaluation, shafts, assumed, most_growth))
        apart = () if stated.reducer else distances_needed(shafts, with_gears=False)
    gaps = gaps_asked_by(evaluation, assumed, proven)
    meshes = [replace(each, gap=gap) for each, gap in zip(meshes, gaps, strict=True)]
    if stated.reducer:  # its stack is drawn anew for each design
        return Needs(tuple(meshes))
    as_stated = stack_length(slots(stated, [pair.face_width for pair in evaluation.choice.pairs]))
    length = round(stack_length(evaluation.gearbox.stack) - as_stated, 6)
    if stack_length(evaluation.gearbox.stack) <= LENGTH_FOR_HUBS * stated.housing.length:  # so its hubs may give way
        row = longest_row(evaluation.gearbox.problem, evaluation.gearbox.stack)
        length = max(round(length - sum(slot.item.length for slot in row if slot.item.gear_set is not None), 6), 0.0)
    return Needs(tuple(meshes), length if _are_stiff(evaluation) else min(assumed.length or length, length), apart)
