"""The order of work: stiffness, KV, KHbeta, KHalpha, stresses, strengths. Each K sees the load of those before it."""

from dataclasses import replace

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Flag, Real, both, positive
from transopt.standards.iso6336 import distribution, pitting, root
from transopt.standards.iso6336.dynamic import Dynamic, dynamic
from transopt.standards.iso6336.inputs import Load, Setup
from transopt.standards.iso6336.mesh import Mesh, mesh
from transopt.standards.iso6336.root_form import RootForm, root_form
from transopt.standards.iso6336.stiffness import Body, Stiffness, body, rim_thickness, stiffness
from transopt.standards.iso21771 import Pair, root_diameter


@frozen
class Prepared:
    """All that is the same at every face width, grade and load."""

    pair: Pair
    body: Body
    flanks: pitting.Flanks
    forms: Both[RootForm]

    @property
    def can_be_rated(self) -> Flag:
        """Whether the gears mesh and both have a critical root section."""
        return self.pair.meshes & self.forms[0].exists & self.forms[1].exists


@frozen
class Rating:
    """A pair's ISO 6336 rating under one load, from the forces to the safeties SH and SF."""

    mesh: Mesh
    stiffness: Stiffness
    dynamic: Dynamic
    face: distribution.Face
    transverse: distribution.Transverse
    contact: pitting.ContactStress
    flank_strengths: Both[pitting.FlankStrength]
    bending: root.RootStress
    root_strengths: Both[root.RootStrength]
    SH: Both[Real]
    SF: Both[Real]


def _with_rim(p: Pair, setup: Setup, thinnest_shift: Real) -> Pair:
    """The pair with its ring's outer diameter, which may follow from the deepest root."""
    ring, blank = p.gears[1], setup.gears[1].ring
    if blank is None:
        return p
    d_rim = blank.rim_diameter(p.section.mn, -root_diameter(p.section, ring.z, thinnest_shift, ring.rack))
    return replace(p, gears=(p.gears[0], replace(ring, d_rim=d_rim)))


def prepare(p: Pair, setup: Setup, thinnest_shifts: Both[Real]) -> Prepared:
    """Works out all of ISO 6336 that depends on the teeth alone.

    The 2019 edition takes the root form at the generating shift of the thinnest tooth, and 2006 at the nominal one.
    """
    p = _with_rim(p, setup, thinnest_shifts[1])
    x = thinnest_shifts if setup.edition == 2019 else both(lambda i: p.gears[i].x)
    rims = both(lambda i: rim_thickness(p, setup, i, thinnest_shifts[i]))
    forms = both(lambda i: root_form(p, setup, i, x[i], rims[i]))
    return Prepared(p, body(p, setup, rims), pitting.flanks(p, setup), forms)


def rate(prepared: Prepared, setup: Setup, b: Real, grades: Both[Real], load: Load) -> Rating:
    """The stresses in MPa and the safeties SH and SF by ISO 6336, at a face width of `b` mm.

    ISO/TR 6336-30:2022, example 1:

    >>> from transopt.standards._examples import iso_example_1
    >>> ex = iso_example_1()
    >>> found = rate(ex.prepared, ex.setup, 100.0, (5, 5), Load(torque=9000, speed=360, hours=50_000))
    >>> [round(float(safety), 2) for safety in (*found.SH, *found.SF)]
    [1.03, 1.09, 2.09, 2.25]
    """
    p = prepared.pair
    m = mesh(p, setup, b, grades, load)
    c = stiffness(prepared.body, positive(p.eps_alpha), m.w, setup.given)
    vibration = dynamic(p, setup, m, c, prepared.body.m_red, load.speed)
    face = distribution.face(p, setup, m, c, vibration.KV, load.KHbeta)
    Zeps = setup.given.pair("Zeps", pitting.contact_ratio_factor(p.eps_alpha, m.eps_beta))
    across = distribution.transverse(p, setup, m, c, face, Zeps)
    contact = pitting.contact_stress(p, setup, m, prepared.flanks, Zeps, vibration.KV * face.KHbeta * across.KHalpha)
    bending = root.root_stress(p, setup, m, prepared.forms, vibration.KV * face.KFbeta * across.KFalpha)
    flanks = both(lambda i: pitting.flank_strength(p, setup, m, prepared.flanks, i, m.NL[i]))
    roots = both(lambda i: root.root_strength(p, setup, prepared.forms[i], i, m.NL[i]))
    SH = both(lambda i: flanks[i].sigmaHG / contact.sigmaH[i])
    SF = both(lambda i: roots[i].sigmaFG / bending.sigmaF[i])
    return Rating(m, c, vibration, face, across, contact, flanks, bending, roots, SH, SF)
