"""Clouds of the toothings around a chosen pair, after figures 8 to 30 and 44 of Can and Bozca (2023)."""

import numpy as np

from transopt.frozen import frozen
from transopt.outputs.report.blocks import Plot
from transopt.outputs.report.plots import drawing
from transopt.outputs.report.plots.subject import Subject
from transopt.outputs.report.wording import axis_title, settings
from transopt.results.records import GearPair

_ALWAYS_HELD = ("face_width", "quality", "helix_angle", "pressure_angle")
_MOST_POINTS = 6000  # in one kind of cloud, over all pairs, which bounds the file's size


def _chosen(pair: GearPair) -> dict[str, float]:
    driver, driven = pair.gears
    return {
        "center_distance": pair.center_distance,
        "module": pair.module,
        "mass": pair.mass,
        "driver_teeth": driver.teeth,
        "driver_tip": driver.tip_diameter,
        "driven_tip": driven.tip_diameter,
        "root_safety": min(driver.root_safety, driven.root_safety),
        "flank_safety": min(driver.flank_safety, driven.flank_safety),
        "specific_sliding": max(abs(driver.specific_sliding), abs(driven.specific_sliding)),
    }


@frozen
class Cloud:
    title: str
    x: str
    y: str
    colour: str
    held: tuple[str, ...] = ()

    def __call__(self, subject: Subject) -> Plot | None:
        columns, pair = subject.columns(*self.held), subject.pair
        count = len(columns.get("mass", ()))
        if count < 2:
            return None
        titles = [axis_title(name) for name in (self.x, self.y, self.colour)]
        hover = "{}: %{{x}}<br>{}: %{{y}}<br>{}: %{{marker.color}}<br>Teeth: %{{text}}<extra></extra>".format(*titles)
        data, most = [], _MOST_POINTS // len(subject.design.pairs)
        if count > most:
            shown = np.linspace(0, count - 1, most).astype(int)
            columns, count = {key: values[shown] for key, values in columns.items()}, most
        for name, feasible, marker in (
            ("breaks a limit", False, {"symbol": "diamond", "size": 5, "opacity": 0.6}),
            ("meets all", True, {"size": 8, "line": {"color": drawing.INK, "width": 1}}),
        ):
            rows = {key: values[columns["feasible"] == feasible] for key, values in columns.items()}
            teeth = [f"{z1}/{z2}" for z1, z2 in zip(rows["driver_teeth"], rows["driven_teeth"], strict=True)]
            shades = {"color": drawing.rounded(rows[self.colour], 3), "coloraxis": "coloraxis"}
            if teeth:
                style = {"marker": marker | shades, "text": teeth, "hovertemplate": hover, "showlegend": False}
                data.append(drawing.scatter(name, rows[self.x], rows[self.y], "markers", legendgroup=name, **style))
                # A legend cannot show a color scale, so a grey point stands in for the trace there.
                key = {"x": [None], "y": [None], "marker": marker | {"color": drawing.GREY}, "legendgroup": name}
                data.append(drawing.scatter(name, [], [], "markers") | key)
        chosen = _chosen(pair)
        x_range = drawing.sliding_range(columns[self.x]) if self.x == "specific_sliding" else {}
        y_ticks = {"dtick": 1 + int(np.ptp(columns[self.y])) // 8} if self.y == "driver_teeth" else {}
        bar = {"title": {"text": titles[2], "side": "right"}, "thickness": 12, "outlinewidth": 0}
        figure = drawing.figure(
            [*data, drawing.chosen_mark([chosen[self.x]], [chosen[self.y]])],
            xaxis=drawing.axis(titles[0], **x_range),
            yaxis=drawing.axis(titles[1], **y_ticks),
            coloraxis={"colorscale": "Viridis", "colorbar": bar},
            shapes=[
                shape
                for on, name in (("x", self.x), ("y", self.y))
                for shape in drawing.limit_lines(subject.design, pair, name, on)
            ],
        )
        held = settings({name: getattr(pair, name) for name in (*self.held, *_ALWAYS_HELD)})
        caption = f"A sample of {count} toothings at {held}. Only the pair's own limits count, not the housing."
        return Plot(self.title, caption, figure)


_AT_DISTANCE = ("center_distance",)

root_safety_anywhere = Cloud("Root safety against module, at any distance", "module", "root_safety", "flank_safety")
root_safety = Cloud("Root safety against module", "module", "root_safety", "flank_safety", _AT_DISTANCE)
tips = Cloud("Tip diameters against center distance", "driver_tip", "driven_tip", "center_distance")
safety = Cloud("Safety against center distance", "center_distance", "flank_safety", "root_safety")
mass = Cloud("Weight against module", "module", "mass", "root_safety", _AT_DISTANCE)
sliding = Cloud(
    "Sliding against teeth", "specific_sliding", "driver_teeth", "total_contact_ratio", (*_AT_DISTANCE, "module")
)
