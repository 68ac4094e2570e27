"""A pair at one face width, grade and load: what every load factor starts from."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards import iso1328
from transopt.standards.arrays import Both, Real, both, maximum
from transopt.standards.iso6336.inputs import Load, Setup
from transopt.standards.iso21771 import Pair, mesh_forces, overlap_ratio


@frozen
class Mesh:
    """A loaded pair's widths in mm, forces in N, load per width w in N/mm, speeds in m/s and tolerances in µm."""

    b: Real  # in contact; both helices of a double helical gear
    b_own: Both[Real]
    grade: Real  # the coarser gear's
    eps_beta: Real
    eps_gamma: Real
    Ft: Real
    Fr: Real
    Fa: Real
    w: Real
    v: Real
    vw: Real
    NL: Both[Real]
    fpt: Both[Real]
    ffalpha: Both[Real]
    fHbeta: Both[Real]
    fpb: Real
    fHbeta5: Real


def mesh(p: Pair, setup: Setup, b: Real, grades: Both[Real], load: Load) -> Mesh:
    """The forces in N, speeds in m/s and load cycles of ISO 6336-1, and the tolerances of ISO 1328-1 in µm.

    `b` is the face width in contact, in mm.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = mesh(ex.pair, ex.setup, 100.0, (5, 5), Load(torque=9000, speed=360, hours=50_000))
    >>> print(f"{found.Ft:.0f} {found.v:.4f} {found.fpb:.4f}")
    127352 2.6642 8.4179
    """
    s, edition = p.section, setup.tolerance_edition
    z = both(lambda i: np.abs(p.gears[i].z))
    d = both(lambda i: np.abs(p.gears[i].d))
    b_own = both(lambda i: b + setup.gears[i].extra_width)
    forces = mesh_forces(s, d[0], load.torque)
    v = np.pi / 60_000 * load.speed * d[0]
    eps_beta = overlap_ratio(s, b / setup.helices)

    def tolerance(symbol: str, at_grade_5: Both[Real]) -> Both[Real]:
        return setup.given.gears(symbol, both(lambda i: iso1328.at_grade(at_grade_5[i], grades[i])))

    helix_slope = both(lambda i: iso1328.helix_slope_at_grade_5(edition, d[i], b_own[i] / setup.helices))
    fpt = tolerance("fpt", both(lambda i: iso1328.pitch_at_grade_5(edition, s.mn, d[i])))
    return Mesh(
        b=b,
        b_own=b_own,
        grade=maximum(*grades),
        eps_beta=eps_beta,
        eps_gamma=p.eps_alpha + eps_beta,
        Ft=forces.Ft,
        Fr=forces.Fr,
        Fa=0.0 if setup.double_helical else forces.Fa,
        w=forces.Ft * (load.KA * setup.Kgamma) / b,
        v=v,
        vw=v * p.gears[0].dw / d[0],
        NL=both(lambda i: 60 * load.speed * load.hours * setup.gears[i].contacts_per_turn * z[0] / z[i]),
        fpt=fpt,
        ffalpha=tolerance("ffalpha", both(lambda i: iso1328.profile_form_at_grade_5(edition, s.mn, d[i]))),
        fHbeta=tolerance("fHbeta", helix_slope),
        fpb=maximum(*fpt) * s.cos_alpha_t,
        fHbeta5=iso1328.at_grade(maximum(*helix_slope), 5),
    )
