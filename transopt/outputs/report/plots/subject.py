"""What a step's plot of one pair is drawn from."""

from functools import cached_property

import numpy as np

from transopt.frozen import frozen
from transopt.outputs.placed_gears import tooth_form
from transopt.results.exploration import Candidates, Trial
from transopt.results.records import Decision, Design, GearPair
from transopt.standards import iso21771, rack_cut
from transopt.standards.arrays import Array
from transopt.standards.shaper_cut import Shaper


@frozen
class Round:
    decision: Decision
    objective: str
    trials: tuple[Trial, ...]


@frozen
class Subject:
    design: Design
    pair: GearPair
    round: Round | None
    candidates: Candidates | None

    @cached_property
    def geometry(self) -> iso21771.Pair:
        driver, driven = self.pair.gears
        first, second = tooth_form(self.pair, driver), tooth_form(self.pair, driven)
        return iso21771.pair(
            first.section,
            (driver.teeth, driven.teeth),
            driver.profile_shift,
            self.pair.center_distance,
            (first.rack, second.rack),
            tip_diameters=(driver.tip_diameter, driven.tip_diameter),
            tip_chamfers=(driver.tip_chamfer, driven.tip_chamfer),
            x2=driven.profile_shift,
            form_diameter=rack_cut.form_diameter,
            shaper=Shaper(driven.cutter.teeth, driven.cutter.shift) if driven.cutter else None,
        )

    def columns(self, *held: str) -> dict[str, Array]:
        """The candidates that share these variables with the pair. Empty if there are none."""
        if self.candidates is None:
            return {}
        columns = {name: np.array(values) for name, values in self.candidates}
        keep = np.ones(len(self.candidates.mass), dtype=bool)
        for name in held:
            keep &= np.isclose(columns[name], getattr(self.pair, name), rtol=0, atol=1e-4)
        return {name: values[keep] for name, values in columns.items()} if keep.any() else {}
