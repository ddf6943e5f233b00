"""Read and write CSV sheets so that they survive a spreadsheet program."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pdsgen.atomic import write_whole
from pdsgen.errors import DataError, PdsgenError
from pdsgen.profiles.settings import raise_if_invalid
from pdsgen.tables.tolerant.source import read_text

# What a spreadsheet would run as a formula, or turn into a number, a date or a truth value.
_NOT_LEFT_ALONE = re.compile(
    r"[\s']*(?:[-=+@].*|[(\d.,$€£][\d\s.,:/%()e+-]*(?:[ap]m)?|true|false"
    r"|(?:\d+[-/. ]*)?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/., ]*\d[-/., \d]*"
    r"|\d+[-/. ]*(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)",
    re.IGNORECASE | re.DOTALL,
)


def protected(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run or change."""
    return f"'{text}" if _NOT_LEFT_ALONE.fullmatch(text) else text


def unprotected(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _NOT_LEFT_ALONE.fullmatch(cell[1:]) else cell


@dataclass
class Sheet:
    path: Path
    headings: list[str] = field(default_factory=list)
    """In lower case."""
    rows: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    """The number that a spreadsheet shows beside each row, and its cells that are not empty."""
    delimiter: str = ","

    def add(self, headings: Sequence[str], rows: Iterable[Mapping[str, str]]) -> None:
        self.headings += [heading for heading in headings if heading not in self.headings]
        self.rows += [(0, dict(row)) for row in rows]

    def write(self) -> None:
        """Write the sheet whole or not at all. The byte-order mark tells Excel that it is UTF-8."""
        text = io.StringIO()
        writer = csv.writer(text, delimiter=self.delimiter)
        writer.writerow(map(protected, self.headings))
        writer.writerows([protected(row.get(key, "")) for key in self.headings] for _, row in self.rows)
        write_whole(self.path, text.getvalue().encode("utf-8-sig"))


def read_sheet(path: Path) -> Sheet:
    """Read a sheet in any usual encoding, with commas, semicolons or tabs. Raises PdsgenError."""
    try:
        text = re.sub(r'\A"?sep=."?\n', "", read_text(path))
    except DataError as error:
        raise PdsgenError(f"{error}\nSave the sheet as CSV in UTF-8.") from error
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True)
    try:
        table = [[unprotected(cell.strip()) for cell in row] for row in reader] or [[]]
    except csv.Error as error:
        raise PdsgenError(f"{path}:{reader.line_num}: {error}. Check the double quotes.") from error
    headings = [cell.lower() for cell in table[0]]
    twice = [key for key in dict.fromkeys(headings) if key and headings.count(key) > 1]
    mistakes = [f"row 1: two columns are headed {key}. Remove one." for key in twice]
    rows = []
    for number, cells in enumerate(table[1:], 2):
        if any(cell and not "".join(headings[index : index + 1]) for index, cell in enumerate(cells)):
            mistakes.append(
                f"row {number}: a cell has no heading. Put text that holds {delimiter!r} in double quotes."
            )
        elif any(cells):
            rows.append((number, {key: cell for key, cell in zip(headings, cells, strict=False) if cell}))
    raise_if_invalid(path, mistakes)
    return Sheet(path, [key for key in headings if key], rows, delimiter)
