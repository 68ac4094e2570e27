"""What a rating needs besides the pair's geometry. Pairs of values follow the order of the geometry's gears."""

import math
from collections.abc import Mapping
from dataclasses import field
from typing import Literal

from transopt.frozen import frozen
from transopt.standards import iso1328
from transopt.standards.arrays import Both, Real, both
from transopt.standards.iso53 import Rack
from transopt.standards.iso6336.treatments import Treatment

KW_PER_NM_RPM = math.pi / 30_000
FULL_RING_RIM = 3.5  # in normal modules; by ISO 6336-3 a thicker rim no longer lowers the root stress

PAIR_FACTORS = (
    *("KV", "KHbeta", "KFbeta", "KHalpha", "KFalpha", "fsh", "fma", "Fbetax", "CR"),
    *("c_prime", "c_gamma_alpha", "c_gamma_beta", "m_red", "ZH", "ZE", "Zeps", "Zbeta", "ZB", "ZD", "Ybeta", "YDT"),
)
GEAR_FACTORS = (
    *("fpt", "ffalpha", "fHbeta", "ZNT", "ZL", "ZV", "ZR", "ZW", "ZX"),
    *("YF", "YS", "YB", "YNT", "YdeltarelT", "YRrelT", "YX", "YM"),
)


@frozen
class Given:
    """Values that replace computed ones, by symbol."""

    of_pair: Mapping[str, Real] = field(default_factory=dict)
    of_gears: Mapping[str, Both[float]] = field(default_factory=dict)

    def __hash__(self) -> int:
        """By its symbols, so that a setup can be a key."""
        return hash((frozenset(self.of_pair), frozenset(self.of_gears)))

    def pair(self, symbol: str, computed: Real) -> Real:
        """The pair's value of a factor: the given one, or else the computed one."""
        return self.of_pair.get(symbol, computed)

    def gear(self, symbol: str, index: int, computed: Real) -> Real:
        """One gear's value of a factor: the given one, or else the computed one."""
        return self.of_gears[symbol][index] if symbol in self.of_gears else computed

    def gears(self, symbol: str, computed: Both[Real]) -> Both[Real]:
        """Both gears' values of a factor: the given ones, or else the computed ones."""
        return both(lambda i: self.gear(symbol, i, computed[i]))


@frozen
class Material:
    """A gear's material and finish. Strengths and the modulus are in MPa, and roughness in µm."""

    name: str
    treatment: Treatment
    sigmaHlim: float
    sigmaFlim: float
    Rz_flank: float
    Rz_root: float
    hardness: str = ""  # as it goes on a drawing
    quality: str = "MQ"
    core: str = ""  # the least core hardness that the root's limit relies on
    HB: float | None = None
    yield_strength: float | None = None  # tensile strength for grey and ferritic nodular iron
    E: float = 206_000.0
    nu: float = 0.3
    density: float = 7830.0  # kg/m3
    ZNT_1e10: float = 0.85
    YNT_1e10: float = 0.85
    shot_peened: bool = False
    Ra_flank: float | None = None  # for scuffing and losses; by default a sixth of Rz
    agma_grade: int | None = None
    agma_allowables: tuple[float | None, float | None] = (None, None)  # as stated: bending, contact


@frozen
class RingBlank:
    """What makes a gear an internal one: the rim around its teeth, and the pinion-shaped cutter that cuts them."""

    outer_diameter: float | None = None  # None: a full rim
    cutter_teeth: int | None = None  # None: a cutter that suits the ring
    cutter_shift: float = 0.0

    def rim_diameter(self, mn: Real, deepest_root: Real) -> Real:
        """The outer diameter in mm: as stated, or that of a full rim over this root diameter, a magnitude."""
        if self.outer_diameter is None:
            return deepest_root + 2 * FULL_RING_RIM * mn
        return self.outer_diameter + 0 * deepest_root


@frozen
class GearSetup:
    """One gear's material, tool, blank and way of loading. Reliefs are in µm, and other lengths in mm."""

    material: Material
    rack: Rack
    extra_width: float = 0.0  # beyond the width in contact
    tip_relief: float = 0.0
    root_relief: float = 0.0
    rim_bore: float = 0.0  # inner diameter of the rim; 0 for a solid blank
    web: float | None = None  # web thickness over face width
    contacts_per_turn: int = 1
    idler: bool = False
    reversed_load: float | None = None  # an idler's lesser flank load over its greater
    ring: RingBlank | None = None  # only the second gear of a pair may be a ring


@frozen
class PinionShaft:
    """The pinion's place on its shaft in mm, for KHbeta by method C.

    With no offset the pinion sits at mid span and the rest has no effect.
    """

    span: float = 0.0
    offset: float = 0.0
    diameter: float = 1.0
    arrangement: Literal["a", "b", "c", "d", "e"] = "a"
    stiffened: bool | None = None  # None: where the pinion is at least 1.15 times the shaft's diameter
    K_prime: float | None = None


@frozen
class GuardBand:
    """How far a search keeps from gains at the formulas' discontinuities. The standard's own rating has none."""

    contact_ratio_band: float = 0.0  # above a virtual contact ratio of 2, where f_eps drops
    resonance_band: float = 0.0  # below NS, as a share of it
    no_gain_from_relief: bool = False  # Bk
    no_gain_from_depth: bool = False  # YDT


@frozen
class Setup:
    """The two gears, the oil's viscosity in mm2/s at 40 C, and the editions and methods to rate them by."""

    edition: Literal[2006, 2019]
    tolerance_edition: iso1328.Edition
    gears: Both[GearSetup]
    nu40: float
    dynamic_method: Literal["B", "C"] = "B"
    favourable_contact: bool = False
    helix_modification: str = "none"
    helix_modification_is_stated: bool = False  # otherwise annex E designs what the shafts call for
    shaft: PinionShaft = PinionShaft()
    flank_modification: str = "none"
    relief_suits_load: bool = False
    double_helical: bool = False
    some_pitting: bool = False
    Kgamma: float = 1.0
    gap_over_error: float = 0.0  # above 0, KHbeta is that of a straight gap of so many fma, in place of method C's
    given: Given = Given()
    guard_band: GuardBand = GuardBand()
    planets: int = 0  # above 0 the gears are a planetary stage's (sun, planet) or (planet, ring)

    @property
    def is_internal(self) -> bool:
        """Whether the second gear is a ring."""
        return self.gears[1].ring is not None

    @property
    def materials(self) -> Both[Material]:
        """Each gear's material."""
        return self.gears[0].material, self.gears[1].material

    @property
    def racks(self) -> Both[Rack]:
        """Each gear's basic rack."""
        return both(lambda i: self.gears[i].rack)

    @property
    def helices(self) -> int:
        """The number of helices across the face: 2 on a double helical gear, and otherwise 1."""
        return 2 if self.double_helical else 1


@frozen
class Load:
    """A load case: the first gear's torque in N m and speed in rpm, the hours, and the application factor."""

    torque: Real
    speed: Real
    hours: Real
    KA: Real = 1.0
    KHbeta: Real | None = None  # by annex E, in place of method C's
