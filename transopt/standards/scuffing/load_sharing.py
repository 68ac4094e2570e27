"""XGamma: the share of the load on one pair of teeth. Positions are in base pitches from the start of contact."""

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Both, Real, mean, positive

# Up to the first overlap ratio a mesh shares load like a spur one, from the second like a wide helical one.
NARROW, WIDE = 0.8, 1.2


@frozen
class Sharing:
    """How the pairs of teeth in contact share the load along the path, by ISO/TS 6336-20."""

    length: Real  # of the path, which is the transverse contact ratio
    eps_beta: Real
    grade: Real
    buttress: Real  # length at each end over which oblique contact lines concentrate the load
    relieved: Both[Real]  # at the start and at the end: 0 without relief, 1 with the optimal one

    @property
    def end_zone(self) -> Real:
        """The length at each end in which one more pair is in contact, and over which a relief unloads the tip.

        Above a contact ratio of 2 it is the zone of three pairs, so just above 2 a relief unloads next to nothing.
        """
        return np.maximum(self.length - np.where(self.length > 2, 2, 1), 0)

    @property
    def corners(self) -> list[Real]:
        """Every position where the share has a discontinuity or a kink."""
        double = self.end_zone
        from_start = [np.minimum(position, self.length / 2) for position in (0.0, self.buttress, double / 2, double)]
        return [*from_start, *(self.length - position for position in from_start)]

    def at(self, position: Real) -> Real:
        """The load sharing factor XGamma, from 0 to 1, at a position in base pitches."""
        early = position < self.length / 2
        from_end = np.minimum(position, self.length - position)
        here, there = np.where(early, *self.relieved), np.where(early, self.relieved[1], self.relieved[0])
        into_double = from_end / positive(self.end_zone)
        buttressed = np.maximum(1 - from_end / positive(self.buttress), 0)

        # Load that a relieved tip sheds goes to the pair a pitch away, in the inner half of the other double zone.
        plain = (np.maximum(self.grade, 7) - 3) / 12 + into_double / 3
        double = plain + np.where(into_double < 0.5, here, there) * (into_double - plain)
        narrow = np.where(into_double < 1, double, 1) * (1 + 0.3 * np.minimum(self.eps_beta, NARROW) * buttressed)

        level = (1 + mean(self.relieved) * np.maximum(self.length - 1, 0) / (self.length + 1)) / self.length
        wide = level * ((1 - here) * (1 + 0.3 * buttressed) + here * np.minimum(2 * into_double, 1))

        width = np.clip((self.eps_beta - NARROW) / (WIDE - NARROW), 0, 1)
        share: Real = np.clip(narrow + width * (wide - narrow), 0, 1)
        return share
