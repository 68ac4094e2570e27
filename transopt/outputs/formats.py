"""The formats that a run can be written in. Each writer is loaded only when asked for."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

from transopt.config.schema.output_tables import Format, Units
from transopt.frozen import frozen
from transopt.results import folder
from transopt.results.exploration import Exploration
from transopt.results.records import Design


@frozen
class Job:
    design: Design
    exploration: Exploration | None
    units: Units
    progress: Callable[[str, float], None]  # what is being done, and the share of this format that is done


# Each file's path within the run's folder, and its content.
Files: TypeAlias = Iterator[tuple[str, bytes]]

# Each module has `files(job: Job) -> Files`.
WRITERS: dict[Format, str] = {
    "csv": "sheets.as_csv",
    "xlsx": "sheets.as_xlsx",
    "pdf": "sheets.as_pdf",
    "html": "report.page",
    "txt": "calculation",
    "dxf": "cad.as_dxf",
    "step": "cad.as_step",
}


def no_progress(_doing: str, _share: float) -> None:
    pass


def writers(formats: Iterable[Format]) -> list[Callable[[Job], Files]]:
    """Raises InputError where a format's optional library is missing."""
    return [import_module(f"transopt.outputs.{WRITERS[each]}").files for each in dict.fromkeys(formats)]


def _saved(path: Path, files: Iterable[tuple[str, bytes]]) -> list[Path]:
    return [folder.write_inside(path, name, content) for name, content in files]


def write(path: Path, job: Job, formats: Iterable[Format]) -> list[Path]:
    asked = list(dict.fromkeys(formats))
    made: dict[Format, Iterable[tuple[str, bytes]]] = {
        each: files(job) for each, files in zip(asked, writers(asked), strict=True)
    }
    with ThreadPoolExecutor(1) as pool:
        # Typesetting runs outside the interpreter, so it takes the second core while the others are written.
        pdf = pool.submit(_saved, path, made.pop("pdf", ()))
        paths = {each: _saved(path, files) for each, files in made.items()}
        paths["pdf"] = pdf.result()
    return [file for each in asked for file in paths[each]]
