"""The loads that a shaft or a mesh carries, and for how long."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from transopt.frozen import frozen
from transopt.standards.arrays import Real
from transopt.standards.iso6336.inputs import Load


def greatest_load(loads: Iterable[Load]) -> Load:
    """That of the greatest torque. Among equals, the one that is spread worst across the face."""
    return max(loads, key=lambda load: (float(f"{load.torque * load.KA:.10g}"), float(load.KHbeta or 0.0)))


@frozen
class Bins:
    """The bins of a spectrum that work the teeth in one way."""

    loads: tuple[Load, ...]
    coasts: bool = False  # the second gear drives the first
    flank: int = 1  # which of the first gear's two flanks they load: 1 or -1


@frozen
class Duty:
    """What the driver carries: `load` alone, or the bins of a spectrum, of which `load` has the greatest torque."""

    load: Load
    spectrum: tuple[Bins, ...] = ()
    flank: int = 1  # that `load` is on, where it is alone
    idle_hours: float = 0.0
    greatest_speed: float = 0.0  # of a spectrum, its bins without torque included
    peak_torque: Real | None = None
    peak_face_load: float | None = None  # by annex E
    unused_factor: float = 1.0  # an application factor that the spectrum replaces

    @property
    def as_spectrum(self) -> tuple[Bins, ...]:
        """The spectrum, or the one load as its only bin."""
        return self.spectrum or (Bins((self.load,), flank=self.flank),)

    @property
    def bins(self) -> tuple[Load, ...]:
        return tuple(load for bins in self.spectrum for load in bins.loads)

    @property
    def coast(self) -> tuple[Load, ...]:
        return tuple(load for bins in self.spectrum if bins.coasts for load in bins.loads)

    @property
    def hours(self) -> float:
        return self.idle_hours + sum(float(load.hours) for load in self.bins or (self.load,))

    def with_face_loads(self, factors: Iterator[float]) -> "Duty":
        """Takes a KHbeta for each of its loads in turn, and then one for its peak."""
        spectrum = tuple(
            replace(bins, loads=tuple(replace(load, KHbeta=next(factors)) for load in bins.loads))
            for bins in self.as_spectrum
        )
        loads = (load for bins in spectrum for load in bins.loads)
        return replace(
            self,
            load=greatest_load(loads),
            spectrum=spectrum if self.spectrum else (),
            peak_face_load=next(factors) if self.peak_torque else None,
        )

    def scaled(self, *, torque: Real = 1.0, speed: Real = 1.0, hours: Real = 1.0, face_load: Real = 1.0) -> "Duty":
        """The duty with every torque, speed and time multiplied, and every running KHbeta by annex E."""

        def scale(load: Load) -> Load:
            across = None if load.KHbeta is None else np.maximum(load.KHbeta * face_load, 1.0)
            return replace(
                load, torque=load.torque * torque, speed=load.speed * speed, hours=load.hours * hours, KHbeta=across
            )

        return replace(
            self,
            load=scale(self.load),
            spectrum=tuple(replace(bins, loads=tuple(map(scale, bins.loads))) for bins in self.spectrum),
            peak_torque=None if self.peak_torque is None else self.peak_torque * torque,
        )
