"""Rates by the mesh's standard.

Under AGMA 2001 the stresses and safeties are AGMA's. Forces, scuffing and losses still rest on the ISO 6336 rating.
"""

from dataclasses import replace

import numpy as np

from transopt.frozen import frozen
from transopt.model.mesh import Mesh
from transopt.standards import agma2001
from transopt.standards.agma2001.load_factors import distribution
from transopt.standards.arrays import Both, Flag, Real, both
from transopt.standards.iso6336 import rating as iso
from transopt.standards.iso6336 import spectrum
from transopt.standards.iso6336.inputs import Load
from transopt.standards.iso6336.rating import Prepared, Rating
from transopt.standards.iso21771 import Pair


@frozen
class PreparedForAgma(Prepared):
    agma: agma2001.AgmaPrepared

    @property
    def can_be_rated(self) -> Flag:
        return super().can_be_rated & self.agma.can_be_rated


@frozen
class RatedByAgma(Rating):
    agma: agma2001.AgmaRating


@frozen
class Cells:
    """Pairs, each at a face width and grade."""

    prepared: Prepared
    face_width: Real
    quality: Real


def prepare(mesh: Mesh, pair: Pair, thinnest_shifts: Both[Real]) -> Prepared:
    prepared = iso.prepare(pair, mesh.setup, thinnest_shifts)
    if mesh.agma is None:
        return prepared
    return PreparedForAgma(**vars(prepared), agma=agma2001.prepare(pair, mesh.agma, thinnest_shifts))


def agma_part(prepared: Prepared) -> agma2001.AgmaPrepared:
    assert isinstance(prepared, PreparedForAgma)
    return prepared.agma


def _with_least_km(agma: agma2001.AgmaSetup, cells: Cells, on_shafts: Real) -> agma2001.AgmaSetup:
    """Km is the greater of the empirical one and of what the shafts give."""
    empirical = distribution(agma, cells.face_width, agma_part(cells.prepared).contact.dw1).Km
    return replace(
        agma, given=replace(agma.given, of_pair={"Km": np.maximum(empirical, on_shafts), **agma.given.of_pair})
    )


def rating_at(mesh: Mesh, cells: Cells, load: Load) -> Rating:
    grades = both(lambda i: mesh.gears[i].grade_or(cells.quality))
    rating = iso.rate(cells.prepared, mesh.setup, cells.face_width, grades, load)
    if mesh.agma is None:
        return rating
    setup = mesh.agma
    if load.KHbeta is not None or mesh.setup.gap_over_error:
        setup = _with_least_km(setup, cells, rating.face.KHbeta)
    agma = agma2001.rate(agma_part(cells.prepared), setup, cells.face_width, np.maximum(*grades), load)
    return RatedByAgma(**vars(replace(rating, SF=agma.SF, SH=agma.SH)), agma=agma)


def root_stress(rating: Rating) -> Both[Real]:
    return rating.agma.sigmaF if isinstance(rating, RatedByAgma) else rating.bending.sigmaF


def contact_stress(rating: Rating) -> Both[Real]:
    return rating.agma.sigmaH if isinstance(rating, RatedByAgma) else rating.contact.sigmaH


def load_factors(rating: Rating) -> tuple[Real, Real, Real]:
    """Dynamic, along the face, and between tooth pairs, for which AGMA has none."""
    if isinstance(rating, RatedByAgma):
        return rating.agma.dynamic.Kv, rating.agma.distribution.Km, 1.0
    return rating.dynamic.KV, rating.face.KHbeta, rating.transverse.KHalpha


def agma_fatigues(
    agma: agma2001.AgmaSetup, prepared: agma2001.AgmaPrepared, bins: agma2001.AgmaRating
) -> Both[Both[spectrum.Fatigue]]:
    return (
        both(lambda i: agma2001.root_fatigue(prepared, agma, bins, i)),
        both(lambda i: agma2001.flank_fatigue(prepared, agma, bins, i)),
    )


def fatigues(mesh: Mesh, prepared: Prepared, bins: Rating) -> Both[Both[spectrum.Fatigue]]:
    """Of roots and of flanks."""
    if mesh.agma and isinstance(bins, RatedByAgma):
        return agma_fatigues(mesh.agma, agma_part(prepared), bins.agma)
    return (
        both(lambda i: spectrum.root_fatigue(prepared, mesh.setup, bins, i)),
        both(lambda i: spectrum.flank_fatigue(prepared, mesh.setup, bins, i)),
    )
