"""One gear's data block."""

import math
from collections.abc import Collection, Iterator, Sequence

from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.outputs.sheets.case_depth_rows import case_depth_rows
from transopt.outputs.sheets.flank_rows import correction_rows, face_load_rows
from transopt.outputs.sheets.lengths import MM_PER_INCH, Lengths, Scale
from transopt.outputs.sheets.mesh_rows import mesh_rows
from transopt.outputs.sheets.mounting_rows import fit_row, mounting_rows
from transopt.outputs.sheets.ring_rows import cutter_rows
from transopt.outputs.sheets.rows import Row, Section, Sheet, exact
from transopt.outputs.sheets.spline_rows import hub_spline_rows
from transopt.outputs.sheets.thickness_rows import thickness_rows
from transopt.outputs.sheets.usage_rows import usage_rows
from transopt.outputs.sheets.web_rows import web_rows
from transopt.results.records import Design, Gear, GearPair
from transopt.results.shaft_records import Mounting

FLANK_TOLERANCES = {
    "fpt": "Single pitch",
    "Fp": "Total cumulative pitch",
    "Falpha": "Total profile",
    "ffalpha": "Profile form",
    "fHalpha": "Profile slope",
    "Fbeta": "Total helix",
    "ffbeta": "Helix form",
    "fHbeta": "Helix slope",
    "Fr": "Runout",
}
_SIGNED = ("fpt", "fHalpha", "fHbeta")
_MATES_A_PAGE = 2


@frozen
class Meshing:
    """A gear in one of its pairs."""

    pair: GearPair
    gear: Gear
    mate: Gear


def _kind(gear: Gear) -> str:
    return "internal" if gear.internal else "external"


def _toothing(pair: GearPair, gear: Gear, lengths: Lengths) -> Iterator[Row]:
    yield Row("Number of teeth", "z", gear.teeth, note=f"{_kind(gear)}, involute", decimals=0)
    yield exact("Normal module", "mn", pair.module, "mm", least=3)
    if lengths.in_inches:
        yield exact("Normal diametral pitch", "Pnd", MM_PER_INCH / pair.module, "1/in", most=6)
    yield exact("Normal pressure angle", "alpha_n", pair.pressure_angle, "deg")
    yield exact("Helix angle", "beta", pair.helix_angle, "deg", "on the reference cylinder")
    if pair.double_helical:
        note = f"{gear.hand} hand at the face toward the stack's start"
        yield Row("Hand of helix", value="double helical", note=note)
    else:
        note = "the same as its mate's" if gear.internal and gear.hand else ""
        yield Row("Hand of helix", value=gear.hand or "spur", note=note)
    if gear.hand:
        lead = math.pi * gear.reference_diameter / math.tan(math.radians(pair.helix_angle))
        yield lengths.size.row("Lead", "pz", lead)
    sign = "; sign of ISO 21771: a positive shift thickens the ring's teeth" if gear.internal else ""
    yield exact("Profile shift coefficient", "x", gear.profile_shift, "", f"before the thickness allowance{sign}", 4, 5)


def _rack(pair: GearPair, gear: Gear) -> Iterator[Row]:
    rack = gear.rack
    # ISO 53 itself is for 20 degrees, and a stock cutter would be taken for it.
    angle = "" if pair.pressure_angle == 20 else f"at a pressure angle of {pair.pressure_angle:.9g}, not 20 degrees"
    yield Row("Basic rack", value=rack.name, note=angle)
    yield exact("Rack addendum", "haP", rack.addendum, "x mn", most=4)
    yield exact("Rack dedendum", "hfP", rack.dedendum, "x mn", most=4)
    yield exact("Rack root radius", "rho_fP", rack.root_radius, "x mn", most=4)
    if rack.protuberance:
        yield exact("Residual protuberance", "spr", rack.protuberance, "x mn", "the undercut left by grinding", most=4)


def _diameters(gear: Gear, size: Scale) -> Iterator[Row]:
    """A ring's tip circle is a bore, and its involute runs outward from there, so its one-sided limits are lower
    ones.
    """
    yield size.row("Reference diameter", "d", gear.reference_diameter)
    yield size.row("Base diameter", "db", gear.base_diameter)
    tip, form = gear.tip_diameter, gear.form_diameter
    if gear.tip_tolerance:
        yield size.fit("Tip diameter", "da", tip, gear.tip_tolerance)
    elif gear.internal:
        yield size.row("Tip diameter", "da", tip, (tip, None), "beyond ISO 286: upper limit not specified", True)
    else:
        yield size.row("Tip diameter", "da", tip, (None, tip), "beyond ISO 286: lower limit not specified", True)
    yield size.measured("Root diameter", "df", gear.root_diameter)
    if gear.internal:
        yield size.row("Root form diameter", "dFf", None, (form, None), "the involute reaches out to here", True)
    else:
        yield size.row("Root form diameter", "dFf", None, (None, form), "start of the involute", True)
    if gear.outer_diameter:
        yield size.row("Outer diameter", "", gear.outer_diameter, note="of the rim, as rated; fit not specified")


def _sizes(pair: GearPair, gear: Gear, mounting: Mounting | None, lengths: Lengths) -> Iterator[Row]:
    size = lengths.size
    yield from _diameters(gear, size)
    if pair.double_helical:
        yield size.row("Face width", "b", gear.face_width, note="both helices together, without the gap")
        overall = size.text(gear.face_width + pair.helix_gap)
        yield size.row("Gap between the helices", "", pair.helix_gap, note=f"overall width {overall}")
    else:
        yield size.row("Face width", "b", gear.face_width)
    if gear.internal:
        return
    if mounting:
        yield from mounting_rows(mounting, size)
    elif gear.bore:
        yield fit_row(size, "Bore", "", gear.bore)
    else:
        yield Row("Bore", value="not specified")
    if gear.designed_web:
        yield from web_rows(gear.designed_web, gear.face_width, size)
        return
    if gear.rim_bore:
        yield size.row("Inner diameter of the rim", "di", gear.rim_bore)
    if gear.web:
        yield exact("Web thickness", "bs", gear.web, "x b", most=4)


def _modifications(gear: Gear, lengths: Lengths) -> Iterator[Row]:
    if gear.tip_chamfer:
        toward_root = 1 if gear.internal else -1
        end = lengths.size.text(gear.tip_diameter + 2 * toward_root * gear.tip_chamfer)
        yield lengths.size.row("Tip chamfer", "hK", gear.tip_chamfer, note=f"radial; starts on a diameter of {end}")
    for item, symbol, amount in (("Tip relief", "Ca", gear.tip_relief), ("Root relief", "Cf", gear.root_relief)):
        if amount:
            scale = lengths.as_stated(lengths.deviation, amount)
            yield scale.row(item, symbol, amount, note="length and shape not specified")


def _accuracy(gear: Gear, given: Collection[str], standard: str, lengths: Lengths) -> Iterator[Row]:
    yield Row("Accuracy class", value=gear.quality, note=standard, decimals=0)
    for symbol, name in FLANK_TOLERANCES.items():
        limit = gear.flank_tolerances[symbol]
        limits = (-limit if symbol in _SIGNED else 0.0, limit)
        note = "as rated, in place of the class's value" if symbol in given else ""
        yield lengths.as_stated(lengths.deviation, limit).measured(f"{name} tolerance", symbol, limits, note)


def _material(gear: Gear, case_depth: Sequence[Row], lengths: Lengths) -> Iterator[Row]:
    material = gear.material
    yield Row("Material", value=material.name, note=material.treatment)
    yield Row("Surface hardness", value=material.hardness or "not specified")
    yield from case_depth
    core = f"core at least {material.core_hardness}" if material.core_hardness else ""
    if material.agma_grade:
        yield Row("Material grade, AGMA 2001", value=str(material.agma_grade))
    else:
        yield Row("Material quality, ISO 6336-5", value=material.quality, note=core)
    for item, symbol, rz in (("Flank", "RzH", material.flank_roughness), ("Root", "RzF", material.root_roughness)):
        scale = lengths.as_stated(lengths.roughness, rz)
        yield scale.measured(f"{item} roughness Rz", symbol, (0.0, rz))


def _mate(meshing: Meshing, lengths: Lengths) -> Iterator[Row]:
    pair, mate = meshing.pair, meshing.mate
    yield Row("Mating gear", value=mate.part_name)
    yield Row("Teeth of the mating gear", "z2", mate.teeth, note="internal" if mate.internal else "", decimals=0)
    yield from mesh_rows(pair, lengths, inspected=False)
    yield lengths.size.row("Active root diameter", "dNf", meshing.gear.active_root_diameter, note="start of contact")
    yield from face_load_rows(pair)


def _worst_of_meshes(meshings: Sequence[Meshing], lengths: Lengths) -> Iterator[Row]:
    """What depends on the mate, from the mesh that asks the most of the gear."""
    nearest_to_root = max if meshings[0].gear.internal else min
    deepest = nearest_to_root(meshings, key=lambda each: each.gear.active_root_diameter)
    note = f"with {deepest.mate.part_name}"
    yield lengths.size.row("Deepest active root diameter", "", deepest.gear.active_root_diameter, note=note)
    root = min(meshings, key=lambda each: each.gear.root_safety)
    yield Row("Least root safety", "SF", root.gear.root_safety, note=f"with {root.mate.part_name}")
    flank = min(meshings, key=lambda each: each.gear.flank_safety)
    yield Row("Least flank safety", "SH", flank.gear.flank_safety, note=f"with {flank.mate.part_name}")


def _own_sections(
    meshing: Meshing,
    mounting: Mounting | None,
    case_depth: Sequence[Row],
    given: Collection[str],
    standard: str,
    lengths: Lengths,
) -> list[Section]:
    pair, gear = meshing.pair, meshing.gear
    sections = [
        Section("Toothing", (*_toothing(pair, gear, lengths), *_rack(pair, gear))),
        Section("Diameters and blank", tuple(_sizes(pair, gear, mounting, lengths))),
        Section("Shaper cutter", tuple(cutter_rows(gear, lengths.size))),
        Section("Profile modifications", tuple(_modifications(gear, lengths))),
        Section("Flank corrections", tuple(correction_rows(pair, gear, lengths))),
        Section("Tooth thickness", tuple(thickness_rows(pair, gear, lengths))),
        Section("Accuracy", tuple(_accuracy(gear, given, standard, lengths))),
        Section("Material and surface", tuple(_material(gear, case_depth, lengths))),
    ]
    return [section for section in sections if section.rows]


def _as_cut(sections: Sequence[Section]) -> set[tuple[str, ...]]:
    return {(row.item, *row.printed) for section in sections for row in section.rows}


def gear_sheet(design: Design, meshings: Sequence[Meshing], mounting: Mounting | None, lengths: Lengths) -> Sheet:
    """Describes one part with all its mates.

    Raises InputError where its pairs were rated with different gears, as no one part would serve them all.
    """
    gear, accuracy_standard = meshings[0].gear, design.accuracy_standard
    name = gear.part_name
    case_depth = tuple(case_depth_rows(((each.pair, each.gear) for each in meshings), lengths))
    given = {symbol for each in meshings for symbol in each.pair.given_factors}
    own, *others = (
        _own_sections(meshing, mounting, case_depth, given, accuracy_standard, lengths) for meshing in meshings
    )
    if disputed := sorted({item.lower() for other in others for item, *_ in _as_cut(own) ^ _as_cut(other)}):
        raise InputError(f"{name}: its pairs disagree on {', '.join(disputed)}, so it has no tolerance sheet")
    mates = (Section(f"Mesh, {each.pair.label}", tuple(_mate(each, lengths)), bool(others)) for each in meshings)
    worst = [Section("Worst of its meshes", tuple(_worst_of_meshes(meshings, lengths)))] if others else []
    spline = mounting.seat.spline if mounting else None
    bore = [Section("Spline of the bore", hub_spline_rows(spline, lengths), repeated=True)] if spline else []
    sections = (Section("Use", tuple(usage_rows(design, gear))), *own, *mates, *worst, *bore)
    kind = "Internal gear data" if gear.internal else "Gear data"
    return Sheet(name, kind, sections, may_run_on=bool(bore) or len(meshings) > _MATES_A_PAGE)
