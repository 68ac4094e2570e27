"""What the module does to the tooth and to the contact lines, after figures 40 to 43 of Can and Bozca (2023)."""

import math
from dataclasses import replace

import numpy as np

from transopt.analysis.gears.outline import ToothForm, tooth
from transopt.frozen import frozen
from transopt.outputs.placed_gears import tooth_form
from transopt.outputs.report.blocks import Plot
from transopt.outputs.report.plots import drawing
from transopt.outputs.report.plots.subject import Subject
from transopt.standards import iso21771


@frozen
class _Variant:
    form: ToothForm  # the driver's, at nominal thickness
    contact_ratio: float  # transverse
    chosen: bool

    @property
    def name(self) -> str:
        return f"{self.form.section.mn:g} mm, z {self.form.teeth}"


def _variants(subject: Subject) -> list[_Variant]:
    """The chosen toothing, and at the least and the greatest module the candidate whose shifts are most like its."""
    pair, columns = subject.pair, subject.columns("center_distance")
    driver, driven = pair.gears
    form = replace(tooth_form(pair, driver), shift=driver.profile_shift)
    found = [_Variant(form, pair.transverse_contact_ratio, True)]
    for module in {columns["module"].min(), columns["module"].max()} if columns else ():
        if math.isclose(module, pair.module, abs_tol=1e-6):
            continue
        unlike = np.hypot(
            columns["driver_shift"] - driver.profile_shift, columns["driven_shift"] - driven.profile_shift
        )
        row = {
            name: values[np.where(columns["module"] == module, unlike, np.inf).argmin()]
            for name, values in columns.items()
        }
        section = iso21771.section(module, form.section.alpha_n, form.section.beta)
        other = ToothForm(section, int(row["driver_teeth"]), row["driver_shift"], form.rack, row["driver_tip"])
        found.append(_Variant(other, row["transverse_contact_ratio"], False))
    return sorted(found, key=lambda variant: float(variant.form.section.mn))


def _title(what: str, variants: list[_Variant]) -> str:
    return what + " against module" * (len(variants) > 1)


def tooth_forms(subject: Subject) -> Plot | None:
    data, variants = [], _variants(subject)
    for index, variant in enumerate(variants):
        form = variant.form
        try:
            points = np.concatenate([curve.points for curve in tooth(form, 16) if curve.kind != "root"])
        except ValueError:
            continue  # its flanks cross
        upright = 1j * (points - form.teeth * form.section.mt / 2)
        data.append(drawing.strokes(variant.name, [upright], drawing.colour(index), 3 if variant.chosen else 1.5))
    figure = drawing.to_scale(data, "Thickness, mm", "Over the reference circle, mm")
    caption = "The driver's tooth in the transverse section, as its rack generates it."
    caption += " The bold one is chosen." * (len(data) > 1)
    return Plot(_title("Tooth form", variants), caption, figure) if data else None


def _lines(section: iso21771.Section, length: float, width: float) -> list[list[complex]]:
    """In the plane of action: x across the face, y along the path of contact. One line starts at the origin."""
    pitch, slope = float(iso21771.base_pitch(section)), math.tan(section.beta_b)
    found = []
    for index in range(-math.floor(width * slope / pitch), math.floor(length / pitch) + 1):
        start = index * pitch
        ends = (max(0.0, -start / slope), min(width, (length - start) / slope)) if slope else (0.0, width)
        found.append([complex(x, start + slope * x) for x in ends])
    return found


def contact_lines(subject: Subject) -> Plot:
    pair, data, labels, bottom = subject.pair, [], [], 0.0
    width = pair.face_width / (2 if pair.double_helical else 1)
    whole = pair.face_width + pair.helix_gap * pair.double_helical
    variants = _variants(subject)
    for index, variant in enumerate(variants):
        section, shade = variant.form.section, drawing.colour(index)
        length = variant.contact_ratio * float(iso21771.base_pitch(section))
        lines = [np.array(each) + 1j * bottom for each in _lines(section, length, width)]
        fields = [np.array(drawing.rectangle((0, width), (bottom, bottom + length)))]
        if pair.double_helical:
            lines, fields = ([*paths, *(whole - path.conj() for path in paths)] for paths in (lines, fields))
        data.append(drawing.strokes(variant.name, fields, shade, 0.5, showlegend=False, **drawing.filled(shade, 0.1)))
        data.append(drawing.strokes(variant.name, lines, shade, 3 if variant.chosen else 1.5))
        overlap = float(iso21771.overlap_ratio(section, width))
        text = f"transverse {variant.contact_ratio:.2f}, overlap {overlap:.2f}"
        labels.append(drawing.label(text, whole / 2, bottom + length, yanchor="bottom"))
        bottom += length + max(2.5 * pair.module, whole / 12)
    figure = drawing.figure(
        data,
        xaxis=drawing.axis("Face width, mm", showgrid=False),
        yaxis=drawing.axis("Path of contact", showticklabels=False, ticks="", showgrid=False, scaleanchor="x"),
        annotations=labels,
    )
    caption = (
        "The lines on which teeth touch at one instant, in the plane of action, to scale, with the contact ratios."
    )
    return Plot(_title("Contact lines", variants), caption, figure)
