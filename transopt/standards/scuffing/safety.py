"""Both methods' figures for one mesh."""

from transopt.frozen import frozen
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.rating import Prepared, Rating
from transopt.standards.oil import Oil
from transopt.standards.scuffing.factors import Factors, factors
from transopt.standards.scuffing.flash import Flash, flash
from transopt.standards.scuffing.friction import mean_roughness
from transopt.standards.scuffing.integral import Integral, integral


@frozen
class Scuffing(Integral, Flash, Factors):
    """The figures of both methods in one record. Temperatures are in C, and their rises in K."""


def scuffing(
    prepared: Prepared,
    rating: Rating,
    setup: Setup,
    oil: Oil,
    *,
    first_drives: bool = True,
) -> Scuffing:
    """Rates a pair for scuffing by flash temperature (ISO/TS 6336-20) and integral temperature (ISO/TS 6336-21).

    KISSsoft's report on the NREL 5 MW gearbox's third stage has an integral temperature of 115.75 C and a safety of
    3.932:

    >>> from transopt.standards._examples import VG_220, nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> found = scuffing(ex.prepared, ex.rating, ex.setup, VG_220)
    >>> print(f"{found.int_theta:.0f} {found.int_SS:.2f}")
    116 3.93
    """
    p, driver, roughness = prepared.pair, 0 if first_drives else 1, mean_roughness(setup)
    shared = factors(p, rating, setup, oil)
    return Scuffing(
        **vars(shared),
        **vars(flash(p, rating, setup, oil, shared, driver, roughness)),
        **vars(integral(p, rating, setup, oil, shared, driver, roughness)),
    )
