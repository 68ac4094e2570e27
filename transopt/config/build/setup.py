"""From the config's tables to what the standards need to rate a pair."""

from transopt.config.build import library
from transopt.config.build.refusals import Refuse, Stated, raise_at_once
from transopt.config.schema.common_tables import RatingTable, SharedTables
from transopt.config.schema.faults import Faults
from transopt.config.schema.fields import suggestion
from transopt.config.schema.gear_tables import (
    AGMA_FACTORS,
    ISO_FACTORS,
    AgmaTable,
    GearTable,
    PinionShaftTable,
    RingKeys,
)
from transopt.config.schema.material_tables import MaterialTable
from transopt.config.schema.racks import RackTable, named_rack, own_rack
from transopt.frozen import frozen
from transopt.model.mesh import AGMA, ROLES, Mesh
from transopt.standards import agma2001, iso1328
from transopt.standards.arrays import Both
from transopt.standards.iso53 import Rack
from transopt.standards.iso6336.inputs import PAIR_FACTORS, GearSetup, Given, Material, PinionShaft, RingBlank, Setup
from transopt.standards.oil import Oil


@frozen
class Library:
    """The config's own materials and racks."""

    default: Material
    materials: dict[str, Material]
    racks: dict[str, Rack]


def own_library(default: MaterialTable, materials: dict[str, MaterialTable], racks: dict[str, RackTable]) -> Library:
    faults, own, own_racks = Faults(), {}, {}
    with faults.under("material"):
        usual = library.material(default)
        own[usual.name] = usual
    for name, table in materials.items():
        with faults.under(f"materials.{name}"):
            own[name] = library.material(table, name)
    for name, rack in racks.items():
        with faults.under(f"racks.{name}"):
            own_racks[name] = own_rack(rack, name)
    faults.stop_if_any()
    return Library(usual, own, own_racks)


def gear_setup(stated: GearTable, own: Library, key: str) -> GearSetup:
    faults = Faults()
    with faults.under(f"{key}.material"):
        material = library.named_material(stated.material, own.materials) if stated.material else own.default
    with faults.under(f"{key}.rack"):
        rack = named_rack(stated.rack, own.racks)
    if stated.web is not None and not stated.rim_bore:
        faults.add(f"{key}.web", "a web needs rim_bore")
    if stated.reversed_load is not None and not stated.idler:
        faults.add(f"{key}.reversed_load", "needs idler = true")
    faults.stop_if_any()
    same = (
        "extra_width",
        "tip_relief",
        "root_relief",
        "rim_bore",
        "web",
        "contacts_per_turn",
        "idler",
        "reversed_load",
    )
    return GearSetup(material, rack, **{name: getattr(stated, name) for name in same})


def ring_blank(stated: RingKeys) -> RingBlank:
    return RingBlank(stated.outer_diameter, stated.cutter_teeth, stated.cutter_shift)


def _pinion_shaft(stated: PinionShaftTable | None) -> PinionShaft:
    if stated is None:
        return PinionShaft()
    return PinionShaft(
        stated.span, stated.offset, stated.diameter, stated.arrangement, stated.stiffened, stated.constant
    )


def tolerance_edition(rating: RatingTable) -> iso1328.Edition:
    return 1995 if (rating.accuracy_standard or rating.standard).endswith(("1995", "2006")) else 2013


def check_grade(rating: RatingTable, grade: Stated, key: str, refuse: Refuse) -> None:
    edition = tolerance_edition(rating)
    known = iso1328.GRADES[edition]
    cause = f"ISO 1328-1:{edition} has the grades {known[0]} to {known[-1]}"
    refuse(grade > known[-1], key, cause, lambda: f"{cause}, not {grade:g}")


def check_grades(rating: RatingTable, grades: tuple[float, ...], key: str) -> None:
    check_grade(rating, max(grades), key, raise_at_once)


def _given(rating: RatingTable, of_pair: tuple[str, ...]) -> Given:
    return Given(
        {symbol: values[0] for symbol, values in rating.factors.items() if symbol in of_pair},
        {symbol: (values[0], values[-1]) for symbol, values in rating.factors.items() if symbol not in of_pair},
    )


def agma_choices(
    config: SharedTables, rating: RatingTable, gears: Both[GearSetup], key: str
) -> tuple[AgmaTable, Given] | None:
    """Refuses keys of the standard that is not chosen, since they would change nothing."""
    faults, by_agma = Faults(), rating.standard == AGMA
    known = AGMA_FACTORS if by_agma else ISO_FACTORS
    for symbol in rating.factors:
        if symbol not in known:
            where = "rating" if symbol in config.rating.factors else key
            faults.add(f"{where}.factors", f"{symbol!r} is not of {rating.standard}; {suggestion(symbol, known)}")
    if not by_agma and config.agma.model_fields_set:
        faults.add("agma", f'needs rating.standard = "{AGMA}"')
    if by_agma:
        for name, asked in (
            ("some_pitting", rating.some_pitting),
            ("flank_modification", rating.flank_modification != "none"),
        ):
            if asked:
                faults.add(f"rating.{name}", f"is of ISO 6336; {AGMA} has no such factor")
        for gear in gears:
            own = gear.material.name in config.materials
            is_default = not own and gear.material == library.material(config.material)
            with faults.under("material" if is_default else f"materials.{gear.material.name}"):
                agma2001.allowables_of(gear.material)
    faults.stop_if_any()
    return (config.agma, _given(rating, agma2001.PAIR_FACTORS)) if by_agma else None


def pair_setup(rating: RatingTable, gears: Both[GearSetup], oil: Oil, double_helical: bool) -> Setup:
    return Setup(
        edition=2006 if rating.standard.endswith("2006") else 2019,
        tolerance_edition=tolerance_edition(rating),
        gears=gears,
        nu40=oil.nu40,
        dynamic_method=rating.dynamic_method,
        favourable_contact=rating.contact_pattern == "favourable",
        helix_modification=rating.helix_modification,
        helix_modification_is_stated="helix_modification" in rating.model_fields_set,
        shaft=_pinion_shaft(rating.pinion_shaft),
        flank_modification=rating.flank_modification,
        relief_suits_load=rating.relief_suits_load,
        double_helical=double_helical,
        some_pitting=rating.some_pitting,
        Kgamma=rating.mesh_load_factor,
        given=Given() if rating.standard == AGMA else _given(rating, PAIR_FACTORS),
    )


def _check_ring(mesh: Mesh, faults: Faults) -> None:
    """Refuses what cannot be rated for an internal pair."""
    ring = mesh.setup.gears[1]
    if mesh.agma_choices:
        faults.add("rating.standard", f"internal gears are rated by ISO 6336 only, not by {AGMA}")
    for name, method in (("min_buckingham_safety", "Buckingham's safety"), ("min_micropitting_safety", "micropitting")):
        if getattr(mesh.safeties, name):
            faults.add(f"{mesh.key}.{name}", f"{method} is not rated for an internal pair, so it cannot be a limit")
    if ring.rim_bore:
        faults.add(mesh.key, "a ring has no rim_bore or web; its outer_diameter gives its rim")
    if ring.rack.spr or ring.rack.step:
        faults.add(mesh.key, f"a ring cannot be rated with the protuberance or grinding stock of {ring.rack.name!r}")


def check_rating(mesh: Mesh, several_loads: bool) -> None:
    """What the rating's keys need of each other."""
    faults, key = Faults(), mesh.key
    if mesh.setup.is_internal:
        _check_ring(mesh, faults)
    for name in ("min_flash_safety", "min_integral_safety"):
        if getattr(mesh.safeties, name) and not mesh.oil.fzg_stage:
            faults.add("lubricant.fzg_stage", f"is missing, and {name} needs it")
    if mesh.safeties.min_micropitting_safety and not mesh.oil.rates_micropitting:
        faults.add(
            "lubricant.micropitting_stage", "is missing, and min_micropitting_safety needs it or permissible_film"
        )
    of_life = ("ZN", "YN") if mesh.agma else ("ZNT", "YNT")
    if several_loads and mesh.given.of_gears.keys() & of_life:
        faults.add(
            f"{key}.factors",
            f"{' and '.join(of_life)} cannot be given with a spectrum, which needs the whole life curve",
        )
    if all(gear.extra_width for gear in mesh.setup.gears) and mesh.grids.face_width:
        faults.add(f"{key}.{ROLES[0]}.extra_width", "only one gear can be wider than the width in contact")
    faults.stop_if_any()
