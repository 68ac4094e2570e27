"""Shear, moment, torque and deflection along a sized shaft."""

import numpy as np

from transopt.analysis.shafts.beam import bend
from transopt.analysis.shafts.result import ShaftDesign
from transopt.analysis.shafts.statics import BESIDE
from transopt.frozen import frozen
from transopt.standards.arrays import Array

MAX_CASES = 12
_EVEN_POINTS = 17


@frozen(eq=False)
class Diagrams:
    """Arrays are (points, cases), with x + iy for the two planes. A point where a value jumps is there twice."""

    z: Array
    shear: Array
    moment: Array  # N mm
    torque: Array
    deflection: Array


def diagrams(design: ShaftDesign) -> Diagrams:
    trial = design.trial
    (nodes,), (sizes,) = trial.elements
    fine = np.unique(np.round([*nodes, *np.linspace(nodes[0], nodes[-1], _EVEN_POINTS)], 9))
    element = np.searchsorted(nodes[1:-1], (fine[1:] + fine[:-1]) / 2)
    deflection, slope = bend(trial.beam, fine[None], sizes[element][None], trial.shafting.shafts.elastic_modulus)

    jumps = np.round([nodes[0], *trial.loads.z, nodes[-1]], 9)
    smooth = np.setdiff1d([design.start, *fine, design.end], jumps)
    beside = np.concatenate((smooth, jumps - BESIDE, jumps + BESIDE))
    order = np.argsort(beside)
    z, beside = np.concatenate((smooth, jumps, jumps))[order], beside[order]
    # Beyond its supports the shaft is straight.
    node = np.minimum(np.searchsorted(fine, z), len(fine) - 1)
    line = deflection[0, node] + slope[0, node] * (z - fine[node])[:, None]
    torque = trial.loads.torque_in(beside, beside)
    return Diagrams(z, trial.beam.shear(beside[None])[0], trial.beam.moment(beside[None])[0], torque, line)


def governing_cases(design: ShaftDesign) -> list[int]:
    """Those that govern fatigue, yield, each bearing and each gear, then those with the greatest moments."""
    notches, force = design.trial.notches, np.abs(design.trial.loads.force)
    governing = [
        notches.fatigue_safety[0].min(axis=0).argmin(),
        notches.yield_safety[0].min(axis=0).argmin(),
        *design.rating.radial[:, 0].argmax(axis=1),
        *force[force.any(axis=1)].argmax(axis=1),
        *np.argsort(-notches.moment[0].max(axis=0), kind="stable"),
    ]
    return sorted(list(dict.fromkeys(map(int, governing)))[:MAX_CASES])
