"""The sheets of a profile without volumes: files.csv describes the files, and columns.csv their columns."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Literal, get_args

from pdsgen.profiles.cells import Sheet, read_sheet
from pdsgen.profiles.patterns import Name, Pattern
from pdsgen.profiles.settings import raise_if_invalid, suggest_spelling
from pdsgen.tables.times import parse_time

FILES, COLUMNS = "files.csv", "columns.csv"
FILE_HEADINGS = (
    *("file", "type", "collection", "title", "description", "targets", "instruments", "start", "stop"),
    *("level", "documents", "sources", "skip"),
)
COLUMN_HEADINGS = (
    *("file", "table", "column", "name", "type", "unit", "description", "missing", "minimum", "maximum"),
)
Level = Literal["Telemetry", "Raw", "Partially Processed", "Calibrated", "Derived"]
_FILE_CHOICES = {
    "type": ("data", "ancillary", "browse", "document", "kernel", "label"),
    "level": get_args(Level),
    "purpose": (
        *("Calibration", "Checkout", "Engineering", "Navigation", "Observation Geometry", "Science"),
        "Supporting Observation",
    ),
}
_COLUMN_CHOICES = {"type": ("integer", "real", "time", "text")}
_VERSION = re.compile(r"[_-]v(\d{2,3})(?:[_-]?r(\d{2,3}))?(?=(?:\.[^./]*)?$)", re.IGNORECASE | re.ASCII)
_ERROR_MARK = re.compile(r"#[A-Z/0]{3,}[!?]|Err:\d+")


@dataclass(frozen=True)
class SheetRow:
    number: int = field(compare=False)
    cells: Mapping[str, str]
    """Those that are not empty, by their headings. Choices and times are in their proper spelling."""

    @property
    def file(self) -> str:
        return self.cells["file"]

    def match(self, path: str) -> Name | None:
        """Return what the path says, if the row has a pattern that it fits."""
        pattern = _pattern(self.file)
        return pattern.match(path) if pattern else None


class _RowIndex:
    """Finds the rows of a file without trying every row of a long sheet."""

    def __init__(self, rows: Iterable[SheetRow]) -> None:
        self._named: dict[str, list[SheetRow]] = {}
        self._patterns: dict[str, list[SheetRow]] = {}
        for row in rows:
            self._named.setdefault(split_version(row.file)[0], []).append(row)
            if _pattern(row.file):
                self._patterns.setdefault(row.file, []).append(row)

    def find(self, path: str) -> list[SheetRow]:
        """Return the file's own rows or else those of its latest other version, and then the patterns'."""
        versions = self._named.get(split_version(path)[0], [])
        files = {row.file for row in versions}
        nearest = path if path in files else max(files, key=lambda file: split_version(file)[1], default="")
        fitting = (rows for rows in self._patterns.values() if rows[0].match(path))
        return [row for row in versions if row.file == nearest] + [row for rows in fitting for row in rows]


@dataclass(frozen=True)
class Sheets:
    files: tuple[SheetRow, ...] = ()
    columns: tuple[SheetRow, ...] = ()

    def file_rows(self, path: str) -> list[SheetRow]:
        """Return the rows of files.csv that speak of this path, the one that counts most first."""
        rows = self._indexes[0].find(path)
        # That one version of a file is skipped says nothing of the next.
        return [row if row.file == path or row.match(path) else _unskipped(row) for row in rows]

    def column_rows(self, path: str) -> list[SheetRow]:
        return self._indexes[1].find(path)

    @cached_property
    def _indexes(self) -> tuple[_RowIndex, _RowIndex]:
        return _RowIndex(self.files), _RowIndex(self.columns)


def _unskipped(row: SheetRow) -> SheetRow:
    return SheetRow(row.number, {key: cell for key, cell in row.cells.items() if key != "skip"})


def merged_cells(rows: Sequence[SheetRow]) -> dict[str, str]:
    """Return each cell from the first row that fills it."""
    return {key: cell for row in reversed(rows) for key, cell in row.cells.items()}


def items_in(cell: str) -> list[str]:
    """Split a cell that lists several things, with semicolons between them."""
    return [item.strip() for item in cell.split(";") if item.strip()]


def split_version(path: str) -> tuple[str, tuple[int, ...]]:
    """Return a path without an ending such as _v02 or _v02_r01, and the numbers of that ending."""
    match = _VERSION.search(path)
    if match is None:
        return path, ()
    return path[: match.start()] + path[match.end() :], (int(match[1]), int(match[2] or 0))


def collection_mistake(name: str) -> str | None:
    """Return why a collection cannot have this id, which also names its folder."""
    if not re.fullmatch("[a-z0-9](?:[a-z0-9_-]{0,60}[a-z0-9])?", name):
        return f"{name!r} cannot name a collection. Use lower case, digits and _, as in data_raw."
    if re.fullmatch("aux|con|core|nul|prn|(com|lpt)[1-9]|context|xml_schema", name):
        return f"PDS4 forbids or reserves the folder name {name!r}. Choose another, such as data_{name}."
    return None


@cache
def _pattern(text: str) -> Pattern | None:
    try:
        return Pattern(text) if "*" in text or "{" in text else None
    except ValueError:  # A file's own name may hold braces.
        return None


def read_sheets(folders: Sequence[Path]) -> Sheets:
    """Read each sheet from the first folder that has it. Raises PdsgenError, which lists every mistake."""
    found = ([f / name for f in folders if (f / name).is_file()] for name in (FILES, COLUMNS))
    files, columns = (read_sheet(paths[0]) if paths else Sheet(Path()) for paths in found)
    return Sheets(file_rows_of(files), column_rows_of(columns))


def file_rows_of(sheet: Sheet) -> tuple[SheetRow, ...]:
    rows = [(number, dict(cells)) for number, cells in sheet.rows]
    # Further columns are the team's own, for dictionary classes; but a slip of the pen is not one.
    known = (*FILE_HEADINGS, "purpose", "id")
    slips = [
        key for key in sheet.headings if key not in known and difflib.get_close_matches(key, known, 1, 0.8)
    ]
    mistakes = [f"row 1: there is no column {key}. {suggest_spelling(key, known)}" for key in slips]
    mistakes += [*_check_rows(rows, ("file",), ("file",), _FILE_CHOICES), *_respell_times(rows)]
    for number, cells in rows:
        if "collection" in cells and (mistake := collection_mistake(cells["collection"])):
            mistakes.append(f"row {number}, collection: {mistake}")
        if "id" in cells and not re.fullmatch("[a-z0-9][a-z0-9._-]*", cells["id"]):
            mistakes.append(f"row {number}, id: {cells['id']!r} cannot end a LID. Use a-z, digits and _.")
        elif "id" in cells and "*" in cells.get("file", ""):
            mistakes.append(f"row {number}, id: the files of a pattern cannot share one. Remove it.")
    raise_if_invalid(sheet.path, mistakes)
    return tuple(SheetRow(*row) for row in rows)


def column_rows_of(sheet: Sheet) -> tuple[SheetRow, ...]:
    rows = [(number, dict(cells)) for number, cells in sheet.rows]
    unknown = [key for key in sheet.headings if key not in (*COLUMN_HEADINGS, "notes")]
    mistakes = [
        f"row 1: there is no column {key}. {suggest_spelling(key, COLUMN_HEADINGS)}" for key in unknown
    ]
    mistakes += _check_rows(rows, ("file", "column"), ("file", "table", "column"), _COLUMN_CHOICES)
    from pdsgen.tables.tolerant.numbers import REAL  # Its patterns are slow to load, and few runs need them.

    for number, cells in rows:
        for key in [key for key in ("missing", "minimum", "maximum") if key in cells]:
            # Where semicolons separate the cells, a comma is the decimal mark.
            pointed = cells[key].replace(",", ".") if sheet.delimiter == ";" else cells[key]
            if REAL.fullmatch(pointed):
                cells[key] = pointed
            elif key != "missing" and not parse_time(pointed):
                mistakes.append(f"row {number}, {key}: {cells[key]!r} is no number or time. Write it as 1.5.")
    raise_if_invalid(sheet.path, mistakes)
    return tuple(SheetRow(*row) for row in rows)


def _check_rows(
    rows: Sequence[tuple[int, dict[str, str]]],
    required: Sequence[str],
    key_headings: Sequence[str],
    choices: Mapping[str, Sequence[str]],
) -> Iterator[str]:
    """Yield the mistakes that either sheet can have, and respell the choices."""
    seen: dict[tuple[str, ...], int] = {}
    for number, cells in rows:
        yield from (f"row {number}, {key}: it is empty. Fill it in." for key in required if key not in cells)
        first = seen.setdefault(tuple(cells.get(key, "") for key in key_headings), number)
        if first != number:
            yield f"row {number}: row {first} is for the same {key_headings[-1]}. Remove one of them."
        for key, cell in cells.items():
            allowed = {choice.lower(): choice for choice in choices.get(key, ())}
            if _ERROR_MARK.fullmatch(cell):
                yield f"row {number}, {key}: a spreadsheet left {cell} here. Type the text again, after a '."
            elif allowed and cell.lower() not in allowed:
                yield f"row {number}, {key}: {cell!r} is not allowed. {suggest_spelling(cell, choices[key])}"
            elif allowed:
                cells[key] = allowed[cell.lower()]


def _respell_times(rows: Sequence[tuple[int, dict[str, str]]]) -> Iterator[str]:
    """Give times their PDS spelling. One date such as 17/02/2005 shows the order of all."""
    from pdsgen.tables.tolerant.clocks import day_comes_first, read_time, spelled
    from pdsgen.tables.tolerant.numbers import UnmendableError

    timed = [(number, cells, key) for number, cells in rows for key in ("start", "stop") if key in cells]
    orders = {day_comes_first(cells[key]) for _, cells, key in timed} - {None}
    day_first = orders.pop() if len(orders) == 1 else None
    for number, cells, key in timed:
        text, cause = cells[key], "is not a time"
        try:
            dotted = re.match(r"\d\d?\.\d\d?\.\d{4}", text) is not None
            time = None if parse_time(text) else read_time(text, dotted or day_first)
        except UnmendableError as error:
            time, cause = None, error.cause
        if time:
            cells[key] = spelled(time[0], ordinal=False, decimals=time[1])
        elif not parse_time(text):
            yield f"row {number}, {key}: {text!r} {cause}. Write it as 2005-02-17T00:00:00Z."
    for number, cells in rows:
        start, stop = (parse_time(cells.get(key, "")) for key in ("start", "stop"))
        if start and stop and stop < start:
            yield f"row {number}, stop: it is before the start. Correct one of them."
