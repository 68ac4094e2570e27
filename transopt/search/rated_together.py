"""Rates one mesh's pairs of a whole round in one call, which takes hardly longer than rating one of them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from transopt.analysis.gears.pair import RatedPair, rate_pair
from transopt.analysis.gears.strength import IN_A_GUARD_BAND
from transopt.model.choice import PairChoice
from transopt.model.mesh import Mesh
from transopt.search.candidates import listing
from transopt.search.candidates.packed import Packed
from transopt.search.candidates.set_listing import center_limits
from transopt.standards import iso286

AtItsDistance = tuple[PairChoice, iso286.Limits]

_FEWEST = 4


def rated_together(mesh: Mesh, chosen: Iterable[AtItsDistance]) -> dict[AtItsDistance, RatedPair]:
    """What `rate_choice` gives for each, but for the ratings of single bins. All have one center distance class.

    Left out are those that an array would not rate alike: with allowances of their own, undercut, or in a guard band.
    """
    own = [(pair, center) for pair, center in dict.fromkeys(chosen) if not (pair.allowance or pair.series)]
    if len(own) < _FEWEST:
        return {}
    widths, grades, sizes = np.array([(pair.face_width, pair.quality, center.size) for pair, center in own]).T
    toothings = listing.stacked([pair.toothing for pair, _ in own])
    rated = rate_pair(mesh, toothings, center_limits(sizes, own[0][1].designation), widths, grades)
    if any(margin.name.endswith(IN_A_GUARD_BAND) for margin in rated.margins):
        return {}
    packed = Packed.of((rated.cut, replace(rated.strength, bins=(), margins=[]), rated.margins, rated.mass))
    driver, driven = rated.cut.pair.gears
    is_plain = rated.cut.prepared.can_be_rated & (driver.x >= driver.x_min) & (driven.x >= driven.x_min)
    found = {}
    for row in np.flatnonzero(is_plain).tolist():
        (pair, center), (teeth, strength, margins, mass) = own[row], packed.take(row)
        strength = replace(strength, margins=margins[: len(rated.strength.margins)])
        found[own[row]] = RatedPair(
            mesh, pair.toothing, center, pair.face_width, pair.quality, teeth, strength, margins, mass
        )
    return found
