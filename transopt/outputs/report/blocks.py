"""What a section is made of. All text is plain; the template escapes it."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

from transopt.frozen import frozen

Json: TypeAlias = dict[str, Any]
Tone: TypeAlias = Literal["plain", "good", "bad", "warning"]
StrokeStyle: TypeAlias = Literal["line", "thin", "solid", "dashed", "axis"]


@frozen
class Text:
    text: str


@frozen
class Notice:
    title: str
    lines: Sequence[str]
    tone: Tone


@frozen
class Facts:
    values: Mapping[str, str]


@frozen
class Cell:
    text: str
    tone: Tone = "plain"
    bar: float | None = None  # from 0 to 1


@frozen
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]  # a row of one cell is a heading
    text_columns: Sequence[int] = (0,)  # the others hold numbers


@frozen
class Plot:
    title: str
    caption: str
    figure: Json  # `data` and `layout`; for a 3D view also `meshes`
    size: Literal["half", "tall", "wide", "stacked"] = "half"


@frozen
class Plots:
    plots: Sequence[Plot]


@frozen
class Stroke:
    name: str  # shown under the pointer
    path: str  # as SVG has it
    style: StrokeStyle
    lit: bool  # part of the power flow


@frozen
class Word:
    text: str
    x: float
    y: float
    anchor: Literal["start", "middle", "end"]
    lit: bool


@frozen
class Schematic:
    """A line drawing. Unlike a plot, it needs no script."""

    title: str
    box: Sequence[int]  # left, top, width and height
    strokes: Sequence[Stroke]
    words: Sequence[Word]


@frozen
class Folded:
    title: str
    blocks: "Sequence[Block]"


@frozen
class Tabs:
    """One panel shows at a time. Picking a label picks it on the whole page."""

    panels: "Mapping[str, Sequence[Block]]"


Block: TypeAlias = Text | Notice | Facts | Table | Plots | Schematic | Folded | Tabs


@frozen
class Section:
    title: str
    blocks: Sequence[Block]
    link: str = ""  # its entry in the contents, where the title is too long
