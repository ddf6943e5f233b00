"""The memory that Python and the compiled screen share. Every slot is a 64-bit integer."""

from enum import IntEnum

LANES = 16
"""Records whose values are examined at once."""
BATCH = 32
"""Records that are split before their values are examined. They should fit the processor's nearest cache."""
EDGE_STRIDE = 4 * (BATCH + LANES)
"""Bytes between the offsets of one delimiter and of the next. Not a power of two, to spare the cache."""
SLACK = 64
"""Bytes beyond the last record that may be read, though never used."""
MOST = 2**63 - 1
LEAST = -(2**63)
MOST_CONSTANTS = 16
POWERS = 280
"""Reals with a power of ten beyond this, either way, are left to the plain check."""
MEMO_BITS = 10


class ValueSyntax(IntEnum):
    NONE = 0
    """Every value is left to the plain check."""
    TEXT = 1
    GAP = 2
    BOOLEAN = 3
    TIME = 4
    BASED = 5
    INTEGER = 6
    UNSIGNED = 7
    REAL = 8


def _slots(*names: str) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}


def _witnessed(*names: str) -> list[str]:
    """Name the slots for a count or key, and for where the earliest such value starts and ends."""
    return [slot for name in names for slot in (name, f"{name} start", f"{name} end")]


FAULTS = (
    *("width", "range", "statistics", "gap", "format width", "format specifier", "format precision"),
    *("spaces", "spaced-quotes", "backslash", "bracketed", "inner-quote"),
)
"""What the screen counts by itself, because real tables have these in every record."""
SUMS = ("values", "quoted", "padded", "exponents", "doy", "ymd")

JOB = _slots(
    *("data", "position", "end", "delimited", "delimiter", "mark", "ending", "length", "values", "allowed"),
    *("cells", "cell count", "columns", "edges", "words", "powers", "memo", "statistics", "least byte"),
    *("stops", "stop count", "stop limit", "kept", "kept stride", "records", "longest", "first", "by line"),
    *_witnessed("long"),
)
COLUMN = _slots(
    *("grammar", "base", "trim", "greatest width", "extremes", "memo", "constant count"),
    *("range low", "range high", "statistics low", "statistics high"),
    *("allows doy", "allows ymd", "allows clock", "needs zulu"),
    *("specifier", "flag", "format size", "precision", "strict", "named constants"),
    *("objections", "refuses spaces", "pause", "failures"),
    *SUMS,
    *("widest", "narrowest", "decimals"),
    *_witnessed(*FAULTS, "low", "high"),
    *(f"constant {n}" for n in range(MOST_CONSTANTS)),
)
CELL = _slots("column", "start", "length")
STOP = _slots("cell", "row", "start", "end")
"""A value that the screen did not pass, or with cell -1 a whole record."""
MEMO = _slots("cell", "row", "start", "size")
"""A value that the plain check has been shown."""
