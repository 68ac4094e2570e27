"""Part 6: damage by Palmgren and Miner's rule, and the safety under a load spectrum. Bins lie along the first axis."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import TINY, Array, Both, Real, clip, maximum, where
from transopt.standards.iso6336 import pitting, root
from transopt.standards.iso6336.inputs import Setup
from transopt.standards.iso6336.life import LONGEST_LIFE, LifeCurve, flank_curve, root_curve
from transopt.standards.iso6336.rating import Prepared, Rating

_BROKEN = 1e9  # the damage of a stress above the static strength


@frozen
class Fatigue:
    """The S-N line of one flank or root, set against the stress and the cycles of each load bin.

    Its S-N line is flat at the static strength, and keeps its last slope beyond 1e10 cycles so that small loads count.
    A bin counts at most 1e10 cycles, as a plain rating does.
    """

    cycles: Array
    log_cycles_at: tuple[float, ...]  # the line's corners
    log_reserves: tuple[Array, ...]  # log(strength / stress) at each corner, never rising

    def damage_by_bin(self, safety: Real = 1.0) -> Array:
        """Each bin's cycles over the cycles that it could last, with every stress multiplied by `safety`."""
        log_safety, corners = np.log(maximum(safety, TINY)), self.log_cycles_at
        log_life: Real = corners[0]
        for k, (upper, lower) in enumerate(pairwise(self.log_reserves)):
            along = (upper - log_safety) / maximum(upper - lower, TINY)
            log_life = log_life + clip(along, 0, 100 if k == len(corners) - 2 else 1) * (corners[k + 1] - corners[k])
        return np.where(log_safety > self.log_reserves[0], _BROKEN, self.cycles * np.exp(-log_life))

    def damage(self, safety: Real = 1.0) -> Real:
        """The damage sum of ISO 6336-6, with every stress multiplied by `safety`. At 1 the life is used up."""
        total: Real = self.damage_by_bin(safety).sum(axis=0)
        return total

    def _log_safety_alone(self, cycles: Array) -> Array:
        log_cycles, result = np.log(maximum(cycles, 1)), self.log_reserves[0]
        for (start, end), (upper, lower) in zip(pairwise(self.log_cycles_at), pairwise(self.log_reserves), strict=True):
            most = np.inf if end == self.log_cycles_at[-1] else 1
            result = result + clip((log_cycles - start) / (end - start), 0, most) * (lower - upper)
        return result

    def safety_between(self, halvings: int) -> Both[Real]:
        """Bounds on the factor on all stresses that makes the damage 1.

        It is no more than the worst bin's alone, and no less than if that bin had all the cycles.
        """
        high = self._log_safety_alone(self.cycles).min(axis=0)
        low = self._log_safety_alone(self.cycles.sum(axis=0)).min(axis=0)
        for _ in range(halvings if len(self.cycles) > 1 else 0):
            middle = (low + high) / 2
            holds = self.damage(np.exp(middle)) <= 1
            low, high = where(holds, middle, low), where(holds, high, middle)
        return np.exp(low), np.exp(high)


def fatigue(curve: LifeCurve, strength_at: Callable[[Real], Real], stress: Real, cycles: Real) -> Fatigue:
    """Sets the bins' stresses against an S-N line. `strength_at` gives the strength in MPa at a number of cycles."""
    corners = [cycles_at for cycles_at, _ in curve.points]
    stress, counted = np.broadcast_arrays(stress, cycles)
    at_corners = np.array(corners).reshape(-1, *[1] * stress.ndim)
    reserves = list(np.log(strength_at(at_corners) * np.ones_like(at_corners) / stress))
    for k in reversed(range(len(reserves) - 1)):
        reserves[k] = maximum(reserves[k], reserves[k + 1])
    return Fatigue(np.minimum(counted, LONGEST_LIFE), tuple(map(math.log, corners)), tuple(reserves))


def flank_fatigue(prepared: Prepared, setup: Setup, bins: Rating, i: int) -> Fatigue:
    """Sets the contact stresses of gear `i` in each load bin against its S-N line of ISO 6336-2."""

    def strength(cycles: Real) -> Real:
        return pitting.flank_strength(prepared.pair, setup, bins.mesh, prepared.flanks, i, cycles).sigmaHG

    return fatigue(
        flank_curve(setup.materials[i], setup.some_pitting), strength, bins.contact.sigmaH[i], bins.mesh.NL[i]
    )


def root_fatigue(prepared: Prepared, setup: Setup, bins: Rating, i: int) -> Fatigue:
    """Sets the root stresses of gear `i` in each load bin against its S-N line of ISO 6336-3."""

    def strength(cycles: Real) -> Real:
        return root.root_strength(prepared.pair, setup, prepared.forms[i], i, cycles).sigmaFG

    return fatigue(root_curve(setup.materials[i]), strength, bins.bending.sigmaF[i], bins.mesh.NL[i])


def equivalent_cycles(torques: Sequence[float], cycles: Sequence[float], exponent: float) -> list[float]:
    """The cycles at each torque that do the damage of it and of all before it. The torques must fall.

    ISO 6336-6:2019, table A.2, in kN m:

    >>> [round(each) for each in equivalent_cycles([1400, 1250], [36_000, 454_500], exponent=6.6112)]
    [36000, 530654]
    """
    totals = [cycles[0]]
    for (before, torque), own in zip(pairwise(torques), cycles[1:], strict=True):
        totals.append(own + totals[-1] * (before / torque) ** exponent)
    return totals


def equivalent_torque(torques: Sequence[float], cycles: Sequence[float], exponent: float, knee: float) -> float:
    """The torque that does the spectrum's damage in the knee's cycles. Over the nominal torque it gives KA.

    A spectrum too short to reach the knee gives its least torque.

    ISO 6336-6:2019, table A.2, in kN m:

    >>> round(equivalent_torque([1400, 1250, 1150, 1025], [36_000, 454_500, 40.5e6, 586.8e6], 6.6112, knee=5e7))
    1141
    """
    totals = equivalent_cycles(torques, cycles, exponent)
    return math.exp(np.interp(math.log(knee), np.log(totals), np.log(torques)))
