"""Reads the description of an existing pair. For a table of pairs, its numbers are arrays with a value for each row."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from transopt.config.build import duty, library, setup
from transopt.config.build.drawn_gears import drawn_pair
from transopt.config.build.normal_section import normal_value
from transopt.config.build.refusals import Refuse, Stated, raise_at_once
from transopt.config.files.source import ConfigSource, read_source
from transopt.config.schema.common_tables import PairLimits
from transopt.config.schema.faults import Faults, validated
from transopt.config.schema.fields import overlaid
from transopt.config.schema.gear_tables import AgmaTable, RingKeys
from transopt.config.schema.pair_tables import ExistingPairTable, PairConfig
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.model.gear import Gear
from transopt.model.mesh import ROLES, Grids, Mesh, Thickness
from transopt.standards import iso286, iso21771
from transopt.standards.arrays import Both, both
from transopt.standards.iso6336.inputs import Given, Setup
from transopt.standards.oil import Oil

_NAME = "pair"


@frozen
class ExistingPair:
    """A mesh with the one value of each variable. Angles are in degrees."""

    mesh: Mesh
    center: iso286.Limits
    module: Stated
    teeth: Both[Stated]
    helix_angle: Stated
    pressure_angle: Stated
    driver_shift: Stated
    face_width: Stated


@frozen
class Conditions:
    """What a pair is rated under, apart from its sizes and its load. All rows of a table share it."""

    setup: Setup
    agma_choices: tuple[AgmaTable, Given] | None
    oil: Oil
    spectra: duty.Spectra
    tip_chamfers: Both[float]


def _module_and_pressure_angle(table: ExistingPairTable, refuse: Refuse) -> Both[Stated]:
    module, angle = (
        normal_value(table, name, table.helix_angle, _NAME, refuse) for name in ("module", "pressure_angle")
    )
    if module is None:
        raise InputError("pair.module: is missing; state it, or diametral_pitch or transverse_module")
    return module, table.pressure_angle if angle is None else angle


def _check_ring_keys(table: ExistingPairTable, refuse: Refuse) -> None:
    driven, faults = table.driven, Faults()
    if not driven.internal:
        for name in sorted(driven.model_fields_set & RingKeys.model_fields.keys()):
            faults.add(f"pair.driven.{name}", "is for a ring, and needs internal = true")
        faults.stop_if_any()
        return
    more = "a ring needs more teeth than its pinion"
    refuse(driven.teeth <= table.driver.teeth, "pair.driven.teeth", more, lambda: f"{more}'s {table.driver.teeth}")
    if driven.cutter_teeth:
        fewer = "a cutter needs fewer teeth than the ring"
        refuse(
            driven.cutter_teeth >= driven.teeth, "pair.driven.cutter_teeth", fewer, lambda: f"{fewer}'s {driven.teeth}"
        )


def conditions_of(config: PairConfig, folder: Path) -> Conditions:
    """Looks up materials, racks and oil, and reads the spectrum. Files are found from `folder`."""
    table = config.pair
    own = setup.own_library(config.material, config.materials, config.racks)
    tables = both(lambda i: overlaid(config.gears, (table.driver, table.driven)[i]))
    setups = both(lambda i: setup.gear_setup(tables[i], own, f"pair.{ROLES[i]}"))
    if table.driven.internal:
        setups = (setups[0], replace(setups[1], ring=setup.ring_blank(table.driven)))
    spectra = duty.spectra(config.input, [(_NAME, _NAME, table)], folder)
    oil = library.oil(config.lubricant)
    return Conditions(
        setup=setup.pair_setup(config.rating, setups, oil, table.double_helical),
        agma_choices=setup.agma_choices(config, config.rating, setups, "rating"),
        oil=oil,
        spectra=spectra,
        tip_chamfers=both(lambda i: tables[i].tip_chamfer),
    )


def load_pair(source: ConfigSource) -> ExistingPair:
    """Reads one pair from a TOML file or a mapping. Raises InputError."""
    data, _, folder = read_source(source)
    config = validated(PairConfig, data)
    return existing_pair(config, conditions_of(config, folder), raise_at_once)


def existing_pair(config: PairConfig, conditions: Conditions, refuse: Refuse) -> ExistingPair:
    """Works out what follows from the stated sizes and load, and refuses what contradicts itself."""
    table, faults = config.pair, Faults()
    gears = (table.driver, table.driven)
    teeth = both(lambda i: gears[i].teeth)
    internal = table.driven.internal
    _check_ring_keys(table, refuse)
    for role, stated in zip(ROLES, gears, strict=True):
        with faults.under(role):
            setup.check_grade(config.rating, stated.quality, f"pair.{role}.quality", refuse)
    if table.double_helical:
        with faults.under(_NAME):
            refuse(table.helix_angle == 0, "pair.double_helical", "needs a helix angle above 0", None)
    with faults.under(_NAME):
        module, pressure_angle = _module_and_pressure_angle(table, refuse)
        section = iso21771.section(module, np.radians(pressure_angle), np.radians(table.helix_angle))
        drawn = drawn_pair(_NAME, section, teeth, gears, table.center_distance, internal=internal, refuse=refuse)
    faults.stop_if_any()
    ratio = teeth[1] / teeth[0]

    def gear(i: int) -> Gear:
        return Gear(
            name=ROLES[i],
            shaft=ROLES[i],
            axis=i,
            hand=1 if internal else (1, -1)[i],
            tip_chamfer=conditions.tip_chamfers[i],
            tip_diameter=gears[i].tip_diameter,
            span_teeth=drawn.span_teeth[i],
            ball_diameter=gears[i].ball_diameter,
            grade=gears[i].quality,
        )

    mesh = Mesh(
        name=_NAME,
        label=_NAME,
        key="rating",
        ratio=None if np.ndim(ratio) else ratio,
        duty=duty.duty(config.input, {_NAME: table}, conditions.spectra, _NAME, _NAME, refuse),
        setup=conditions.setup,
        agma_choices=conditions.agma_choices,
        oil=conditions.oil,
        limits=PairLimits(allow_undercut=True),
        safeties=config.rating,
        grids=Grids((), (), (), None, (), (), ()),
        thickness=Thickness(None, (), 0.0, both(lambda i: drawn.allowances[i] or (0.0, 0.0))),
        shorten_tips=config.rating.shorten_tips,
        gears=both(gear),
        driven_shift=drawn.driven_shift,
    )
    setup.check_rating(mesh, bool(mesh.duty.bins))
    tolerance = table.center_distance_tolerance
    center = iso286.Limits(drawn.center_distance, "", -tolerance, tolerance)
    return ExistingPair(
        mesh, center, module, teeth, table.helix_angle, pressure_angle, drawn.driver_shift, table.face_width
    )
