"""Reads a table from a CSV or xlsx file as people save them: any delimiter, a title above it, units in its header."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, TypeAlias

from transopt.config.files.text import Text, read_bytes, read_text
from transopt.config.schema.fields import suggestion
from transopt.config.schema.notation import fraction_unit
from transopt.errors import InputError
from transopt.frozen import frozen

MAX_ROWS = 5000
_MAX_COLUMNS = 100
_MAX_UNPACKED_SIZE = 50_000_000
_DELIMITERS = (",", ";", "\t", "|")

Cell: TypeAlias = str | float
Grid: TypeAlias = list[list[Cell]]

_NUMBER = re.compile(r"([-+]?[\d.,' ]*\d[.,]?(?:[eE][-+]?\d+)?)\s*(\D.*)?")
_REMARKS = re.compile(r"(#|bin|no|nr|id|row|index|notes?|remarks?|comments?|unnamed: \d+)\.?", re.IGNORECASE)
_UNIT_CELL = re.compile(r'[^\W\d]|[%"\u2033]|1?/')
# Normalized, 10³ would become 103 and 1¼ would become 11/4.
_RAISED_OR_FRACTION = re.compile(r"\d ?[⁰¹²³⁴-⁹]|[¼-¾\u2150-\u215e]|\d ?[/\u2044] ?\d")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@frozen
class Column:
    spellings: tuple[str, ...]  # in lower case, with spaces between words
    required: bool = False
    is_text: bool = False


@frozen
class SheetRow:
    where: str
    values: dict[str, Any]  # a number is text with its unit, as a config would have it


def _tidy(cell: object) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = "" if cell is None else str(cell)
    return "".join(char for char in text if unicodedata.category(char) != "Cf").strip()


def _workbook_grids(path: Path) -> Iterator[Grid]:
    import openpyxl  # slow to load

    def cell_value(cell: Any) -> Cell:
        shown_as_percent = isinstance(cell.value, int | float) and re.search(r'%(?![^"]*")', cell.number_format or "")
        return f"{cell.value * 100:.12g} %" if shown_as_percent else _tidy(cell.value)

    content = io.BytesIO(read_bytes(path))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > _MAX_UNPACKED_SIZE:
            raise ValueError("it unpacks to more than 50 MB")
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(content, read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs write wrong ones
                rows = islice(sheet.iter_rows(max_col=_MAX_COLUMNS), 2 * MAX_ROWS + 1)
                yield [[cell_value(cell) for cell in row] for row in rows]
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(f"{path}: cannot be read as an xlsx workbook ({error})") from error


def _text_grids(text: Text) -> Iterator[Grid]:
    for delimiter in _DELIMITERS:
        try:
            rows = csv.reader(io.StringIO(text.content), delimiter=delimiter, skipinitialspace=True)
            yield [[_tidy(cell) for cell in row] for row in rows]
        except csv.Error as error:
            raise InputError(f"{text.path}: cannot be read as CSV ({error})") from error


def _heading(cell: Cell, columns: Mapping[str, Column]) -> tuple[str, str] | None:
    """The column's key and its unit, from "Torque (Nm)", "torque [Nm]", "torque_Nm" or "Torque in Nm"."""
    text = " ".join(unicodedata.normalize("NFKC", str(cell)).replace("_", " ").split()).strip("#*: ")
    spellings = sorted(
        ((s, key) for key, column in columns.items() for s in column.spellings), key=lambda s: -len(s[0])
    )
    for spelling, key in spellings:
        pattern = re.escape(spelling).replace(r"\ ", "[ -]?")
        if match := re.fullmatch(
            rf"{pattern}(?:\s*[(\[](.*)[)\]]|(?: in |\s*[,/]\s*| (?=\S+$))(.+))?", text, re.IGNORECASE
        ):
            unit = (match[1] or match[2] or "").strip()
            if not (unit and columns[key].is_text):
                return key, "" if unit == "-" else unit
    return None


def _header(grid: Grid, columns: Mapping[str, Column]) -> tuple[int, list[tuple[str, str] | None]] | None:
    required = {key for key, column in columns.items() if column.required}
    for line, row in enumerate(grid[:100]):
        headings = [_heading(cell, columns) for cell in row[:_MAX_COLUMNS]]
        keys = {heading[0] for heading in headings if heading}
        if keys >= required and len(keys) > 1:
            return line, headings
    return None


def _number_parts(cell: Cell) -> tuple[str, str] | None:
    """The digits and the unit of a decimal number in a cell of text."""
    if _RAISED_OR_FRACTION.search(str(cell)):
        return None
    text = unicodedata.normalize("NFKC", str(cell)).replace("\u2212", "-").replace("\u2019", "'")
    match = _NUMBER.fullmatch(text.replace(" 1/", " /"))  # the 1 of "1500 1/min" is no digit of the number
    return (match[1], match[2] or "") if match and isinstance(cell, str) else None


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_number_parts(cell)) or fraction_unit(cell) is not None


def _decimal_marks(cells: Sequence[Cell]) -> set[str]:
    """The marks that these cells show, beyond doubt, to be decimal."""
    marks = set()
    for digits, _ in filter(None, map(_number_parts, cells)):
        found = re.findall(r"[.,]", digits)
        if found and found.count(found[-1]) == 1 and not _GROUPED.fullmatch(digits):
            marks.add(found[-1])
    return marks


def _number(cell: Cell, unit: str, marks: set[str]) -> str:
    if re.match(r"(?!1/\D)\d", unit):
        raise ValueError(f"the column's unit {unit!r} starts with a number; state the values in a plain unit")
    parts = _number_parts(cell)
    if parts is None:
        return f"{cell} {unit}".strip() if isinstance(cell, float) or fraction_unit(cell) == "" else cell
    digits, own_unit = parts
    own_marks = _decimal_marks([digits])
    if _GROUPED.fullmatch(digits) and len(marks) != 1:
        raise ValueError(
            f"{digits} may be a decimal or thousands, and no other cell tells; write it with more or fewer decimals"
        )
    mark = next(iter(own_marks or marks or {"." if "," in digits else ","}))
    whole, _, fraction = digits.partition(mark)
    if re.search(r"[.,' ]", whole) and not re.fullmatch(r"[-+]?\d{1,3}([.,' ])\d{3}(\1\d{3})*", whole):
        raise ValueError(f"{digits!r} is not a number")
    return f"{re.sub(r'''[.,' ]''', '', whole)}{'.' * bool(fraction)}{fraction} {own_unit or unit}".strip()


def _with_units_row(
    where: str, row: list[Cell], used: dict[int, tuple[str, str]], numeric: Sequence[int]
) -> dict[int, tuple[str, str]] | None:
    """The headings with the units of a row that holds only those; None for any other row."""
    cells = {place: str(row[place]).strip("()[] ") for place in numeric if place < len(row)}
    units = {place: cell for place, cell in cells.items() if cell not in ("", "-")}
    if not any(cells.values()) or not all(
        _UNIT_CELL.match(unit) and fraction_unit(unit) is None for unit in units.values()
    ):
        return None
    for place, unit in units.items():
        if used[place][1] not in ("", unit):
            raise InputError(f"{where}: {used[place][0]} is in {unit!r} here, but in {used[place][1]!r} in the header")
    return used | {place: (used[place][0], unit) for place, unit in units.items()}


def _rows(
    path: Path,
    grid: Grid,
    start: int,
    headings: list[tuple[str, str] | None],
    columns: Mapping[str, Column],
    strict: bool,
) -> list[SheetRow]:
    used = {place: heading for place, heading in enumerate(headings) if heading}
    keys = [key for key, _ in used.values()]
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise InputError(f"{path}, line {start + 1}: more than one column reads as {twice}")
    body = [
        (line, row)
        for line, row in enumerate(grid[start + 1 :], start + 2)
        if any(cell != "" for cell in row) and row != grid[start] and row != ["```"]  # the end of a pasted block
    ]
    numeric = [place for place, (key, _) in used.items() if not columns[key].is_text]
    if len(body) > 1 and (with_units := _with_units_row(f"{path}, line {body[0][0]}", body[0][1], used, numeric)):
        used, body = with_units, body[1:]
    if len(body) > MAX_ROWS or len(grid) > 2 * MAX_ROWS:
        raise InputError(f"{path}: has more than the limit of {MAX_ROWS} rows")
    # A column of numbers under a heading that is not understood may be one that matters.
    for place, cell in enumerate(grid[start][: len(headings)]):
        if strict and place not in used and cell != "" and not _REMARKS.fullmatch(str(cell)):
            cells = [row[place] for _, row in body if place < len(row) and row[place] != ""]
            if cells and all(map(_is_number, cells)):
                raise InputError(f"{path}: the column {cell!r} is not known; {suggestion(str(cell), columns)}")
    marks = _decimal_marks([row[place] for _, row in body for place in numeric if place < len(row)])
    rows, faults = [], []
    for line, row in body:
        where, values = f"{path}, line {line}", {}
        if any(cell != "" for cell in row[len(grid[start]) :]):
            faults.append(f"{where}: has more cells than the header; is a decimal comma also the delimiter?")
        for place, (key, unit) in used.items():
            if place < len(row) and (cell := row[place]) != "":
                try:
                    values[key] = (
                        _number(cell, unit, marks)
                        if place in numeric
                        else f"{cell:.15g}"
                        if isinstance(cell, float)
                        else cell
                    )
                except ValueError as error:
                    faults.append(f"{where}: {key}: {error}")
        rows.append(SheetRow(where, values))
    if faults or not rows:
        raise InputError(faults[:20] or f"{path}: has no rows below its header")
    return rows


def read_sheet(path: Path, columns: Mapping[str, Column], *, strict: bool = True) -> list[SheetRow]:
    """Columns that are not asked for are passed over; if `strict`, only those of text, remarks and row numbers."""
    if path.suffix.lower() in (".xls", ".ods", ".numbers"):
        raise InputError(f"{path}: save it as xlsx or CSV")
    text = None if read_bytes(path).startswith(b"PK\x03\x04") else read_text(path)
    grids = list(_text_grids(text) if text else _workbook_grids(path))
    found = [(grid, *header) for grid in grids if (header := _header(grid, columns))]
    if not found:
        rows = (row[:_MAX_COLUMNS] for grid in grids for row in grid[:100])
        known = ({each[0] for cell in row if (each := _heading(cell, columns))} for row in rows)
        nearest = max(known, key=len, default=set[str]())
        required = " and ".join(key for key, column in columns.items() if column.required and key not in nearest)
        required = required or "a second column"
        raise InputError(f"{path}: found no header row with {required}; the columns are {', '.join(columns)}")
    if not text and len(found) > 1:
        raise InputError(f"{path}: more than one sheet has such a table; keep one")
    grid, start, headings = max(found, key=lambda each: sum(map(bool, each[2])))
    if text:
        numeric = [place for place, heading in enumerate(headings) if heading and not columns[heading[0]].is_text]
        lines = enumerate(grid[start:], start + 1)
        doubtful = (line for line, row in lines if any(text.doubts(row[i]) for i in numeric if i < len(row)))
        text.accept([f"{path}, line {line}" for line in islice(doubtful, 3)])
    return _rows(path, grid, start, headings, columns, strict)
