"""An oil in service, and the factors that its base and its way to the mesh select."""

import math

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real, positive

# XL: friction relative to mineral oil
BASES = {
    "mineral": 1.0,
    "pao": 0.8,
    "polyglycol": 0.7,  # not soluble in water
    "water-soluble polyglycol": 0.6,
    "phosphate ester": 1.3,
    "traction fluid": 1.5,
}
# XS: how far the teeth warm above the oil, relative to dipping
LUBRICATIONS = {"bath": 1.0, "spray": 1.2, "submerged": 0.2}
# alpha38 in 1/GPa, as a factor and an exponent on the viscosity at 38 C in Pa s
PRESSURE_VISCOSITIES = {
    "mineral": (26.57, 0.1348),
    "pao": (14.66, 0.0507),
    "polyglycol": (13.92, 0.1572),
    "water-soluble polyglycol": (13.92, 0.1572),
}
HOTTEST_ON_WALTHERS_LINE = 140.0  # C


@frozen
class Oil:
    """A lubricant with its viscosities, its test results, and the temperature and way in which it reaches the mesh."""

    name: str
    nu40: float  # mm2/s
    nu100: float
    density15: float  # kg/dm3
    base: str
    temperature: float  # C
    fzg_stage: int  # at which the oil fails the FZG test A/8.3/90
    lubrication: str
    micropitting_stage: int = 0  # at which it fails the FZG micropitting test; 0 if not known
    micropitting_test_temperature: float = 90.0  # C
    permissible_film: float | None = None  # lambda_GFP, in place of the test's
    pressure_viscosity: float | None = None  # alpha38, 1/GPa
    level: float | None = None  # mm above the lowest point inside the housing

    def nu_at(self, temperature: Real) -> Real:
        """The kinematic viscosity in mm2/s at a temperature in C, on Walther's line through the two given ones."""
        at_40, at_100 = (math.log(math.log(nu + 0.7)) for nu in (self.nu40, self.nu100))
        along = np.log((temperature + 273) / 313) / math.log(373 / 313)
        viscosity: Real = np.exp(np.exp(at_40 + along * (at_100 - at_40))) - 0.7
        return viscosity

    def eta_at(self, temperature: Real) -> Real:
        """The dynamic viscosity in mPa s at a temperature in C, with the density of ISO/TS 6336-22.

        The KISSsoft 2026 report OPT3-2-K01 has 22.951 mPa s:

        >>> from transopt.standards._examples import VG_220
        >>> round(float(VG_220.eta_at(87.851)), 2)
        22.95
        """
        return self.nu_at(temperature) * positive(self.density15 - 0.0007 * (temperature - 15))

    @property
    def eta(self) -> float:
        """The dynamic viscosity in mPa s at the oil's own temperature."""
        return float(self.eta_at(self.temperature))

    @property
    def alpha38(self) -> float:
        """The pressure-viscosity coefficient at 38 C in 1/GPa: as stated, or by the estimate of ISO/TS 6336-22.

        The KISSsoft 2026 report OPT3-2-K01:

        >>> from transopt.standards._examples import VG_220
        >>> round(VG_220.alpha38, 2)
        21.62
        """
        if self.pressure_viscosity:
            return self.pressure_viscosity
        factor, exponent = PRESSURE_VISCOSITIES[self.base]
        return factor * math.pow(self.eta_at(38) / 1000, exponent)

    def alpha_at(self, temperature: Real) -> Real:
        """The pressure-viscosity coefficient in 1/GPa, by ISO/TS 6336-22. The formula reaches 0 at 510 C."""
        return self.alpha38 * positive(1 + 516 * (1 / (temperature + 273) - 1 / 311))

    @property
    def rates_micropitting(self) -> bool:
        """Whether enough is known of the oil to rate micropitting."""
        return bool(self.micropitting_stage or self.permissible_film)
