"""The reader of a delimited table whose fields a structure file declares."""

from dataclasses import dataclass
from pathlib import Path

from pdsgen.errors import DataError
from pdsgen.findings import Finding, has_errors
from pdsgen.model.objects import FileObject, Header
from pdsgen.model.product import DataFile, Spreadsheet
from pdsgen.pds4.write import as_pds4
from pdsgen.profiles.model import ProductType
from pdsgen.readers.protocol import Description
from pdsgen.spelling import ascii_text
from pdsgen.tables.model import Field, Table
from pdsgen.tables.results import ColumnScan, TableScan
from pdsgen.tables.times import Instant, parse_time
from pdsgen.tables.tolerant.conforming import conform


@dataclass(frozen=True)
class DelimitedReader:
    """Takes a table that conforms as it is, and mends the form of one that does not."""

    type: ProductType
    fields: tuple[Field, ...]
    name: str
    """What the file is called in the archive."""
    md5: str | None = None
    """What its own label says of the bytes as delivered."""
    description: str | None = None

    def recognises(self, path: Path) -> bool:
        return self.type.file_name.match(path.name) is not None

    def read(self, path: Path, scratch: Path) -> Description:
        type_, file = self.type, scratch / self.name
        result = conform(
            path,
            file,
            self.fields,
            header_rows=type_.header_rows,
            md5=self.md5,
            distinct=[type_.target_field] if type_.target_field else [],
            optional=type_.optional,
            sis_form=type_.sis_form,
        )
        if result.scan is None or result.scan.md5 is None:
            raise DataError(result.findings)
        scan = result.scan.tables[0]
        if lack := check_has_records(path, type_, self.fields, scan):
            raise DataError(result.findings if has_errors(result.findings) else [*result.findings, lack])
        comments = ["Comment lines of the file as delivered:", *result.comments] if result.comments else []
        description = "\n".join(filter(None, [self.description, *comments])) or None
        table = Table(
            "pds3", "delimited", self.fields, result.header_bytes, name=type_.id, description=description
        )
        objects: list[FileObject] = [Header(result.header_bytes)] if result.header_bytes else []
        described = DataFile(
            file,
            [*objects, as_pds4(table, scan)],
            self.name,
            result.scan.size,
            result.scan.md5,
            spreadsheet=Spreadsheet(self.fields, scan, result.header_bytes, description=description),
        )
        start, stop = time_span(type_, self.fields, scan) or (None, None)
        named = {ascii_text(name).upper() for name in column(type_.target_field, self.fields, scan).distinct}
        return Description([described], start, stop, sorted(named - {""}), findings=result.findings)


def column(name: str | None, fields: tuple[Field, ...], scan: TableScan) -> ColumnScan:
    """Return what the scan saw in the field of that name; nothing, if there is no such field."""
    pairs = zip(fields, scan.columns, strict=True)
    return next((seen for field, seen in pairs if field.name.upper() == (name or "").upper()), ColumnScan())


def time_span(
    type_: ProductType, fields: tuple[Field, ...], scan: TableScan
) -> tuple[Instant, Instant] | None:
    times = column(type_.time_field, fields, scan)
    start, stop = parse_time(times.minimum or ""), parse_time(times.maximum or "")
    return (start, stop) if start and stop else None


def check_has_records(
    path: Path, type_: ProductType, fields: tuple[Field, ...], scan: TableScan
) -> Finding | None:
    """Return why the table cannot be labelled: it has no record, or no time where one is needed."""
    if not scan.records:
        return Finding.of("drop.no-records", path, "The table has no records.")
    if type_.time_field and not time_span(type_, fields, scan):
        message = f"No record has a time in {type_.time_field}."
        return Finding.of("drop.no-records", path, message, field=type_.time_field)
    return None
