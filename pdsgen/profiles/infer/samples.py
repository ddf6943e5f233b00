"""The fields of a sample table: names, types, units and widths."""

import re
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from pdsgen.errors import DataError
from pdsgen.limits import MIB
from pdsgen.pds3.write import ascii_text
from pdsgen.profiles.consistency import unspellable
from pdsgen.tables.model import Field, Table
from pdsgen.tables.plan import plan_of
from pdsgen.tables.results import TableScan
from pdsgen.tables.screen import machine_for
from pdsgen.tables.tolerant import names
from pdsgen.tables.tolerant.conforming import conform
from pdsgen.tables.tolerant.detect import TEXT, DetectedColumn, DetectedTable, common_type, detect_table
from pdsgen.tables.tolerant.layout import kind
from pdsgen.tables.tolerant.matching import is_symbol
from pdsgen.tables.tolerant.source import refusal, shown

_COMPILE_BYTES = 4 * MIB


@dataclass(frozen=True)
class Sample:
    path: Path
    table: DetectedTable
    fields: tuple[Field, ...]
    """One for each of the table's columns."""

    @property
    def header_rows(self) -> int:
        layout = self.table.layout
        return 3 if layout.labels else len(layout.rows)


def read_samples(paths: Sequence[Path]) -> Iterator[Sample]:
    """Describe the samples. For large ones, another thread meanwhile compiles the check of values."""
    size = sum(path.stat().st_size for path in paths if path.is_file())
    with ThreadPoolExecutor(1) as pool:
        if size > _COMPILE_BYTES:
            pool.submit(machine_for, plan_of(Table("pds3", "delimited", (Field("", TEXT),))), size)
        yield from map(read_sample, paths)


def read_sample(path: Path) -> Sample:
    """Describe a sample and name its fields. Raises DataError."""
    table = detect_table(path)
    if table.layout.names is None:
        if [column.data_type for column in table.columns] == [TEXT]:
            raise refusal(
                "input.columns", path, "This is no table: it has one column, of text, without a name."
            )
        fields = [Field(f"COLUMN_{number + 1}", TEXT) for number in range(len(table.columns))]
    else:
        fields = _named(table.columns)
    return Sample(path, table, tuple(fields))


def _named(columns: Sequence[DetectedColumn]) -> list[Field]:
    """Give each column a PDS3 name. Those that would share one are numbered, whatever their order."""
    stems = [_pds3_stem(column.title) for column in columns]
    keys = Counter(map(names.name_key, stems))
    fields: dict[int, Field] = {}
    taken: set[str] = set()
    for index in sorted(range(len(columns)), key=lambda index: columns[index].title):
        column, stem = columns[index], stems[index]
        name, number = stem, 1
        while name in taken or (number > 1 and name in stems):
            name = f"{stem}_{(number := number + 1)}"
        taken.add(name)
        cell = column.title
        # PDS3 names have no letter case, so an alias records it where it matters.
        plain = cell in (name, name.lower()) and keys[names.name_key(stem)] == 1 and not is_symbol(cell)
        fields[index] = Field(
            name,
            TEXT,
            unit=column.unit and _ascii(column.unit),
            description=f"The column '{column.label or cell}'.",
            # The first alias is written into mended files, so it must be ASCII.
            aliases=() if plain else tuple(dict.fromkeys((_ascii(cell), cell))),
        )
    return [fields[index] for index in range(len(columns))]


def _pds3_stem(title: str) -> str:
    words = ascii_text(names.split_unit(title)[0]).upper()
    return re.sub(r"[^A-Z0-9+./-]+", "_", words).strip("_")[:48] or "COLUMN"


def _ascii(text: str) -> str:
    """Return a name or unit in ASCII. Without its ring, Å would be the ampere."""
    return ascii_text(re.sub(r"\bÅ(?![^\W\d])", "Angstrom", text).replace("Ω", "ohm"))


def merged_fields(samples: Sequence[Sample], header_rows: int) -> tuple[tuple[Field, ...], list[TableScan]]:
    """Return fields that fit every sample, and the scan of each. Raises DataError where a build would."""
    fields = []
    for first in samples[0].fields:
        same = _columns_of(samples, first.name)
        field = replace(
            first,
            data_type=common_type({name for _, _, column in same for name in column.types}),
            aliases=tuple(dict.fromkeys(alias for _, field, _ in same for alias in field.aliases)),
            unit=next((field.unit for _, field, _ in same if field.unit), None),
            length=1,
        )
        # Text keeps a unit only if it is numbers in part, so that files in another unit are still refused.
        numeric = any({"ASCII_Integer", "ASCII_Real"} & column.types.keys() for _, _, column in same)
        fields.append(field if numeric and kind(field) != "time" else replace(field, unit=None))
    scans = [_archived(sample.path, fields, header_rows) for sample in samples]
    widths = (max(1, *(scan.columns[index].width for scan in scans)) for index in range(len(fields)))
    return tuple(replace(field, length=width) for field, width in zip(fields, widths, strict=True)), scans


def _columns_of(samples: Sequence[Sample], name: str) -> list[tuple[str, Field, DetectedColumn]]:
    """Return the file name, field and column of every sample that has a field of this name."""
    return [
        (ascii_text(sample.path.name), field, column)
        for sample in samples
        for field, column in zip(sample.fields, sample.table.columns, strict=True)
        if field.name == name
    ]


def doubts(samples: Sequence[Sample], fields: Sequence[Field]) -> Iterator[str]:
    """Yield what the team should check, because the samples leave it open."""
    said: dict[str, str] = {}
    for sample in samples:
        for doubt in sample.table.doubts:
            said.setdefault(doubt, ascii_text(sample.path.name))
    yield from (f"{name}: {doubt}" for doubt, name in said.items())
    for field in fields:
        yield from (
            f"{field.name} {doubt}." for doubt in _field_doubts(field, _columns_of(samples, field.name))
        )


def _field_doubts(field: Field, same: Sequence[tuple[str, Field, DetectedColumn]]) -> Iterator[str]:
    if field.aliases and unspellable(field.aliases[-1]):
        yield f"stands for {field.aliases[-1]!a}, which ASCII cannot spell. Give it a name"
    if len(symbols := {names.split_unit(alias)[0] for alias in field.aliases if is_symbol(alias)}) > 1:
        yield f"is called {' and '.join(map(ascii, sorted(symbols)))}. Check that these are one quantity"
    yield from dict.fromkeys(doubt for _, _, column in same for doubt in column.doubts)
    types = {data_type: (name, line) for name, _, c in reversed(same) for data_type, line in c.types.items()}
    if field.data_type == TEXT and len(types) > 1:
        name, (line, value) = types.get(TEXT) or types.get("ASCII_Real") or types["ASCII_Integer"]
        yield f"is typed as text because of {shown(value)} in {name}:{line}"
    elif not types:
        yield f"has no values in {same[0][0]} to show its type"
    if field.unit and (silent := [name for name, own, _ in same if not own.unit]):
        yield f"is given the unit {field.unit}, though {silent[0]} states none"


def _archived(path: Path, fields: Sequence[Field], header_rows: int) -> TableScan:
    with tempfile.TemporaryDirectory(prefix="pdsgen-") as folder:
        result = conform(path, Path(folder, "table"), fields, header_rows=header_rows, sis_form=False)
    errors = [finding for finding in result.findings if finding.severity == "error"]
    if errors or result.scan is None:
        raise DataError(errors)
    return result.scan.tables[0]
