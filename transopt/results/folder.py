"""A run's folder. Files appear whole or not at all, and no earlier result is ever destroyed."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock, Timeout
from pydantic import ValidationError

import transopt
from transopt.errors import InputError
from transopt.model.problem import Problem
from transopt.results.base_records import Record
from transopt.results.exploration import Exploration
from transopt.results.pinned_config import pinned_config
from transopt.results.records import Design

DESIGN, EXPLORATION, JOURNAL, MANIFEST = "design.json", "steps.json", "optuna.log", "run.json"
SHEET_CSV, SHEET_XLSX, SHEET_PDF = "tolerances.csv", "tolerances.xlsx", "tolerances.pdf"
REPORT, CALCULATION, DXF_FOLDER, STEP_FOLDER = "report.html", "calculation.txt", "dxf", "step"
POINTS, PINNED = "points", "pinned.toml"
BEARING_COPIES = ("pinned-bearings.csv", "pinned-bearings.xlsx")
OUTPUTS = (REPORT, SHEET_PDF, SHEET_XLSX, SHEET_CSV, CALCULATION, DXF_FOLDER, STEP_FOLDER)
# The manifest is last: a folder that was half set aside still says whose files it holds.
RESULTS = (*OUTPUTS, PINNED, *BEARING_COPIES, POINTS, DESIGN, EXPLORATION, JOURNAL, MANIFEST)

R = TypeVar("R", bound=Record)

_LIBRARIES = ("nlopt", "numpy", "optuna", "shapely")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def file_name(name: str) -> str:
    """A user's name as one harmless part of a path, on any system."""
    plain = re.sub(r"[^\w-]+", "_", name).strip("_-").encode()[:100].decode(errors="ignore") or "unnamed"
    return f"{plain}_" if _WINDOWS_DEVICES.fullmatch(plain) else plain


def default_folder(name: str, config: object = None) -> Path:
    """`studies/<name>`. Checking a config from inside that folder must not set aside the run that wrote it."""
    folder = Path("studies") / file_name(name)
    if isinstance(config, str | os.PathLike) and Path(config).resolve().is_relative_to(folder.resolve()):
        return Path(config).parent / "checked" if Path(config).name == PINNED else folder
    return folder


def write_whole(path: Path, content: bytes) -> Path:
    draft = path.with_name(f".{path.name}.part")
    try:
        draft.unlink(missing_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    return path


def write_inside(folder: Path, name: str, content: bytes) -> Path:
    path = folder / name
    if not path.parent.resolve().is_relative_to(folder.resolve()):
        raise InputError(f"{path}: lies outside the run's folder, and is not written")
    path.parent.mkdir(exist_ok=True)
    return write_whole(path, content)


def _manifest(problem: Problem, command: str) -> dict[str, Any]:
    return {
        "command": command,
        "config_hash": problem.origin.digest,
        "seed": problem.optimizer.seed,
        "versions": {"transopt": transopt.__version__, **{name: version(name) for name in _LIBRARIES}},
        "config": problem.origin.text,
        "resolved": problem.origin.resolved,
        "spectra": {
            name: [each.model_dump(exclude_none=True) for each in bins] for name, bins in problem.origin.spectra.items()
        },
    }


def _same_run(folder: Path, manifest: dict[str, Any]) -> bool:
    try:
        stored = json.loads((folder / MANIFEST).read_bytes())
        return all(stored[key] == value for key, value in manifest.items() if key not in ("config", "resolved"))
    except (OSError, ValueError, KeyError, TypeError):
        return False


def _set_aside(folder: Path) -> None:
    present = [name for name in RESULTS if os.path.lexists(folder / name)]
    if present:
        target = next(path for number in count(1) if not (path := folder / "earlier" / str(number)).exists())
        target.mkdir(parents=True)
        for name in present:
            (folder / name).rename(target / name)


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """For one writer at a time. The system frees the lock when its process ends, however it ends."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", timeout=0):
            yield
    except Timeout as error:
        raise InputError(f"{folder}: another transopt is working in this folder; wait, or choose another") from error
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot be written ({error.strerror})") from error


@contextmanager
def opened_for(folder: Path, problem: Problem, command: str) -> Iterator[None]:
    """Holds the folder. What another config, seed or version left there moves to `earlier/`."""
    manifest = _manifest(problem, command)
    with held(folder):
        if not _same_run(folder, manifest):
            _set_aside(folder)
        write_whole(folder / MANIFEST, json.dumps(manifest, indent=2, ensure_ascii=False).encode())
        yield


def save(folder: Path, problem: Problem, design: Design, exploration: Exploration | None) -> None:
    """The design is last, as the mark of a finished run. Escaped to ASCII, it reads the same under any encoding."""
    folder.mkdir(parents=True, exist_ok=True)
    bearing_copy = None
    if catalogue := problem.origin.bearing_file:
        bearing_copy = write_whole(folder / BEARING_COPIES[catalogue.startswith(b"PK")], catalogue).name
    write_whole(folder / PINNED, pinned_config(problem, design, bearing_copy).encode())
    if exploration:
        write_whole(folder / EXPLORATION, exploration.model_dump_json().encode())
    write_whole(folder / DESIGN, json.dumps(design.model_dump(mode="json"), indent=2, allow_nan=False).encode() + b"\n")


def _load(path: Path, record: type[R]) -> R:
    try:
        return record.model_validate_json(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); is this the folder of a finished run?") from error
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the file"
        raise InputError(f"{path}: is damaged, or from a later transopt ({where}: {first['msg']})") from error


def load_design(folder: str | Path) -> Design:
    """The design that a run's folder holds."""
    return _load(Path(folder) / DESIGN, Design)


def load_exploration(folder: Path) -> Exploration | None:
    return _load(folder / EXPLORATION, Exploration) if (folder / EXPLORATION).exists() else None
