"""A spline's rows, for the sheet of its shaft and for that of its hub."""

from collections.abc import Iterator

from transopt.outputs import us_units
from transopt.outputs.sheets.lengths import Lengths, Scale
from transopt.outputs.sheets.rows import Row, exact
from transopt.results.spline_records import SplinePart, SplineRecord

_FORM_DEVIATIONS = (("Total pitch deviation", "Fp"), ("Profile deviation", "Falpha"), ("Helix deviation", "Fbeta"))


def _diameter_rows(part: SplinePart, size: Scale, ground_tips: Row | None) -> Iterator[Row]:
    is_din, limits = part.standard == "DIN 5480", part.tolerance
    if is_din:
        yield size.row("Reference diameter", "dB", part.nominal_diameter)
    yield size.row("Pitch diameter", "d", part.pitch_diameter)
    yield size.row("Base diameter", "db", part.base_diameter)
    tip, root = ("minor", "major") if part.is_hub else ("major", "minor")
    tips, roots = (limits.tip_diameter, limits.root_diameter) if limits else (None, None)
    yield ground_tips or size.row("Tip diameter", "da", part.tip_diameter, tips, tip, inspected=bool(limits))
    root += "; cut, not cold rolled" if is_din else ""
    yield size.row("Root diameter", "df", part.root_diameter, roots, root, inspected=bool(limits))
    form = (part.form_diameter, None) if part.is_hub else (None, part.form_diameter)
    yield size.row("Form diameter", "dFf", None, form)
    yield size.row("Root radius", "rhofP", part.root_radius, note="of the basic rack")


def _thickness_rows(part: SplinePart, lengths: Lengths) -> Iterator[Row]:
    item, symbol = ("space width", "e") if part.is_hub else ("tooth thickness", "s")
    yield lengths.size.row(f"Nominal {item}", symbol, part.thickness, note="arc on the pitch circle")
    if (limits := part.tolerance) is None:
        return
    yield lengths.size.row(f"Actual {item}", symbol, None, limits.actual_thickness, "checked with pins")
    gauge = f"a composite go gauge checks the {'lower' if part.is_hub else 'upper'} limit"
    yield lengths.size.measured(f"Effective {item}", f"{symbol}v", limits.effective_thickness, gauge)
    if limits.form_deviations:
        for (name, letters), most in zip(_FORM_DEVIATIONS, limits.form_deviations, strict=True):
            yield lengths.deviation.row(name, letters, None, (None, 1000 * most))


def _pin_rows(part: SplinePart, lengths: Lengths) -> Iterator[Row]:
    item, pins = f"Size {'between' if part.is_hub else 'over'} pins", part.pins
    if pins is None:
        yield Row(item, "M", "not measurable", note="no pin of the series seats on the flanks")
        return
    notes = [f"{pins.diameter:g} mm"] * lengths.in_inches + ["with a flat, to clear the root"] * pins.flattened
    yield lengths.size.fine_enough_for(pins.diameter).row("Pin diameter", "DM", pins.diameter, note="; ".join(notes))
    if pins.limits:
        yield lengths.size.measured(item, "M", pins.limits)
    else:
        yield lengths.size.row(item, "M", pins.nominal, note="nominal")


def part_rows(part: SplinePart, lengths: Lengths, ground_tips: Row | None = None) -> Iterator[Row]:
    """The sizes of a shaft or hub alone. The module is in mm on any sheet, as the cutter is.

    `ground_tips` stands in place of the standard's tip diameter.
    """
    yield Row("Spline", "", part.designation, note=" ".join(part.notes))
    yield Row("Teeth", "z", part.teeth, decimals=0)
    yield exact("Module", "m", part.module, "mm")
    yield exact("Pressure angle", "alpha", part.pressure_angle, "deg", least=0)
    if part.standard == "DIN 5480":
        yield lengths.size.row("Profile shift", "x m", part.rack_shift, note="the shaft's" if part.is_hub else "")
    yield from _diameter_rows(part, lengths.size, ground_tips)
    yield from _thickness_rows(part, lengths)
    yield from _pin_rows(part, lengths)


def _joint_rows(spline: SplineRecord, mate: SplinePart, lengths: Lengths) -> Iterator[Row]:
    size, stress = lengths.size, Scale(*us_units.US["MPa"], 1) if lengths.in_inches else Scale("MPa", 1, 0)
    yield size.row("Engaged length", "l", spline.length, note=f"{size.text(spline.carrying_length)} counts as carrying")
    yield Row("Mating spline", "", mate.designation)
    yield size.row("Effective clearance", "cv", None, spline.clearance, "interference is negative")
    note = "from torque alone; wear is not rated"
    yield stress.row("Flank pressure", "p", spline.pressure, (None, spline.allowed_pressure), note)
    yield stress.row("Peak flank pressure", "pmax", spline.peak_pressure, (None, spline.allowed_peak_pressure))


def hub_spline_rows(spline: SplineRecord, lengths: Lengths) -> tuple[Row, ...]:
    """For a section of their own, since a gear's rows have some of the same names."""
    return (*part_rows(spline.hub, lengths), *_joint_rows(spline, spline.shaft, lengths))
