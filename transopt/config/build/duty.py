"""From the config's input, lives and load spectra to each speed's duty."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from transopt.config.build.refusals import Refuse, raise_at_once
from transopt.config.files.sheet_file import Column, read_sheet
from transopt.config.schema.bounds import bounds_of
from transopt.config.schema.faults import Faults, validated
from transopt.config.schema.fields import suggestion
from transopt.config.schema.load_tables import MAX_BINS, BinTable, InputTable, PairDuty
from transopt.errors import InputError
from transopt.frozen import frozen
from transopt.model.duty import Bins, Duty
from transopt.standards.iso6336.inputs import KW_PER_NM_RPM, Load

# Data sheets round power, torque and speed separately, and tables round their shares.
_POWER_AGREEMENT = 0.005
_SHARE_AGREEMENT = 0.01

_COLUMNS = {
    "gear": Column(("gear", "name", "speed name"), is_text=True),
    "torque": Column(("torque", "input torque", "engine torque"), required=True),
    "speed": Column(("speed", "input speed", "engine speed", "rpm")),
    "share": Column(("share", "time share")),
    "hours": Column(("hours", "time", "duration")),
    "direction": Column(("direction", "mode"), is_text=True),
}


@frozen
class Spectra:
    """The bins of each speed that has any, and the key or file that they came from."""

    bins: dict[str, tuple[BinTable, ...]]
    origins: dict[str, str]


def _following(name: str, value: float, refuse: Refuse) -> float:
    """The torque or speed that follows from the other two keys, held to the bounds of a stated one."""
    bounds = bounds_of(InputTable, name)

    def in_figures() -> str:
        faults = Faults()
        with faults.under(name):
            validated(InputTable, {name: value})
        return f"{faults.lines[0].removeprefix(f'{name}: ')}, which follows from the other two"

    cause = f"follows from the other two, and {bounds.demand}"
    refuse(np.logical_not(bounds.hold(value)), f"input.{name}", cause, in_figures)
    return value


def torque_and_speed(stated: InputTable, refuse: Refuse = raise_at_once) -> tuple[float, float]:
    power, torque, speed = stated.power, stated.torque, stated.speed
    if torque is not None and speed is not None:
        if power is not None:
            implied = torque * speed * KW_PER_NM_RPM
            refuse(
                abs(implied / power - 1) > _POWER_AGREEMENT,
                "input",
                "power is not what torque and speed give; state two of the three",
                lambda: f"power is {power:g} kW, but torque and speed give {implied:.5g} kW; state two of the three",
            )
        return torque, speed
    if power is not None and speed is not None:
        return _following("torque", power / (speed * KW_PER_NM_RPM), refuse), speed
    if power is not None and torque is not None:
        return torque, _following("speed", power / (torque * KW_PER_NM_RPM), refuse)
    raise InputError("input: state two of power, torque and speed")


def _as_number(text: str) -> float | None:
    return float(text.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", text) else None


def _speed_named(cell: str, names: Sequence[str]) -> str | None:
    """A spreadsheet respells a name that looks like a number: "2" as 2.0, and "02" as 2."""
    same = [name for name in names if name.casefold() == cell.casefold()]
    if not same and (number := _as_number(cell)) is not None:
        same = [name for name in names if _as_number(name) == number]
    return same[0] if len(same) == 1 else None


def _read_bins(path: Path, names: Sequence[str]) -> dict[str, list[BinTable]]:
    """With one name, the file needs no gear column."""
    faults, bins = Faults(), dict[str, list[BinTable]]()
    for row in read_sheet(path, _COLUMNS):
        gear = row.values.pop("gear", names[0] if len(names) == 1 else None)
        if "direction" in row.values:
            row.values["direction"] = row.values["direction"].casefold()
        if gear is None:
            faults.add(row.where, "the column gear must name the speed")
        elif (name := _speed_named(gear, names)) is None:
            faults.add(row.where, f"no speed is named {gear!r} here; {suggestion(gear, names)}")
        else:
            try:
                bins.setdefault(name, []).append(validated(BinTable, row.values))
            except InputError as error:
                faults.lines += (f"{row.where}: {fault.removeprefix('config: ')}" for fault in error.faults)
    del faults.lines[20:]
    faults.stop_if_any()
    return bins


def spectra(stated: InputTable, speeds: Iterable[tuple[str, str, PairDuty]], folder: Path) -> Spectra:
    """`speeds` are (key, name, table). Files are found from the config's folder."""
    speeds, faults, found = list(speeds), Faults(), Spectra({}, {})

    def add(name: str, bins: Sequence[BinTable], origin: str) -> None:
        if name in found.bins:
            faults.add(origin, f"speed {name!r} has a spectrum in input.spectrum_file too")
        if len(bins) > MAX_BINS:
            faults.add(origin, f"speed {name!r} has {len(bins)} bins, above the limit of {MAX_BINS}")
        found.bins[name], found.origins[name] = tuple(bins), origin

    if stated.spectrum_file:
        with faults.under("input.spectrum_file"):
            for name, bins in _read_bins(folder / stated.spectrum_file, [name for _, name, _ in speeds]).items():
                add(name, bins, "input.spectrum_file")
    for key, name, speed in speeds:
        with faults.under(key):
            if speed.spectrum and speed.spectrum_file:
                raise ValueError("state either spectrum or spectrum_file")
            if speed.spectrum_file:
                add(name, _read_bins(folder / speed.spectrum_file, [name])[name], f"{key}.spectrum_file")
            elif speed.spectrum:
                add(name, speed.spectrum, f"{key}.spectrum")
    faults.stop_if_any()
    return found


def _whole(shares: Iterable[float], origin: str, of_what: str) -> float:
    """What the shares are parts of: 1, or 100."""
    total = sum(shares)
    for whole in (1.0, 100.0):
        if abs(total / whole - 1) <= _SHARE_AGREEMENT + 1e-9:
            return whole
    raise InputError(f"{origin}: the shares of {of_what} add up to {total:g}, not to 1 or 100")


def _hours(
    stated: InputTable, speeds: Mapping[str, PairDuty], found: Spectra, name: str, key: str, refuse: Refuse
) -> list[float]:
    bins, origin, life = found.bins[name], found.origins[name], speeds[name].life
    if all(each.hours is not None for each in bins):
        hours = [each.hours or 0.0 for each in bins]
        if life is not None:
            refuse(
                abs(sum(hours) / life - 1) > _SHARE_AGREEMENT,
                f"{key}.life",
                f"the spectrum's hours add up to {sum(hours):g}; state one",
                lambda: f"is {life:g} h, but the spectrum's hours add up to {sum(hours):g}; state one",
            )
        return hours
    if any(each.share is None for each in bins):
        raise InputError(f"{origin}: speed {name!r} mixes shares and hours")
    if life is not None:
        whole = _whole((each.share or 0.0 for each in bins), origin, f"speed {name!r}")
    elif stated.life:
        sharing = (each for other, its_bins in found.bins.items() if not speeds[other].life for each in its_bins)
        life, whole = stated.life, _whole((each.share or 0.0 for each in sharing), origin, "input.life")
    else:
        raise InputError(f"{key}.life: is missing, and so is input.life; the shares are parts of one of them")
    return [life * (each.share or 0.0) / whole for each in bins]


def duty(
    stated: InputTable,
    speeds: Mapping[str, PairDuty],
    found: Spectra,
    name: str,
    key: str,
    refuse: Refuse = raise_at_once,
) -> Duty:
    """One speed's duty. For a table of pairs, the input's numbers and the life may be arrays."""
    torque, rpm = torque_and_speed(stated, refuse)
    speed = speeds[name]
    peak = stated.peak_torque if speed.peak_torque is None else speed.peak_torque
    if name not in found.bins:
        if speed.life is None:
            raise InputError(f"{key}.life: is missing, and the speed has no spectrum")
        result = Duty(Load(torque, rpm, speed.life, stated.application_factor), peak_torque=peak)
    else:
        hours = _hours(stated, speeds, found, name, key, refuse)
        loads = [
            (each.coasts, Load(abs(each.torque), each.speed + 0 * rpm if each.speed else rpm, time))
            for each, time in zip(found.bins[name], hours, strict=True)
        ]
        loads = [(coasts, load) for coasts, load in loads if np.all(load.hours != 0)]
        fastest = max((float(np.max(load.speed, initial=0.0)) for _, load in loads), default=0.0)
        loads = [(coasts, load) for coasts, load in loads if load.torque]
        if not loads:
            raise InputError(f"{found.origins[name]}: speed {name!r} has no bin with both torque and time")
        result = Duty(
            max((load for _, load in loads), key=lambda load: float(load.torque)),
            spectrum=tuple(
                Bins(own, coasts, -1 if coasts else 1)
                for coasts in (False, True)
                if (own := tuple(load for its_direction, load in loads if its_direction == coasts))
            ),
            idle_hours=sum((time for each, time in zip(found.bins[name], hours, strict=True) if not each.torque), 0.0),
            greatest_speed=fastest,
            peak_torque=peak,
            unused_factor=stated.application_factor,
        )
    if peak is not None:
        refuse(
            peak < result.load.torque,
            f"{'input' if speed.peak_torque is None else key}.peak_torque",
            "is below the running torque",
            lambda: f"{peak:g} N m is below the running torque of {result.load.torque:.5g} N m",
        )
    return result
