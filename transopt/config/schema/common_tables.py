"""The config file's tables and keys. A key's docstring is its entry in the reference."""

from typing import Annotated, Literal, TypeAlias

from pydantic import (
    AfterValidator,
    Field,
    StrictBool,
    StrictInt,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from transopt.config.schema.fields import Count, Grid, Name, OneOrMore, OneOrMorePairs, Point, Rising, Table
from transopt.config.schema.gear_tables import AgmaTable, GearTable, PairRating
from transopt.config.schema.load_tables import InputTable
from transopt.config.schema.material_tables import LubricantTable, MaterialTable
from transopt.config.schema.output_tables import OutputTable, tolerance_class
from transopt.config.schema.racks import RackTable
from transopt.config.schema.shaft_tables import BearingsTable, KeysTable, ShaftsTable
from transopt.config.schema.spline_tables import SplinesTable
from transopt.config.schema.units import Angle, Density, Force, Length, Number
from transopt.standards import din3967, iso286

MAX_SPEEDS = 64

Values: TypeAlias = tuple[float, ...]
Distances = Annotated[Values, Grid("mm", 2, iso286.MAX_SIZE)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Size = Annotated[Length, Field(gt=0, le=1e5)]
Gap = Annotated[Length, Field(ge=0, le=1e5)]
Allowance = Annotated[Length, Field(ge=-10, le=10)]
Backlash = Annotated[Length, Field(ge=0, le=20)]
Safety = Annotated[Number, Field(ge=0, le=100)]
Teeth = Annotated[StrictInt, Field(ge=5, le=1000)]
Ball = Annotated[Length, Field(gt=0, le=200)]
Shift = Annotated[Number, Field(ge=-3, le=5)]
Measured = Annotated[tuple[Size, ...], Field(min_length=1, max_length=2), OneOrMore]
Outline = Annotated[tuple[Point, ...], Field(min_length=3, max_length=1000)]


def _series(stated: tuple[str, ...]) -> tuple[str, ...]:
    if stated == ("DIN 3967",):
        return tuple(
            f"{letters}{number}" for letters in din3967.ALLOWANCE_SERIES for number in din3967.TOLERANCE_SERIES
        )
    return tuple(dict.fromkeys("{}{}".format(*din3967.parse_series(series)) for series in stated))


ToleranceClass = Annotated[str, AfterValidator(tolerance_class)]


class Safeties(Table):
    min_root_safety: Safety = 1.4
    """The least SF of either gear."""
    min_flank_safety: Safety = 1.0
    """The least SH of either gear."""
    min_static_root_safety: Safety = 1.4
    """The least SF under the peak torque, where one is stated."""
    min_static_flank_safety: Safety = 1.0
    """The least SH under the peak torque, where one is stated."""
    min_flash_safety: Safety | None = None
    """The least scuffing safety by flash temperature. Needs the oil's `fzg_stage`."""
    min_integral_safety: Safety | None = None
    """The least scuffing safety by integral temperature. Needs the oil's `fzg_stage`."""
    min_micropitting_safety: Safety | None = None
    """The least specific film thickness over the permissible one, by ISO/TS 6336-22, method B.
    Needs the oil's `micropitting_stage` or `permissible_film`."""
    min_buckingham_safety: Safety | None = None
    """The least of Lewis's beam strength over Buckingham's dynamic load."""


class RatingTable(Safeties, PairRating):
    """How gears are rated. A speed may restate any key but the two standards."""

    standard: Literal["ISO 6336:2019", "ISO 6336:2006", "AGMA 2001-D04"] = "ISO 6336:2019"
    """For pitting and root strength."""
    accuracy_standard: Literal["ISO 1328-1:2013", "ISO 1328-1:1995"] | None = None
    """The edition of the grades. By default 1995 with ISO 6336:2006, and otherwise 2013."""


Row = Annotated[tuple[Name, ...], Field(max_length=8 * MAX_SPEEDS)]


def _stack_form(stated: object, validate: ValidatorFunctionWrapHandler) -> object:
    try:
        return validate(stated)
    except ValidationError:
        raise ValueError(
            'must be a list of names, a table with such a list for each shaft, "derived" or "search"'
        ) from None


class KeepOutTable(Table):
    """A zone that no gear may enter: a polygon, or a circle."""

    outline: Outline | None = None
    """Corners as [x, y]."""
    center: Point | None = None
    """Of a circle."""
    diameter: Size | None = None
    """Of a circle."""


class HousingTable(Table):
    """The space for the gears. A rectangle has its lower left corner at [0, 0]."""

    length: Size
    """Along the shafts. The stack may fill it."""
    width: Size | None = None
    """Of a rectangular cross-section."""
    height: Size | None = None
    """Of a rectangular cross-section."""
    outline: Outline | None = None
    """In place of width and height: the corners of any polygon, as [x, y]."""
    keep_out: Annotated[tuple[KeepOutTable, ...], Field(max_length=50)] = ()
    clearance: Gap = 0.0
    """From every tooth tip to the wall and to the keep-out zones."""
    input_shaft: Point | None = None
    """Pins the input shaft's center."""
    shaft_direction: Annotated[Angle, Field(ge=-360, le=360)] | None = None
    """Pins the direction from the input shaft to the second shaft; 0 is along x and 90 along y."""
    shaft_centers: dict[Name, Point] = Field(default_factory=dict)
    """Pins the centers of all shafts, by name. They must keep the center distances within 0.05 mm."""
    stack: Annotated[Row | dict[Name, Row] | Literal["derived", "search"], WrapValidator(_stack_form)] | None = None
    """The order along the shafts: meshes or speeds by name, "synchronizer", "gap", and "bearing" for a wall with
    bearings. It is one list for the gearbox, a table with a list for each shaft, "derived", which puts the
    synchronizers in, or "search", which also chooses the order, the walls, and the loose gears and hands that are not
    stated. By default the gears, a gap apart; with stepped shafts or sized synchronizers, "derived"."""
    shift_pattern: Literal["neighbours", "any"] = "neighbours"
    """Which two speeds a searched stack may put on one sleeve. "any" suits a shift drum or an actuator."""
    synchronizer: Gap | None = None
    """The length of each synchronizer in the stack. Without it, sized ones have the length that they need."""
    gap: Gap | None = None
    """The length of each gap in the stack. With stepped shafts or sized synchronizers, by default 8 mm."""
    wall: Annotated[Length, Field(ge=0, le=100)] | None = None
    """The thickness of a case around the parts, whose estimated mass joins the bill. 0 counts none.
    By default 5 mm with the objective "total_mass", and otherwise none. Cast iron is usually 6 to 8 mm."""
    wall_density: Annotated[Density, Field(ge=500, le=25_000)] = 2700.0
    """By default cast aluminium's. Cast iron has 7200."""


class PairLimits(Table):
    ratio_tolerance: Annotated[Number, Field(ge=0, le=0.5)] = 0.04
    """How far a ratio may be from its target, as a fraction of the target."""
    min_transverse_contact_ratio: Annotated[Number, Field(ge=1, le=10)] = 1.1
    """ISO 6336 does not rate below 1."""
    max_transverse_contact_ratio: Annotated[Number, Field(ge=1, le=10)] | None = None
    """Some rules keep spur gears below 2."""
    min_total_contact_ratio: Annotated[Number, Field(ge=0, le=100)] | None = None
    """Transverse plus overlap ratio."""
    max_specific_sliding: Annotated[Number, Field(gt=0, le=100)] | None = None
    """In magnitude, anywhere on either flank."""
    min_tip_thickness: Annotated[Number, Field(ge=0, le=2)] = 0.2
    """In modules, of the thinnest tooth within tolerance, in the normal section."""
    min_tip_clearance: Annotated[Number, Field(ge=0, le=1)] = 0.1
    """In modules, from a tip to the mating root."""
    profile_shift_sum: Annotated[tuple[Number, Number], Rising] | None = None
    """[least, greatest] of both gears' shifts together. ISO 6336 fitted its stiffness for [-0.5, 2]."""
    allow_undercut: StrictBool = False
    """Accepts undercut teeth. Contact is counted only on the involute that is left."""
    allow_outside_validity: StrictBool = False
    """Lets the search leave the formulas' ranges of validity wherever that is lighter. The design then warns."""
    min_rim: Annotated[Number, Field(ge=1.2, le=10)] = 1.2
    """From a root circle to the bore or its keyway, in tooth depths. From 1.2 on, a rim does not weaken the root."""
    min_teeth: Teeth = 5
    """Of either gear."""
    max_teeth: Teeth = 1000
    """Of either gear."""
    face_width_in_pitches: Annotated[tuple[Safety, Safety], Rising] | None = None
    """[least, greatest] face width, in normal circular pitches."""
    max_axial_force: Annotated[Force, Field(ge=0)] | None = None
    """At the greatest running torque."""
    min_efficiency: Fraction | None = None
    """Of the mesh alone."""
    tooth_counts: Literal["any", "non_integer_ratio", "hunting"] = "any"
    """"non_integer_ratio": neither count divides the other. "hunting": they share no factor."""
    backlash: Annotated[tuple[Backlash, Backlash], Rising] | None = None
    """[least, greatest], circumferential, at the operating pitch circle."""
    min_thickness_tolerance: Annotated[Length, Field(gt=0, le=10)] | None = None
    """The least tooth thickness tolerance for step 8. By default 0.01 mm, or 0.04 mm given several classes."""


class LimitsTable(PairLimits):
    """What every design must meet. A speed may restate any key but the center distance class."""

    center_distance_class: Annotated[tuple[ToleranceClass, ...], Field(min_length=1, max_length=20), OneOrMore] = (
        "js7",
    )
    """An ISO 286 class, or a list of js classes for step 8 to choose from."""


class PairVariables(Table):
    face_width: Annotated[Values, Grid("mm", 0.5, 5000)] | None = None
    """In contact."""
    quality: Annotated[Values, Grid("", 1, 12, whole=True)] | None = None
    """ISO 1328-1 grade; a lower number is finer."""
    module: Annotated[Values, Grid("mm", 0.1, 100, modules=True)] | None = None
    """Normal module. A range may have `series = "I"` or `"I+II"` (ISO 54) in place of its step."""
    diametral_pitch: Annotated[Values, Grid("", 0.254, 254)] | None = None
    """Normal, in teeth per inch, in place of the module."""
    transverse_module: Annotated[Values, Grid("mm", 0.1, 100, modules=True)] | None = None
    """In place of the module. Like all transverse keys it needs one helix angle."""
    transverse_diametral_pitch: Annotated[Values, Grid("", 0.254, 254)] | None = None
    """In place of the module."""
    transverse_pressure_angle: Annotated[Values, Grid("deg", 10, 45)] | None = None
    """In place of the normal pressure angle."""
    transverse_profile_shift: Annotated[Values, Grid("", -2, 3)] | None = None
    """The driver's, in transverse modules, in place of profile_shift."""
    teeth: Annotated[tuple[tuple[Teeth, Teeth], ...], Field(min_length=1, max_length=1000), OneOrMorePairs] | None = (
        None
    )
    """[driver, driven], or a list of such pairs. By default all that the ratio allows."""
    helix_angle: Annotated[Values, Grid("deg", 0, 45)] | None = None
    """0 for spur gears."""
    profile_shift: Annotated[Values, Grid("", -2, 3)] | None = None
    """Of the driver. The center distance sets the other gear's."""
    pressure_angle: Annotated[Values, Grid("deg", 10, 35)] = (20.0,)
    """Normal pressure angle."""
    thickness_allowance: Annotated[tuple[Allowance, Allowance], Rising] | None = None
    """[lower, upper], for both gears, in the normal section. By default step 8 chooses it."""
    thickness_series: Annotated[tuple[str, ...], Field(min_length=1), OneOrMore, AfterValidator(_series)] | None = None
    """In place of steps of 0.01 mm: a DIN 3967 series such as "cd25", a list, or "DIN 3967" for all.
    With no backlash limit and no allowance, "cd25"."""


class SearchTable(PairVariables):
    """The variables. Each is a value, a list, or a range such as `{ min = 10, max = 50, step = 1 }`.

    A speed may restate any but the center distance.
    """

    center_distance: Distances | None = None
    """One for all pairs between the same two shafts."""


class OptimizerTable(Table):
    """How the steps choose."""

    objective: Literal["gear_mass", "total_mass"] = "gear_mass"
    """What is minimized: the gears as solid cylinders, or the whole gearbox with its shafts and a housing wall."""
    sampler: Literal["tpe", "random"] = "tpe"
    """The Optuna sampler for spaces too large to walk."""
    trials: Annotated[StrictInt, Field(ge=1, le=10_000)] = 48
    """The most trials for one speed in one step. A space no larger than this is walked whole."""
    layout_trials: Annotated[StrictInt, Field(ge=1, le=100_000)] = 60
    """The most trials of the study that plans a reducer, or a gearbox with ties or meshes.
    A reducer adds up to sixteen times as many to refine its best plans."""
    gearbox_trials: Annotated[StrictInt, Field(ge=1, le=100_000)] | None = None
    """How often the study of the whole gearbox may size shafts and synchronizers, once it has a design that holds.
    By default 20 for the gears' mass, and 40 to 140 for the total mass, by the number of meshes.
    Until one holds, it may size them 24 times, or this often."""
    seed: Annotated[StrictInt, Field(ge=0, lt=2**32)] = 0
    """Of the sampler. `--seed` replaces it."""
    grade_cost: Fraction = 0.0
    """What one grade finer costs, as a fraction of the pair's mass."""
    preferred_pressure_angle: Annotated[Angle, Field(ge=10, le=35)] = 20.0
    """The angle that cutters are at hand for."""
    pressure_angle_margin: Fraction = 0.02
    """A pair leaves the preferred angle only where keeping it costs more than this fraction of mass."""
    mass_allowance: Fraction = 0.02
    """How far above the lightest design the rules for helix angle and profile shift may go.
    For the total mass the default is 0."""
    guard_jumps: StrictBool = True
    """In the guard band beside a formula's discontinuity, a candidate must hold on the other side too."""

    @property
    def allowance(self) -> float:
        is_default = self.objective == "total_mass" and "mass_allowance" not in self.model_fields_set
        return 0.0 if is_default else self.mass_allowance


class DrawnGearKeys(Table):
    profile_shift: Shift | None = None
    """This gear's own, nominal. With both shifts stated, the center distance may be opened for backlash."""
    transverse_profile_shift: Shift | None = None
    """The same in transverse modules."""
    tip_diameter: Size | None = None
    """By default from the rack."""
    thickness_allowance: Annotated[tuple[Allowance, Allowance], Rising] | None = None
    """[lower, upper] of this gear alone."""
    thickness_series: str | None = None
    """A DIN 3967 series for this gear alone."""
    span: Measured | None = None
    """As measured, or as [lower, upper], in place of allowances. Where no shift is known, it gives that."""
    span_teeth: Count | None = None
    """k. By default the one that suits the gear, or that fits the stated span."""
    over_balls: Measured | None = None
    """The size over two balls, in place of a span. It needs ball_diameter."""
    ball_diameter: Ball | None = None
    """By default the standard ball that suits the gear."""


class PartTable(DrawnGearKeys, GearTable):
    part_name: Name | None = None
    """For the title block. By default "speed NAME driver" or "speed NAME driven"."""
    bore: Annotated[Length, Field(gt=1, le=iso286.MAX_SIZE)] | None = None
    """The diameter of the gear's bore. The root circle must leave a rim over it."""


class PairTable(PairVariables, PairLimits, Safeties, PairRating):
    hand: Literal["right", "left"] = "right"
    """Of the driver's helix. Along a path it alternates by default, so that the thrusts on a shaft oppose."""
    double_helical: StrictBool = False
    """The face width is then that of both helices together."""
    helix_gap: Gap = 0.0
    """Between the helices of a double helical pair."""
    span_teeth: tuple[Count, Count] | None = None
    """Pins k for [driver, driven]."""
    ball_diameter: tuple[Ball, Ball] | None = None
    """Pins the measuring ball for [driver, driven]."""
    driver: PartTable = PartTable.model_construct()
    """Keys of `gears` for the driver alone."""
    driven: PartTable = PartTable.model_construct()
    """Keys of `gears` for the driven gear alone."""


class SharedTables(Table):
    version: Literal[1] = Field(1, alias="schema")
    """The version of this format."""
    input: InputTable
    rating: RatingTable = RatingTable.model_construct()
    agma: AgmaTable = AgmaTable.model_construct()
    material: MaterialTable
    materials: dict[Name, MaterialTable] = Field(default_factory=dict)
    racks: dict[Name, RackTable] = Field(default_factory=dict)
    gears: GearTable = GearTable.model_construct()
    lubricant: LubricantTable


class GearboxTables(SharedTables):
    name: Name
    """Of the gearbox, and of the run's folder."""
    limits: LimitsTable = LimitsTable.model_construct()
    search: SearchTable = SearchTable.model_construct()
    optimizer: OptimizerTable = OptimizerTable.model_construct()
    output: OutputTable = OutputTable.model_construct()
    shafts: ShaftsTable | None = None
    bearings: BearingsTable = BearingsTable.model_construct()
    keys: KeysTable = KeysTable.model_construct()
    splines: SplinesTable = SplinesTable.model_construct()
