"""A short tip relief that lets the teeth enter the mesh under the load that does the most damage."""

import math
from collections.abc import Sequence

from transopt.analysis.gears.pair import RatedPair
from transopt.frozen import frozen
from transopt.standards.arrays import Both

_LEAST_TOLERANCE = 4  # µm, from limit to limit
_LEAST_LENGTH = 0.1  # base pitches


@frozen
class TipRelief:
    limits: Both[float]  # µm
    start_diameter: float


def _roll_length(pair: RatedPair) -> float:
    """Half the stretch in which one more pair of teeth shares the load, so that no pair is relieved while alone."""
    geometry = pair.cut.pair
    base_pitch = math.pi * float(geometry.gears[0].db / geometry.gears[0].z)
    return base_pitch * max(float(geometry.eps_alpha) % 1 / 2, _LEAST_LENGTH)


def tip_relief(uses: Sequence[tuple[RatedPair, int]]) -> TipRelief | None:
    """For a gear in all its meshes, with its place in each. Its upper limit is the least of their deflections.

    None where the config states a relief, or where the teeth deflect too little for one to be ground.
    """
    deflections = [pair.mesh.face_load.governing_deflection for pair, _ in uses if pair.mesh.face_load]
    is_stated = any(own.tip_relief or own.root_relief for pair, _ in uses for own in pair.mesh.setup.gears)
    upper = math.floor(min(deflections, default=0.0))
    if is_stated or upper <= _LEAST_TOLERANCE:
        return None
    pair, i = uses[0]
    gear = pair.cut.pair.gears[i]
    base, to_the_root = abs(float(gear.db)) / 2, 1 if gear.cutter else -1
    tip = abs(float(gear.da)) / 2 + to_the_root * pair.mesh.gears[i].tip_chamfer
    start = math.sqrt(max(tip**2 - base**2, 0.0)) + to_the_root * min(_roll_length(each) for each, _ in uses)
    return TipRelief((upper - max(_LEAST_TOLERANCE, 2 * round(upper / 6)), upper), 2 * math.hypot(base, start))
