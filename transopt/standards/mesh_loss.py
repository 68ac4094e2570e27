"""The power that sliding between the loaded flanks turns into heat. Churning, bearings and seals are not in it."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real, positive
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.rating import Prepared, Rating
from transopt.standards.iso21771 import Pair
from transopt.standards.oil import Oil
from transopt.standards.scuffing.friction import integral_friction, mean_roughness

MOST_PAIRS_IN_CONTACT = 4


@frozen
class MeshLoss:
    """A mesh's mean coefficient of friction, tooth loss factor, lost power and efficiency."""

    mu_Niemann: Real
    H_V: Real
    power_loss_kW: Real
    mesh_efficiency_pct: Real


def loss_factor(p: Pair) -> Real:
    """The tooth loss factor HV: the lost power over the transmitted power and the coefficient of friction.

    The sliding is integrated along the path, with the load shared evenly by the pairs in contact. With the pitch
    point in single contact this gives Ohlendorf's 1 - eps_alpha + eps_1^2 + eps_2^2. Unlike that, it also holds for
    long addenda and for contact ratios below 1 or above 2.

    KISSsoft's report on the NREL 5 MW gearbox's third stage:

    >>> from transopt.standards._examples import nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> round(float(loss_factor(ex.pair)), 3)
    0.106
    """
    length = positive(p.eps_alpha)
    fewest, extra = np.divmod(length, 1)

    def sliding_up_to(position: Real) -> Real:
        from_pitch_point = np.minimum(position, length) - p.gears[1].eps_addendum
        return from_pitch_point * np.abs(from_pitch_point)

    total: Real = 0.0
    for pitch in range(MOST_PAIRS_IN_CONTACT):
        start, change, end = sliding_up_to(pitch), sliding_up_to(pitch + extra), sliding_up_to(pitch + 1)
        total = total + (change - start) / (fewest + 1) + (end - change) / np.maximum(fewest, 1)
    factor: Real = np.pi * (1 / p.gears[0].z + 1 / p.gears[1].z) / np.cos(p.section.beta_b) * total
    return factor


def mesh_loss(prepared: Prepared, rating: Rating, setup: Setup, oil: Oil) -> MeshLoss:
    """The loss in kW and the efficiency in percent at nominal power, with the friction of ISO/TS 6336-21.

    KISSsoft's report on the NREL 5 MW gearbox's third stage has 15.635 kW:

    >>> from transopt.standards._examples import VG_220, nrel_stage_3
    >>> ex = nrel_stage_3()
    >>> loss = mesh_loss(ex.prepared, ex.rating, ex.setup, VG_220)
    >>> bool(np.isclose(loss.power_loss_kW, 15.635, rtol=0.005))
    True
    """
    mu = integral_friction(prepared.pair, rating, oil, mean_roughness(setup))
    H_V = loss_factor(prepared.pair)
    power_kW = rating.mesh.Ft * rating.mesh.v / 1000
    return MeshLoss(mu, H_V, mu * H_V * power_kW, 100 * (1 - mu * H_V))
