"""A reducer's volume, mass and losses, and its limits on them."""

import math
from collections.abc import Sequence

from transopt.analysis.gears.losses import efficiency
from transopt.analysis.gears.pair import RatedPair, blank_volume
from transopt.analysis.margins import Margin
from transopt.analysis.shafts.shaft_set import ShaftSet
from transopt.analysis.shafts.stepped.shaft_set import SteppedSet
from transopt.config.schema.reducer_tables import ReducerTable
from transopt.frozen import frozen
from transopt.model.gearbox import Shell
from transopt.standards.iso6336.inputs import KW_PER_NM_RPM


@frozen
class ReducerTotals:
    shell: Shell
    volumes: dict[str, float]  # of gears, shafts and shell, in mm3
    mass: float
    losses: dict[str, float]  # of meshes, bearings and seals, in kW
    efficiency: float
    input_to_output: float
    margins: list[Margin]

    @property
    def volume(self) -> float:
        return sum(self.volumes.values())


def _losses(pairs: Sequence[RatedPair], shafts: ShaftSet | SteppedSet) -> tuple[dict[str, float], float]:
    """At the greatest running torque; and the input power there."""
    input_cases = shafts.forces.cases
    case = next(i for i, each in enumerate(input_cases) if each.load is each.speed.duty.load)
    power = float(input_cases[case].load.torque * input_cases[case].load.speed) * KW_PER_NM_RPM
    bearings, seals = (
        sum(column) / 1000 for column in zip(*(each.losses(case) for each in shafts.designs.values()), strict=True)
    )
    meshes = power * sum(1 - efficiency(pair.mesh, pair.cells, pair.strength.rating) for pair in pairs)
    return {"meshes": meshes, "bearings": bearings, "seals": seals}, power


def reducer_totals(
    spec: ReducerTable, pairs: Sequence[RatedPair], shafts: ShaftSet | SteppedSet, shell: Shell
) -> ReducerTotals:
    gears = [(blank_volume(pair, i), pair.mesh.setup.materials[i].density) for pair in pairs for i in (0, 1)]
    designs = shafts.designs
    volumes = {
        "gears": sum(volume for volume, _ in gears),
        "shafts": sum(each.volume for each in designs.values()),
        "shell": shell.volume,
    }
    mass = (sum(map(math.prod, gears)) + shell.volume * spec.shell_density) * 1e-9 + sum(
        each.mass for each in designs.values()
    )
    losses, power = _losses(pairs, shafts)
    speed = shafts.forces.cases[0].speed
    lost = sum(losses.values()) / power
    offset = abs(shafts.centers[speed.input] - shafts.centers[speed.output])
    intermediate = max(
        each.end - each.start for name, each in designs.items() if name not in (speed.input, speed.output)
    )
    greatest = {
        "shell length": (shell.length, spec.max_length, "mm"),
        "shell width": (shell.width, spec.max_width, "mm"),
        "shell height": (shell.height, spec.max_height, "mm"),
        "intermediate shaft length": (intermediate, spec.max_shaft_length, "mm"),
        "volume": (sum(volumes.values()) / 1000, spec.max_volume and spec.max_volume / 1000, "cm3"),
        "power loss": (100 * lost, spec.max_power_loss and 100 * spec.max_power_loss, "%"),
    }
    margins = [
        Margin(name, value, "at most", limit, unit)
        for name, (value, limit, unit) in greatest.items()
        if limit is not None
    ]
    if spec.input_to_output:
        margins.append(Margin("least distance from input to output", offset, "at least", spec.input_to_output[0], "mm"))
        margins.append(
            Margin("greatest distance from input to output", offset, "at most", spec.input_to_output[1], "mm")
        )
    return ReducerTotals(shell, volumes, mass, losses, 1 - lost, offset, margins)
