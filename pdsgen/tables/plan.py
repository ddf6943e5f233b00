"""A table's description, resolved once into what the checks need."""

import dataclasses
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from pdsgen import limits
from pdsgen.tables import values
from pdsgen.tables.formats import Format, parse_format
from pdsgen.tables.model import Field, Group, Table, value_count

GAP = "gap"
"""The data type of the bytes between two fields, which strict checking wants blank."""
_FIGURATIVE = (b"N/A", b"UNK", b"NULL")
"""What a PDS3 fixed-width table may say for a number or time (Standards Reference ch. 17)."""
_MOST_SHARED_VALUES = 10_000
"""In a record. A larger plan takes too much memory to keep."""


class Bounds(NamedTuple):
    fault: str
    low: Any
    high: Any


@dataclass(frozen=True, slots=True, eq=False)
class PlannedColumn:
    """One field with its limits parsed. The repetitions of a field share a column."""

    field: Field
    kind: values.Kind
    parse: values.Parser
    width: int | None
    """The greatest width of a delimited value. Padding counts only in text."""
    constants: frozenset[values.Value]
    written_constants: frozenset[bytes]
    bounds: tuple[Bounds, ...]
    format: Format | None
    strict_format: Format | None
    extremes: bool
    distinct: bool
    objections: bool
    """Whether to look for what only the PDS4 standard, or only NASA's tool, objects to in a table of text."""
    refuses_spaces: bool
    """Whether NASA's tool refuses a value that is blank but not empty."""


class Cell(NamedTuple):
    """One value of a record."""

    column: int
    start: int
    """Its number in a delimited record, or its first byte in a fixed-width one."""
    length: int


@dataclass(frozen=True, eq=False)
class ScanPlan:
    table: Table
    columns: tuple[PlannedColumn, ...]
    order: tuple[int, ...]
    """The column of each value, in the order of `model.columns`."""
    text_cells: tuple[Cell, ...]
    binary_cells: tuple[Cell, ...]
    statistics: bool
    bit_columns: dict[int, list[int]]
    """For a binary column, the columns of its bit fields that have limits."""
    prepared: dict[Any, Any] = dataclasses.field(default_factory=dict, init=False)
    """What the screen derives from the cells and columns. A plan made with `replace` starts without it."""

    def applied_to(self, table: Table) -> "ScanPlan":
        """Return this plan for another table of the same record. The two share what is prepared."""
        plan = replace(self, table=table)
        object.__setattr__(plan, "prepared", self.prepared)
        return plan

    @property
    def ending(self) -> bytes:
        """Return how each record should end."""
        return b"" if self.table.layout == "binary" else self.table.record_delimiter

    def needs_numbers(self, column: int) -> bool:
        """Return whether a binary column must be decoded. Any bytes are a value of its type."""
        described = self.columns[column]
        return described.kind in ("integer", "real") and (_is_limited(described.field) or self.statistics)

    @cached_property
    def decoded(self) -> dict[int, list[int]]:
        """Return the binary columns that must be looked at, each with the starts of its repetitions."""
        starts: dict[int, list[int]] = {}
        for cell in self.binary_cells:
            starts.setdefault(cell.column, []).append(cell.start)
        return {n: places for n, places in starts.items() if self.needs_numbers(n) or n in self.bit_columns}


def _is_limited(field: Field) -> bool:
    return any((field.valid_minimum, field.valid_maximum, field.minimum, field.maximum))


def is_framed(table: Table) -> bool:
    """Return whether the description says how to take records apart."""
    if table.layout == "delimited":
        return len(table.field_delimiter) == 1 and table.field_delimiter not in b'"\r\n'
    return (table.record_length or 0) > 0


def beyond_limits(table: Table) -> str | None:
    """Return why the table is too large to be checked, if it is."""
    if (count := value_count(table.members)) > limits.VALUES_PER_RECORD:
        return f"A record would hold {count:,} values; the limit is {limits.VALUES_PER_RECORD:,}."
    if table.layout != "delimited" and (table.record_length or 0) > limits.RECORD_BYTES:
        return f"A record would be {table.record_length:,} bytes long; the limit is {limits.RECORD_BYTES:,}."
    return None


def plan_of(
    table: Table,
    strict_fields: bool = False,
    distinct: frozenset[str] = frozenset(),
    statistics: bool = False,
) -> ScanPlan:
    """Plan a table's scan. Fields that `check_definition` refuses get no cell, so a fault is told once."""
    if value_count(table.members) > _MOST_SHARED_VALUES:
        return _planned.__wrapped__(table, strict_fields, distinct, statistics)
    length = None if table.layout == "delimited" else table.record_length
    shape = Table(table.standard, table.layout, table.members, record_length=length)
    return _planned(shape, strict_fields, distinct, statistics).applied_to(table)


@lru_cache(maxsize=16)  # The tables of a collection mostly differ only in their places and lengths.
def _planned(table: Table, strict_fields: bool, distinct: frozenset[str], statistics: bool) -> ScanPlan:
    fields: list[Field] = []
    cells = _cells(table.members, fields)
    order = tuple(cell.column for cell in cells)
    if table.layout == "delimited":
        binary = [bool(values.sizes_of(field.data_type)) for field in fields]
        cells = [Cell(column, number, 0) for number, column in enumerate(order) if not binary[column]]
    else:
        cells = _placed(cells, fields, table)
    if strict_fields and table.layout == "character" and len(cells) == len(order):
        cells += _gaps(cells, fields)
    bit_columns = _bit_columns(fields)
    columns = tuple(_column(field, table.standard, table.layout, distinct, statistics) for field in fields)
    textual = [
        table.layout == "delimited" or field.data_type == GAP or values.is_character(field.data_type)
        for field in fields
    ]
    text_cells = tuple(cell for cell in cells if textual[cell.column])
    binary_cells = tuple(cell for cell in cells if not textual[cell.column])
    return ScanPlan(table, columns, order, text_cells, binary_cells, statistics, bit_columns)


def _cells(members: Sequence[Field | Group], fields: list[Field]) -> list[Cell]:
    cells = []
    for member in members:
        if isinstance(member, Field):
            cells.append(Cell(len(fields), member.location or 0, member.length or 0))
            fields.append(member)
        elif member.repetitions > 0 and (inner := _cells(member.members, fields)):
            # Where a field outruns its repetition the stride is in doubt, and no member has a true place.
            if member.stride and any(c.start + c.length > member.stride for c in inner):
                inner = [c._replace(length=0) for c in inner]
            origins = ((member.location or 0) + n * (member.stride or 0) for n in range(member.repetitions))
            cells += [Cell(c.column, origin + c.start, c.length) for origin in origins for c in inner]
    return cells


def _placed(cells: list[Cell], fields: list[Field], table: Table) -> list[Cell]:
    cells = sorted(cells, key=lambda cell: cell.start)
    refused = {c.column for c in cells if not 0 <= c.start < c.start + c.length <= (table.record_length or 0)}
    for number, field in enumerate(fields):
        sizes = values.sizes_of(field.data_type)
        if field.location is None or (sizes and field.length not in sizes):
            refused.add(number)
    if table.standard == "pds4":
        for a, b in pairwise(cells):
            if b.start < a.start + a.length:
                refused |= {a.column, b.column}
    return [cell for cell in cells if cell.column not in refused]


def _gaps(cells: list[Cell], fields: list[Field]) -> list[Cell]:
    after: dict[int, int] = {}

    def found() -> Iterator[Cell]:
        for a, b in pairwise(cells):
            if (end := a.start + a.length) < b.start:
                if a.column not in after:
                    after[a.column] = len(fields)
                    fields.append(Field(fields[a.column].name, GAP))
                yield Cell(after[a.column], end, b.start - end)

    return list(found())


def _bit_columns(fields: list[Field]) -> dict[int, list[int]]:
    found: dict[int, list[int]] = {}
    for number, field in enumerate(list(fields)):
        for bit in filter(_is_limited, field.bits):
            start, length = bit.location or 0, bit.length or 0
            if length <= 64 and 0 <= start < start + length <= 8 * (field.length or 0):
                found.setdefault(number, []).append(len(fields))
                fields.append(bit)
    return found


@lru_cache(maxsize=4096)  # The products of a collection mostly share their fields.
def _column(
    field: Field, standard: str, layout: str, distinct: frozenset[str], statistics: bool
) -> PlannedColumn:
    pds4, delimited = standard == "pds4", layout == "delimited"
    kind = values.kind_of(field.data_type)
    if layout == "binary":
        field = replace(field, format=None)  # Here a format only says how to print a value.

    def meaning(text: str | None) -> values.Value | None:
        return None if text is None else values.label_value(field.data_type, text)

    pairs = (
        ("range", field.valid_minimum, field.valid_maximum),
        ("statistics", field.minimum, field.maximum),
    )
    bounds = [Bounds(fault, meaning(low), meaning(high)) for fault, low, high in pairs]
    if pds4 and field.data_type in values.BASES:  # Field_Statistics are decimal, whatever the field's base.
        bounds[1] = Bounds("statistics", *(values.number(text or "") for text in pairs[1][1:]))
    written = {text.strip().encode() for _, text in field.constants}
    return PlannedColumn(
        field,
        kind,
        values.parser(field.data_type),
        width=field.length if delimited else None,
        constants=frozenset(value for _, text in field.constants if (value := meaning(text)) is not None),
        written_constants=frozenset(written.union(() if pds4 or delimited else _FIGURATIVE)),
        bounds=tuple(b for b in bounds if b.low is not None or b.high is not None),
        format=parse_format(field.format) if pds4 else None,
        strict_format=parse_format(field.validation_format),
        extremes=kind == "time" or (statistics and kind in ("integer", "real")),
        distinct=any(name.casefold() in distinct for name in (field.name, *field.aliases)),
        objections=pds4 and layout != "binary" and field.data_type != GAP,
        refuses_spaces=pds4 and delimited and not values.is_free_text(field.data_type),
    )
