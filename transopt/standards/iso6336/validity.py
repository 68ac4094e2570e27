"""The ranges of ISO 6336's formulas, by what they depend on. Each warning starts with the factor's symbol."""

from collections.abc import Iterator

import numpy as np

from transopt.standards import iso1328
from transopt.standards.arrays import Both, Real, maximum, where
from transopt.standards.iso6336 import dynamic
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.rating import Prepared, Rating
from transopt.standards.iso6336.root_form import THINNEST_RIM, THINNEST_RING_RIM
from transopt.standards.iso21771 import Pair, of_pinion, of_wheel
from transopt.standards.ranges import Range, warnings_of

SUM_OF_SHIFTS = "the sum of shifts"


def angle_ranges(pressure_angle: Real, helix_angle: Real) -> Iterator[Range]:
    """The ranges of the two angles, which are in degrees."""
    yield Range("alpha_n", "the pressure angle", pressure_angle, 15, 25)
    yield Range("c_gamma_alpha", "the helix angle", helix_angle, most=30)
    advice = "above a helix angle of 25 degrees it needs backing by experience; above 30 it is held"
    yield Range("Ybeta", "the helix angle", helix_angle, most=25, says=lambda: advice)


def _scope_of_grades(setup: Setup, name: str, sizes: dict[str, Real]) -> Iterator[Range]:
    """The ranges of size in which ISO 1328-1 defines its tolerances."""
    for what, scope in iso1328.SCOPE[setup.tolerance_edition].items():
        if what in sizes:
            yield Range("ISO 1328-1", f"the {name}'s {what}", sizes[what], *scope)


def shift_sum_range(p: Pair, setup: Setup) -> Iterator[Range]:
    """The sums of shifts that the stiffness formula was fitted to. A stated stiffness needs no such range."""
    if "c_prime" not in setup.given.of_pair:
        yield Range("c_th", SUM_OF_SHIFTS, p.gears[0].x + p.gears[1].x, -0.5, 2)


def pair_ranges(p: Pair, setup: Setup) -> Iterator[Range]:
    """The ranges of the shifts, the contact ratio and the angles."""
    x = (p.gears[0].x, p.gears[1].x)
    yield from shift_sum_range(p, setup)
    if "c_prime" not in setup.given.of_pair:
        pinion, wheel = of_pinion(p, x), of_wheel(p, x)
        yield Range(
            "c_th",
            "the pinion's shift",
            pinion,
            least=wheel - 1e-3,
            says=lambda: f"the pinion's shift ({pinion:.3f}) is below the wheel's ({wheel:.3f}), outside the fit",
        )
    yield Range(
        "c_gamma_alpha",
        "a spur pair's contact ratio",
        p.eps_alpha,
        least=where(p.section.beta == 0, 1.2, 0.0),
        says=lambda: "may be up to 10 % lower for a spur pair with a contact ratio below 1.2",
    )
    yield Range("eps_alpha", "the transverse contact ratio", p.eps_alpha, 1, 2.5)
    yield from angle_ranges(np.degrees(p.section.alpha_n), np.degrees(p.section.beta))


def geometry_ranges(prepared: Prepared, setup: Setup, names: Both[str]) -> Iterator[Range]:
    """The ranges that face width, grade and load leave unchanged."""
    p = prepared.pair
    yield from pair_ranges(p, setup)
    for gear, form, name in zip(p.gears, prepared.forms, names, strict=True):
        yield Range("YS", f"the {name}'s notch parameter qs", form.qs, 1, 8)
        yield from _scope_of_grades(
            setup, name, {"reference diameter": np.abs(gear.d), "module": p.section.mn, "teeth": np.abs(gear.z)}
        )


def resonance_range(rating: Rating) -> Range:
    """A mesh should run below its main resonance, or well above it. The value is the way to the nearer side."""
    N, NS = rating.dynamic.N, rating.dynamic.NS

    def says() -> str:
        if N <= dynamic.RESONANCE_END:
            return f"the mesh runs in its main resonance (N = {N:.2f}); avoid this speed"
        return f"the mesh runs just above its main resonance (N = {N:.2f}), where KV is only interpolated"

    return Range("KV", "the main resonance", maximum(NS - N, N - dynamic.SUPERCRITICAL), least=0, says=says)


def load_ranges(p: Pair, setup: Setup, rating: Rating, names: Both[str]) -> Iterator[Range]:
    """The ranges that depend on face width, grade or load, but for the resonance."""
    given, KHbeta = setup.given.of_pair, rating.face.KHbeta
    if "KV" not in given and setup.dynamic_method == "C":
        yield Range("KV", "method C's speed term", dynamic.speed_term_c(p, rating.mesh.v), most=dynamic.FASTEST_FOR_C)
        yield Range("KV", "method C's grade", rating.mesh.grade, 3, 11)
    elif "KV" not in given:
        capped = "the formula gives more than 2 and was capped there; the teeth may lose contact"
        yield Range("KV", "its cap", np.abs(rating.dynamic.KV - 2), least=1e-8, says=lambda: capped)
    if "KHbeta" not in given:
        yield Range(
            "KHbeta", "its value", KHbeta, most=2, says=lambda: f"at {KHbeta:.2f} part of the face carries no load"
        )
    for width, name in zip(rating.mesh.b_own, names, strict=True):
        yield from _scope_of_grades(setup, name, {"face width": width})


def _stated_ranges(setup: Setup, names: Both[str]) -> Iterator[Range]:
    """The ranges of what the config states, and no search can change."""
    yield Range("ZL", "the viscosity at 40 C", setup.nu40, most=500)
    if setup.shaft.offset and setup.shaft.arrangement != "c" and setup.shaft.span:
        yield Range("fsh", "the pinion's offset over the span", setup.shaft.offset / setup.shaft.span, 0, 0.3)
    for own, name in zip(setup.gears, names, strict=True):
        yield Range("YRrelT", f"the {name}'s root roughness", own.material.Rz_root, most=40)
        if own.web is not None:
            yield Range("CR", f"the {name}'s web over face width", own.web, 0.2, 1.2)


def _root_notices(prepared: Prepared, setup: Setup, names: Both[str]) -> Iterator[str]:
    """Warns of a rim that is too thin, and of a root radius that the tool cannot have."""
    for gear, form, own, name in zip(prepared.pair.gears, prepared.forms, setup.gears, names, strict=True):
        if own.ring and form.rim_ratio < THINNEST_RING_RIM:
            yield f"YB: the {name}'s rim is thinner than {THINNEST_RING_RIM} modules, which the standard does not allow"
        elif form.rim_ratio < THINNEST_RIM:
            yield f"YB: the {name}'s rim is thinner than half the tooth depth, which the standard does not allow"
        if gear.rhofP < own.rack.rhofP - 1e-3:
            tool = "cutter" if own.ring else "rack at this pressure angle"
            yield (
                f"rhofP: a root radius of {own.rack.rhofP:g} does not fit the {name}'s {tool}; "
                f"it is rated and drawn with the full-round {gear.rhofP:.3f}"
            )


def _planetary_notices(setup: Setup) -> Iterator[str]:
    """Warns that method C's face load factor knows nothing of a stage's other planets."""
    if setup.planets > 1 and not setup.is_internal and not setup.given.of_pair.keys() & {"KHbeta", "fsh", "Fbetax"}:
        yield (
            "KHbeta: each mesh of the stage is rated as a single pair, without the sun's twist under all planets and "
            "the bending of pins and carrier; give KHbeta where these matter"
        )


def warnings(prepared: Prepared, setup: Setup, rating: Rating, names: Both[str]) -> list[str]:
    """Says which formulas one rated pair uses outside their range."""
    ranges = (
        *geometry_ranges(prepared, setup, names),
        resonance_range(rating),
        *load_ranges(prepared.pair, setup, rating, names),
        *_stated_ranges(setup, names),
    )
    return [*warnings_of(ranges), *_root_notices(prepared, setup, names), *_planetary_notices(setup)]
