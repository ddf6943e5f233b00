"""A plan, translated into the integers that the screen works with."""

import math
import struct
from array import array
from functools import cache, lru_cache
from typing import Any, NamedTuple

from pdsgen.tables import values
from pdsgen.tables.plain import Framing
from pdsgen.tables.plan import GAP, PlannedColumn, ScanPlan
from pdsgen.tables.screen.memory import COLUMN, LEAST, MOST, MOST_CONSTANTS, POWERS, ValueSyntax

_GRAMMARS = {
    "ASCII_Integer": ValueSyntax.INTEGER,
    "ASCII_NonNegative_Integer": ValueSyntax.UNSIGNED,
    "ASCII_Real": ValueSyntax.REAL,
    "ASCII_Boolean": ValueSyntax.BOOLEAN,
    GAP: ValueSyntax.GAP,
    **dict.fromkeys(values.BASES, ValueSyntax.BASED),
}
_SHORT = (ValueSyntax.TEXT, ValueSyntax.INTEGER, ValueSyntax.UNSIGNED, ValueSyntax.REAL)
"""What the shortcut in `short` reads. For any other column it is paused for ever."""
_BLANK_COLUMN = dict.fromkeys(COLUMN, 0) | {
    **dict.fromkeys((slot for slot in COLUMN if slot.endswith((" start", " high"))), MOST),
    **dict.fromkeys(("low", "high", "narrowest"), MOST),
    **dict.fromkeys(("range low", "statistics low"), LEAST),
}


class ScreenSettings(NamedTuple):
    cells: "array[int]"
    columns: "array[int]"
    """Each block works on a copy, because the screen counts in it."""


def settings_of(plan: ScanPlan, framing: Framing, keep: bool) -> ScreenSettings:
    known: dict[tuple[Framing, bool], ScreenSettings] = plan.prepared
    if (framing, keep) not in known:
        known[framing, keep] = _settings(plan, framing, keep)
    return known[framing, keep]


def _settings(plan: ScanPlan, framing: Framing, keep: bool) -> ScreenSettings:
    body = framing.length - len(framing.ending)
    cells, columns = array("q"), array("q")
    for column, start, length in plan.text_cells:
        if framing.length:
            start, length = min(start, body), max(0, min(length, body - start))
        cells.extend((column, start, length))
    for described in plan.columns:
        columns += _column(described, bool(framing.length), keep)
    return ScreenSettings(cells, columns)


@cache
def powers_of_ten() -> "array[float]":
    """Tabulate each power of ten as the nearest double, and what that leaves over."""
    table = array("d")
    for power in range(-POWERS, POWERS + 1):
        top, bottom = 10 ** max(power, 0), 10 ** max(-power, 0)
        near_top, near_bottom = (top / bottom).as_integer_ratio()
        table.extend((top / bottom, (top * near_bottom - near_top * bottom) / (bottom * near_bottom)))
    return table


def _grammar(column: PlannedColumn) -> ValueSyntax:
    data_type, shape = column.field.data_type, column.strict_format or column.format
    grammar = _GRAMMARS.get(
        data_type, ValueSyntax.TEXT if values.is_free_text(data_type) else ValueSyntax.NONE
    )
    grammar = ValueSyntax.TIME if column.kind == "time" else grammar
    known = "dfes" if grammar >= ValueSyntax.INTEGER else "xs" if grammar == ValueSyntax.BASED else "s"
    followed = shape is None or shape.specifier in known
    compared = len(column.constants) <= MOST_CONSTANTS and not (
        column.kind == "boolean" and column.field.constants
    )
    return grammar if followed and compared else ValueSyntax.NONE


@lru_cache(maxsize=4096)
def _column(column: PlannedColumn, fixed: bool, keep: bool) -> "array[int]":
    grammar = _grammar(column)
    forms = values.TIME_FORMS.get(column.field.data_type, {"clock"})
    slots = {
        "grammar": grammar,
        "base": values.BASES.get(column.field.data_type, 10),
        "trim": fixed or grammar <= ValueSyntax.GAP,
        "greatest width": MOST if column.width is None else _clamped(column.width),
        "extremes": column.extremes,
        "memo": column.distinct or (keep and grammar == ValueSyntax.TEXT),
        "named constants": grammar == ValueSyntax.TEXT and bool(column.written_constants),
        "objections": column.objections,
        "refuses spaces": column.refuses_spaces,
        "needs zulu": "zulu" in forms,
        **{f"allows {form}": form in forms for form in ("doy", "ymd", "clock")},
    }
    if shape := column.strict_format or column.format:
        counted = shape.precision if shape.specifier in "fe" else None
        slots["specifier"], slots["flag"] = ord(shape.specifier), ord(shape.flag or " ")
        slots["format size"], slots["precision"] = shape.width, MOST if counted is None else counted
        slots["strict"] = column.strict_format is not None
    short = grammar in _SHORT and not slots["memo"] and column.strict_format is None
    slots["pause"] = 0 if short and not (shape and shape.specifier == "e") else MOST
    for fault, low, high in column.bounds:
        slots[f"{fault} low"] = LEAST if low is None else _clamped(_keys(column, low)[1])
        slots[f"{fault} high"] = MOST if high is None else _clamped(_keys(column, high)[0])
    exact = [a for a, b in (_keys(column, c) for c in column.constants) if a == b == _clamped(a)]
    slots["constant count"] = len(exact)
    slots |= {f"constant {n}": key for n, key in enumerate(exact[:MOST_CONSTANTS])}
    return array("q", (_BLANK_COLUMN | slots).values())


def _keys(column: PlannedColumn, value: Any) -> tuple[int, int]:
    """Return the greatest key at or below a value, and the least at or above it."""
    if column.kind == "real":
        bits = struct.unpack("q", struct.pack("d", abs(value)))[0]
        return (-bits, -bits) if value < 0 else (bits, bits)
    if column.kind == "integer":
        return math.floor(value), math.ceil(value)
    days, second, fraction = value
    if second == 86_400:  # A leap second lies between the last key of its day and the first of the next.
        second, fraction = 86_399, "9" * 10
    key = values.nanoseconds((days, second, fraction))
    return key, key + (len(fraction) > 9)


def _clamped(number: int) -> int:
    return max(LEAST, min(number, MOST))
