"""How the gears on twin countershafts must be timed, and whether the copies of a shaft can be one part.

Angles are counterclockwise from each copy's own line of centers, and from one copy to the next.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Protocol, TypeAlias

from transopt.frozen import frozen
from transopt.model.parts import Body


class CountedGear(Protocol):
    """What timing needs to know of a gear."""

    @property
    def part_name(self) -> str: ...
    @property
    def shaft(self) -> str: ...
    @property
    def teeth(self) -> int: ...
    @property
    def copies(self) -> int: ...
    @property
    def loose(self) -> bool: ...


Mates: TypeAlias = tuple[CountedGear, CountedGear]


@frozen
class UnlikeCopies:
    """A shaft whose copies mesh only if each has its fixed gears set at angles of its own."""

    shaft: str
    copies: int
    central: tuple[CountedGear, ...]  # the gears between the copies whose teeth do not divide among them

    @property
    def warning(self) -> str:
        def cure(gear: CountedGear) -> str:
            fewer = gear.teeth - gear.teeth % self.copies
            return f"{fewer} or {fewer + self.copies} for the {gear.teeth} of {gear.part_name}"

        return (
            f"the {self.copies} copies of the {self.shaft} shaft cannot be one part, since each needs its gears timed "
            f"differently. They are alike if the teeth of the gears between them divide by {self.copies}: "
            f"{'; '.join(map(cure, self.central))}"
        )


def timing_offset(central_teeth: int, copies: int) -> Fraction:
    """In pitches, by how much each next copy of a gear is turned to mesh with the one gear between the copies.

    That gear shows each next copy a place that lies its teeth over the number of copies further on. The fraction of a
    pitch that is left over turns the copy.
    """
    return Fraction(central_teeth, copies) % 1


def _body(gear: CountedGear) -> Body:
    return Body("gear", gear.part_name) if gear.loose else Body("shaft", gear.shaft)


def _copied_bodies(mates: Mates) -> set[Body]:
    return {_body(gear) for gear in mates if gear.copies > 1}


def _trains(meshes: Iterable[Mates]) -> list[list[Mates]]:
    """The meshes of copies, grouped by the copied bodies that join them."""
    trains: list[list[Mates]] = []
    for mates in filter(_copied_bodies, meshes):
        joined = [train for train in trains if any(_copied_bodies(mates) & _copied_bodies(each) for each in train)]
        trains = [train for train in trains if train not in joined]
        trains.append([*(each for train in joined for each in train), mates])
    return trains


def _can_be_turned_into_mesh(meshes: Sequence[Mates], turns: Mapping[Body, Fraction]) -> bool:
    """Whether turning each copied body as a whole closes all these meshes. `turns` are those chosen, in revolutions."""
    if not meshes:
        return True

    def is_open(gear: CountedGear) -> bool:
        return gear.copies > 1 and _body(gear) not in turns

    mates, *rest = sorted(meshes, key=lambda each: sum(map(is_open, each)))
    known, gear = sorted(mates, key=lambda each: (is_open(each), each.copies))
    if known.copies == 1:
        pitches = timing_offset(known.teeth, gear.copies)
    else:
        turns = {_body(known): Fraction(0), **turns}
        pitches = -turns[_body(known)] * known.teeth
    if not is_open(gear):
        return (turns[_body(gear)] * gear.teeth - pitches) % 1 == 0 and _can_be_turned_into_mesh(rest, turns)
    return any(
        _can_be_turned_into_mesh(rest, {**turns, _body(gear): (pitches + whole) / gear.teeth})
        for whole in range(gear.teeth)
    )


def unlike_copies(meshes: Iterable[Mates]) -> Iterator[UnlikeCopies]:
    """Of all the meshes of a gearbox. Loose gears, and planets or idlers alone on a shaft, turn into their places."""
    for train in _trains(meshes):
        gears = {gear.part_name: gear for mates in train for gear in mates}.values()
        shafts = [gear.shaft for gear in gears if gear.copies > 1 and not gear.loose]
        clusters = [shaft for shaft in dict.fromkeys(shafts) if shafts.count(shaft) > 1]
        if clusters and not _can_be_turned_into_mesh(train, {}):
            copies = max(gear.copies for gear in gears)
            central = tuple(gear for gear in gears if gear.copies == 1 and gear.teeth % copies)
            yield from (UnlikeCopies(shaft, copies, central) for shaft in clusters)
