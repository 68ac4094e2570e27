"""The trials of one round: their value, and their figures against the round's variable."""

from collections.abc import Sequence

from transopt.frozen import frozen
from transopt.outputs.report.blocks import Json, Plot
from transopt.outputs.report.plots import drawing
from transopt.outputs.report.plots.subject import Round, Subject
from transopt.outputs.report.wording import axis_title, capital, is_unset, name_and_unit, settings
from transopt.results.exploration import Trial
from transopt.results.step_records import NOT_SIZED

_GUESSED, _BREAKS, _FEASIBLE = "guessed, without shafts", "breaks a limit", "feasible"


def _kind(trial: Trial) -> str:
    if trial.feasible:
        return _FEASIBLE
    return _GUESSED if NOT_SIZED in trial.broken_limits else _BREAKS


def hover(trial: Trial) -> str:
    lines = [f"Trial {trial.number}", *(settings({name: value}) for name, value in trial.params.items())]
    lines += ["got no shafts" if name == NOT_SIZED else f"breaks {name}" for name in trial.broken_limits]
    return "<br>".join(map(drawing.plain, filter(None, lines)))


def _positions(trials: Sequence[Trial], variable: str = "") -> tuple[list[float], Json]:
    """Each trial's place on the axis of a variable, by default the round's first."""
    variable = variable or next(iter(trials[0].params), "trial")
    values = [trial.params.get(variable, trial.number) for trial in trials]
    are_numbers = all(isinstance(value, int | float) for value in values)
    if are_numbers and any(is_unset(variable, value) for value in values):
        offered = sorted(set(values))
        labels = ["none" if is_unset(variable, value) else f"{value:g}" for value in offered]
        return [offered.index(value) for value in values], drawing.named_axis(axis_title(variable), labels)
    if are_numbers:
        ticks = {"tickvals": sorted(set(values))} if len(set(values)) <= 8 else {}
        return values, drawing.axis(axis_title(variable), **ticks)
    names = sorted(set(map(str, values)), key=lambda name: (len(name), name))
    return [names.index(str(value)) for value in values], drawing.named_axis(axis_title(variable), names)


def values(decided: Round, variable: str = "") -> Plot | None:
    """Suits any study."""
    if len(decided.trials) < 2:
        return None
    positions, x_axis = _positions(decided.trials, variable)
    points, data = list(zip(positions, decided.trials, strict=True)), []
    for name, marker in (
        (_GUESSED, {"symbol": "circle-open", "size": 8, "color": drawing.GREY}),
        (_BREAKS, {"symbol": "x", "size": 8, "color": drawing.GREY}),
        (_FEASIBLE, {"size": 9, "color": drawing.BLUE}),
    ):
        if kept := [(x, trial) for x, trial in points if _kind(trial) == name]:
            style = {"marker": marker, "text": [hover(trial) for _, trial in kept], "hoverinfo": "text+y"}
            data.append(drawing.scatter(name, [x for x, _ in kept], [t.value for _, t in kept], "markers", **style))
    data += [drawing.chosen_mark([x], [trial.value]) for x, trial in points if trial.number == decided.decision.trial]
    title = f"Trials for {'the ' * decided.decision.whole_gearbox}{decided.decision.subject}"
    if variable:
        title = "Trials in the order tried" if variable == "trial" else f"Trials against {name_and_unit(variable)[0]}"
    return Plot(
        title,
        "Point at a trial for its variables and the limits that it breaks.",
        drawing.figure(data, xaxis=x_axis, yaxis=drawing.axis(capital(decided.objective))),
    )


def of_pair(subject: Subject) -> Plot | None:
    return values(subject.round) if subject.round else None


@frozen
class Series:
    figure: str
    name: str
    on: str = "y"


@frozen
class Sweep:
    title: str
    series: tuple[Series, ...]
    y_title: str
    y2_title: str = ""

    def __call__(self, subject: Subject) -> Plot | None:
        if subject.round is None:
            return None
        trials = [each for each in subject.round.trials if all(one.figure in each.figures for one in self.series)]
        if len(trials) < 2:
            return None
        positions, x_axis = _positions(trials)
        points = sorted(zip(positions, trials, strict=True), key=lambda point: point[0])
        x, trials = [x for x, _ in points], [trial for _, trial in points]
        won = [i for i, trial in enumerate(trials) if trial.number == subject.round.decision.trial]
        data, marks, shapes, slidings = [], [], [], []
        for index, series in enumerate(self.series):
            y, shade = [trial.figures[series.figure] for trial in trials], drawing.colour(index)
            if series.figure.endswith("_sliding"):
                y = [abs(value) for value in y]
                slidings += y
            fills = [shade if trial.feasible else "white" for trial in trials]
            style = {
                "line": {"color": shade, "width": 1.5},
                "marker": {"size": 8, "color": fills, "line": {"color": shade, "width": 1.5}},
                "text": [hover(trial) for trial in trials],
                "hoverinfo": "text+y",
            }
            data.append(drawing.scatter(series.name, x, y, "lines+markers", yaxis=series.on, **style))
            marks.append(
                drawing.chosen_mark([x[i] for i in won], [y[i] for i in won], yaxis=series.on, showlegend=not index)
            )
            for shape in drawing.limit_lines(subject.design, subject.pair, series.figure, series.on):
                shapes.append(shape | {"line": shape["line"] | {"color": shade}, "showlegend": False})
        axes = {"yaxis": drawing.axis(self.y_title, **(drawing.sliding_range(slidings) if slidings else {}))}
        if self.y2_title:
            axes["yaxis2"] = drawing.axis(self.y2_title, overlaying="y", side="right", showgrid=False, tickmode="auto")
        caption = "Hollow points break a limit. " + "A dashed line is the limit for its colour. " * bool(shapes)
        caption += "Variables that are still open may differ between points."
        return Plot(self.title, caption, drawing.figure([*data, *marks], xaxis=x_axis, shapes=shapes, **axes))


_SLIDING_TITLE = "Specific sliding, in magnitude"
_SLIDING = (Series("driver_sliding", "driver's root"), Series("driven_sliding", "driven root"))
_SAFETIES = (Series("root_safety", "root"), Series("flank_safety", "flank"))
_CONTACT_RATIO = Series("total_contact_ratio", "contact ratio", "y2")
_BACKLASH = (
    Series("least_backlash", "least"),
    Series("greatest_backlash", "greatest"),
)

helix_forces = Sweep(
    "Axial force and contact ratio against helix angle",
    (Series("axial_force", "axial force"), _CONTACT_RATIO),
    "Axial force, N",
    "Total contact ratio",
)
helix_safety = Sweep("Safety against helix angle", _SAFETIES, "Safety")
shift_sliding = Sweep("Sliding against the driver's profile shift", _SLIDING, _SLIDING_TITLE)
shift_safety = Sweep("Safety against the driver's profile shift", _SAFETIES, "Safety")
pressure_safety = Sweep("Safety against pressure angle", _SAFETIES, "Safety")
pressure_sliding = Sweep(
    "Sliding and contact ratio against pressure angle",
    (*_SLIDING, _CONTACT_RATIO),
    _SLIDING_TITLE,
    "Total contact ratio",
)
thickness_backlash = Sweep("Backlash against thickness tolerance", _BACKLASH, "Circumferential backlash, mm")
