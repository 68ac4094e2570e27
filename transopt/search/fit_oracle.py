"""Remembers which gear sizes the housing holds at one set of center distances."""

from operator import le

from transopt.analysis.placement.frame import Frame
from transopt.analysis.placement.two_axes import ROUGH, Placement

Radii = tuple[float, ...]

_PRECISION = 0.02  # mm; only the search's speed depends on it


class FitOracle:
    """Smaller gears fit wherever larger ones do, so each answer settles many questions."""

    def __init__(self, frame: Frame, clearance: float) -> None:
        self.frame, self._clearance = frame, clearance
        self._fitting: list[tuple[Radii, Placement]] = []
        self._too_large: list[Radii] = []
        self._nearest: dict[Radii, Placement] = {}

    def _known_too_large(self, radii: Radii) -> Radii | None:
        return next((known for known in self._too_large if all(map(le, known, radii))), None)

    def placement(self, radii: Radii) -> Placement | None:
        for known, placement in self._fitting:
            if all(map(le, radii, known)):
                return placement if radii == known else self.frame.measure(placement.centers, radii)
        found = None if self._known_too_large(radii) else self.frame.place(radii, self._clearance)
        if found:
            self._fitting.append((radii, found))
        return found

    def nearest(self, radii: Radii) -> Placement:
        """A placement that fits, or else one that shows roughly by how much none does."""
        if radii not in self._nearest:
            self._nearest[radii] = self.placement(radii) or self.frame.roomiest(radii, ROUGH)
        return self._nearest[radii]

    def too_large_below(self, radii: Radii) -> Radii:
        """For radii that do not fit: smaller ones that still do not. Whatever fits is below one of them."""
        if known := self._known_too_large(radii):
            return known
        for axis in reversed(range(len(radii))):
            without = (*radii[:axis], 0.0, *radii[axis + 1 :])
            if not self.frame.place(without, self._clearance):
                radii = without

        def shrunk(by: float) -> Radii:
            return tuple(max(radius - by, 0.0) for radius in radii)

        fails, fits = 0.0, max(radii) + _PRECISION
        while fits - fails > _PRECISION:
            middle = (fails + fits) / 2
            fails, fits = (fails, middle) if self.frame.place(shrunk(middle), self._clearance) else (middle, fits)
        self._too_large.append(shrunk(fails))
        return shrunk(fails)
