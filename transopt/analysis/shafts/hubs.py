"""How each part is held on a shaft of one diameter: loose, keyed, or cut on the shaft."""

import math
from collections.abc import Sequence

from transopt.analysis.margins import ROUNDING, Margin
from transopt.analysis.shafts.problem import Mounted, ShaftProblem
from transopt.analysis.shafts.statics import Loads
from transopt.config.build.shafting import Shafting
from transopt.frozen import frozen
from transopt.standards import din6885
from transopt.standards.arrays import Both

# Keeps the stresses finite where a hub is shorter than the key's two round ends.
_LEAST_CARRYING = 0.1
# In shaft diameters: a hub's outside, the least where room is short, and the root from which a gear is a wheel.
_HUB_DIAMETER, _LEAST_HUB_DIAMETER, _WHEEL_ROOT = 1.6, 1.4, 2.5
_THINNEST_SPACER = 1.0
_RUNNING_GAP = 2.0  # from a hub to the teeth that mesh beside it


@frozen
class Key:
    diameter: float
    section: din6885.Section
    length: float
    count: int
    pressure: float
    shear: float
    holds: bool

    @property
    def designation(self) -> str:
        return f"DIN 6885 A {self.section.b:g} x {self.section.h:g} x {self.length:g}"

    @property
    def volume(self) -> float:
        """Of one, with its round ends."""
        width = self.section.b
        return (width * self.length - (1 - math.pi / 4) * min(width, self.length) ** 2) * self.section.h


@frozen
class Hub:
    part: Mounted
    key: Key | None = None
    cut: bool = False
    reach: tuple[float, float] = (0.0, 0.0)  # beyond the part's first and second face
    outer_diameter: float = 0.0  # of what reaches out

    @property
    def start(self) -> float:
        return self.part.start - self.reach[0]

    @property
    def end(self) -> float:
        return self.part.end + self.reach[1]

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def core(self, diameter: float) -> float:
        """The shaft's diameter under this part."""
        return max(diameter, self.part.root_diameter) if self.cut else diameter


def choose_key(diameter: float, available: float, torque: float, shafting: Shafting) -> Key:
    """The shortest single key that holds, else the shortest two, else the longest two that fit in `available`."""
    section = din6885.section(diameter)
    fitting = [length for length in section.lengths if length <= available + ROUNDING]
    most_pressure, most_shear = shafting.allowable_key_pressure, shafting.allowable_key_shear
    for count in (1, 2):
        for length in fitting or [available]:
            carrying = max(din6885.carrying_length(diameter, section.b, length, count), _LEAST_CARRYING)
            pressure = din6885.pressure(torque, diameter, section.h - section.t1, carrying)
            shear = din6885.shear(torque, diameter, section.b, carrying)
            if pressure <= most_pressure and shear <= most_shear:
                return Key(diameter, section, length, count, pressure, shear, bool(fitting))
    return Key(diameter, section, length, count, pressure, shear, False)


def _between_cut_gears(hubs: Sequence[Hub]) -> range:
    cut = [i for i, hub in enumerate(hubs) if hub.cut]
    return range(cut[0], cut[-1]) if cut else range(0)


def _reach(needed: float, before: float, after: float) -> tuple[float, float]:
    """To one side if that is enough, and by choice to the first, which no later gear can use."""
    first = 0.0 if before + ROUNDING < needed <= after + ROUNDING else min(needed, before)

    def filled(length: float, available: float) -> float:
        return 0.0 if length <= ROUNDING else available if available - length < _THINNEST_SPACER else length

    return filled(first, before), filled(needed - first, after)


def _off_the_teeth(free: Both[float], part: Mounted, outer: float, parts: Sequence[Mounted]) -> Both[float]:
    """A hub that stands above a neighbour's roots would rub the ends of the teeth that mesh with it."""
    start, end = free
    for other in (each for each in parts if each.kind == "gear" and each is not part and each.root_diameter < outer):
        if other.start < part.start:
            start = max(start, other.end + _RUNNING_GAP)
        else:
            end = min(end, other.start - _RUNNING_GAP)
    return min(start, part.start), max(end, part.end)


def least_hub_diameter(diameter: float) -> float:
    """Outside a hub that lengthens a wheel's seat on a shaft of this diameter."""
    return max(_LEAST_HUB_DIAMETER * diameter, diameter + 4 * din6885.section(diameter).t2)


def _keyed(part: Mounted, free: Both[float], diameter: float, loads: Loads, shafting: Shafting) -> Hub:
    """`free` is the stretch of shaft that the part and its hub may take."""
    torque = loads.hub_torque[part.name]
    width = part.end - part.start
    key = choose_key(diameter, width, torque, shafting)
    if key.holds or part.kind != "gear":
        return Hub(part, key)
    # A cutter must pass over the hub.
    available = min(part.greatest_hub_diameter, part.root_diameter - part.tooth_depth / 2)
    outer = min(math.ceil(_HUB_DIAMETER * diameter - ROUNDING), math.floor(available + ROUNDING))
    if outer < least_hub_diameter(diameter) - ROUNDING:
        return Hub(part, key)
    free = _off_the_teeth(free, part, outer, loads.parts)
    key = choose_key(diameter, free[1] - free[0], torque, shafting)
    reach = _reach(max(key.length - width, 0.0), part.start - free[0], free[1] - part.end)
    return Hub(part, key, reach=reach, outer_diameter=outer)


def _must_be_cut(hub: Hub, key: Key) -> bool:
    """A pinion gets no hub: cut on the shaft, it stiffens it and spares it a keyway."""
    part, short = hub.part, any(hub.reach) or not key.holds
    rim = (part.root_diameter - key.diameter) / 2 - key.section.t2
    thin = part.root_diameter > 0 and rim < part.min_rim * part.tooth_depth - ROUNDING
    return thin or (short and part.root_diameter < _WHEEL_ROOT * key.diameter)


def mount(loads: Loads, body: tuple[float, float], diameter: float, shafting: Shafting) -> list[Hub]:
    """`body` is the stretch between the shaft's shoulders."""
    hubs: list[Hub] = []
    for part, end in zip(loads.parts, (*(after.start for after in loads.parts[1:]), body[1]), strict=True):
        free = (hubs[-1].end if hubs else body[0], end)
        hub = Hub(part) if part.loose else _keyed(part, free, diameter, loads, shafting)
        cut = shafting.shafts.cut_on_shaft and part.kind == "gear" and hub.key and _must_be_cut(hub, hub.key)
        hubs.append(Hub(part, cut=True) if cut else hub)
    for i in _between_cut_gears(hubs):
        if hubs[i].key and hubs[i].part.kind == "gear":
            hubs[i] = Hub(hubs[i].part, cut=True)
    return hubs


def hub_margins(problem: ShaftProblem, hubs: Sequence[Hub], end_key: Key | None, shafting: Shafting) -> list[Margin]:
    keys = {problem.place(f"key of {hub.part.name}"): hub.key for hub in hubs if hub.key}
    if end_key:
        keys[problem.place("key of the drive end")] = end_key
    margins = []
    for place, key in keys.items():
        margins.append(Margin("key pressure", key.pressure, "at most", shafting.allowable_key_pressure, "MPa", place))
        margins.append(Margin("key shear", key.shear, "at most", shafting.allowable_key_shear, "MPa", place))
        if key.length < key.section.lengths[0]:
            margins.append(Margin("hub length for a key", key.length, "at least", key.section.lengths[0], "mm", place))
    if trapped := [hubs[i].part.name for i in _between_cut_gears(hubs) if not hubs[i].cut]:
        place = problem.place(trapped[0])
        margins.append(Margin("parts trapped between cut gears", len(trapped), "at most", 0.0, "", place, 1.0))
    return margins
