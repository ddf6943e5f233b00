"""The screen itself: split a batch of records, then examine it a column at a time.

It passes and counts what `plain` would pass and count, and lists everything else as stops.
"""

from dataclasses import dataclass

from pdsgen.native.ir import Code, Expression, Operand, Struct, Variable
from pdsgen.tables.screen import lanes, memory, short
from pdsgen.tables.screen.lanes import Reading
from pdsgen.tables.screen.memory import BATCH, EDGE_STRIDE, LANES, LEAST, MOST, ValueSyntax
from pdsgen.tables.screen.records import entry, stop, take_record, witness

_SCATTER = 0x9E3779B97F4A7C15


def source() -> Code:
    """Write the IR of `void screen(job)`, which runs from `position` to `end`, or until it has many stops."""
    code = Code()
    job = Struct(code.argument, memory.JOB)
    position = code.variable(job["position"])
    with code.loop():
        code.require((position < job["end"]) & (job["stop count"] < job["stop limit"]))
        rows = code.variable(0)
        with code.counting(BATCH):
            code.require(position < job["end"])
            take_record(code, job, position, rows)
        with code.counting(job["cell count"]) as number:
            cell = entry(job["cells"], number, memory.CELL)
            column = entry(job["columns"], cell["column"], memory.COLUMN)
            taken = code.variable(0, element="i1")
            with code.when(rows == BATCH):
                taken.set(short.take_batch(code, job, number, cell, column))
            with code.when(~taken), code.counting(rows, LANES) as row:
                _examine(_locate(code, job, number, cell, column, row, rows))
        job["records"] += rows
    job["position"] = position
    return code


@dataclass
class _Group:
    """One cell in LANES consecutive rows."""

    code: Code
    job: Struct
    column: Struct
    cell: Expression
    row: Expression
    """Of the first lane, counted through the block."""
    live: Expression
    start: Expression
    end: Expression


def _locate(
    code: Code,
    job: Struct,
    number: Expression,
    cell: Struct,
    column: Struct,
    row: Expression,
    rows: Expression,
) -> _Group:
    delimited = job["delimited"] != 0
    edges = job["edges"] + row * 4 + delimited.choose(cell["start"] * EDGE_STRIDE, 0)
    start = edges.load("i32", LANES).wide() + delimited.choose(0, cell["start"])
    end = delimited.choose((edges + EDGE_STRIDE).load("i32", LANES).wide() - 1, start + cell["length"])
    live = code.series(LANES) < rows - row
    return _Group(
        code, job, column, number, job["records"] + row, live, live.choose(start, 0), live.choose(end, 0)
    )


def _examine(group: _Group) -> None:
    code, job, column = group.code, group.job, group.column
    reading, passed = _read(group)
    present = reading.size != 0
    ordinary = code.variable(present)
    with code.counting(column["constant count"]) as n:
        ordinary.set(ordinary & (reading.key != (column.at("constant 0") + n * 8).load()))
    departures = _format_faults(group, reading, passed, ordinary)
    with code.when(job["kept"] != 0):
        real = (column["grammar"] == ValueSyntax.REAL) & reading.has(Reading.NEGATIVE)
        _kept(group).store(ordinary.choose(real.choose(-reading.key | LEAST, reading.key), MOST))
    with code.when(column["memo"] != 0):
        passed.set(passed & ~_unseen(group, reading, passed & present))
    with code.each_lane(group.live & ~passed) as lane:
        stop(job, group.cell, group.row + lane, group.start.lane(lane), group.end.lane(lane))
    judged = passed & ordinary
    with code.when(column["specifier"] != 0):
        for name, where in departures.items():
            _count(group, name, judged & where)
    with code.when(column["grammar"] == ValueSyntax.GAP):
        _count(group, "gap", judged)
    with code.when((column["objections"] != 0) & (column["trim"] != 0)):
        _count_objections(group, reading, passed)
    width = (column["grammar"] == ValueSyntax.TEXT).choose(reading.width, reading.size)
    _count(group, "width", passed & present & (width > column["greatest width"]))
    for name in ("range", "statistics"):
        _count(
            group,
            name,
            judged & ((reading.key < column[f"{name} low"]) | (reading.key > column[f"{name} high"])),
        )
    with code.when(column["extremes"] != 0):
        _extreme(group, "low", reading.key, judged)
        _extreme(group, "high", ~reading.key, judged)
    with code.when(job["statistics"] != 0):
        _statistics(group, reading, passed)


def _count_objections(group: _Group, reading: Reading, passed: Variable) -> None:
    """Count the blank and oddly quoted values, as `plain` does. A column that has any is being trimmed."""
    code, job, column = group.code, group.job, group.column
    with code.when(column["refuses spaces"] != 0):
        _count(group, "spaces", passed & (reading.size == 0) & (reading.width != 0))
    with_quotes = passed & reading.has(Reading.TWO_QUOTES | Reading.MORE_QUOTES)
    with code.when(with_quotes.any()):
        last = (job["data"] + reading.start + (reading.size - 1).most(0)).load() & 0xFF
        with code.when(job["delimited"] != 0):
            _count(group, "spaced-quotes", with_quotes & (reading.width + 2 != group.end - group.start))
            _count(group, "backslash", with_quotes & (reading.size != 0) & (last == ord("\\")))
        with code.when(job["delimited"] == 0):
            first = (job["data"] + reading.start).load() & 0xFF
            enclosed = with_quotes & (first == ord('"')) & (last == ord('"'))
            _count(group, "bracketed", enclosed & reading.has(Reading.TWO_QUOTES))
            _count(group, "inner-quote", enclosed & reading.has(Reading.MORE_QUOTES))


def _read(group: _Group) -> tuple[Reading, Variable]:
    """Read a group of values. Few numbers are padded, so trimming starts when one of the column fails."""
    code, job, column = group.code, group.job, group.column
    grammar = column["grammar"]
    with code.loop():
        reading = Reading.of(code, group.start, group.end - group.start)
        passed = code.variable(group.live & (grammar != ValueSyntax.NONE))
        with code.when(column["trim"] != 0):
            passed.set(passed & lanes.trim(job, reading))
        with code.when(grammar >= ValueSyntax.INTEGER):
            lanes.read_number(job, column, reading)
        with code.when(grammar == ValueSyntax.TIME):
            lanes.read_time(job, column, reading)
        with code.when(grammar == ValueSyntax.BASED):
            lanes.read_based(job, column, reading)
        with code.when(grammar == ValueSyntax.BOOLEAN):
            lanes.read_boolean(job, reading)
        sound = reading.has(Reading.SOUND) | (grammar <= ValueSyntax.GAP)
        passed.set(passed & ((reading.size == 0) | sound))
        code.require((group.live & ~passed).any() & (column["trim"] == 0))
        column["trim"] = 1
    return reading, passed


def _format_faults(
    group: _Group, reading: Reading, passed: Variable, ordinary: Expression
) -> dict[str, Expression]:
    """Find departures from a field_format, as `formats` does. A validation_format stops the value."""
    code, column = group.code, group.column
    wide, alien, precise = (code.variable(0, LANES, "i1") for _ in range(3))
    specifier, flag, precision = column["specifier"], column["flag"], column["precision"]
    with code.when(specifier != 0):
        excluded = (specifier == ord("d")).choose(Reading.POINT | Reading.EXPONENT, 0)
        excluded |= (specifier == ord("f")).choose(Reading.EXPONENT, 0)
        alien.set(
            ((reading.marks & excluded) != 0) | (~reading.has(Reading.SCIENTIFIC) & (specifier == ord("e")))
        )
        wide.set(reading.size > column["format size"])
        precise.set(~alien & (reading.decimals > precision))
        inexact = (reading.decimals != precision) & (precision != MOST)
        unsigned = ~reading.has(Reading.SIGNED) & (flag == ord("+")) & (specifier != ord("s"))
        left, right = reading.start == group.start, reading.start + reading.size == group.end
        departs = wide | alien | inexact | unsigned | ~(flag == ord("-")).choose(left, right)
        # Text that equals a special constant is exempt, and only the plain check compares text.
        doubtful = (departs & (column["strict"] != 0)) | (wide & (column["named constants"] != 0))
        passed.set(passed & ~(doubtful & ordinary))
    return {"format width": wide, "format specifier": alien, "format precision": precise}


def _kept(group: _Group) -> Expression:
    return group.job["kept"] + (group.cell * group.job["kept stride"] + group.row) * 8


def _unseen(group: _Group, reading: Reading, candidates: Expression) -> Expression:
    """Return the lanes whose text the plain check has not seen. A reader gets the row of the first."""
    code, job = group.code, group.job
    data, unseen = job["data"], code.variable(0)

    def word(start: Expression, size: Expression, at: Operand) -> Expression:
        return (data + start + at).load() << (-(size - at).least(8) + 8) * 8

    with code.each_lane(candidates) as lane:
        start, size = reading.start.lane(lane), reading.size.lane(lane)
        mixed = (
            (word(start, size, 0) >> 29 ^ word(start, size, (size - 8).most(0))) + size + (group.cell << 8)
        )
        memo = entry(job["memo"], (mixed ^ mixed >> 32) * _SCATTER >> 64 - memory.MEMO_BITS, memory.MEMO)
        same = code.variable((memo["cell"] == group.cell) & (memo["size"] == size))
        with code.counting(size, 8) as at:
            code.require(same)
            same.set(word(start, size, at) == word(memo["start"], size, at))
        with code.when(~same):
            memo["cell"], memo["row"], memo["start"], memo["size"] = group.cell, group.row + lane, start, size
            unseen.set(unseen | code.constant(1) << lane)
        with code.when(job["kept"] != 0):
            (_kept(group) + lane * 8).store(memo["row"])
    return unseen.cast("trunc", f"i{LANES}").view("i1")


def _count(group: _Group, name: str, where: Expression) -> None:
    with group.code.when(where.any()):
        group.column[name] += where.count()
        lane = where.bits().lowest()
        with group.code.when((where & (group.start < group.column[f"{name} start"])).any()):
            witness(group.column, name, group.start.lane(lane), group.end.lane(lane))


def _extreme(group: _Group, name: str, key: Expression, judged: Expression) -> None:
    """Keep the least key, and among equals the earliest."""
    column = group.column
    earlier = (key == column[name]) & (group.start < column[f"{name} start"])
    with group.code.when((judged & ((key < column[name]) | earlier)).any()):
        least = judged.choose(key, MOST).reduce("smin")
        lane = (judged & (key == least)).bits().lowest()
        column[name] = least
        column[f"{name} start"], column[f"{name} end"] = group.start.lane(lane), group.end.lane(lane)


def _statistics(group: _Group, reading: Reading, passed: Expression) -> None:
    column, filled, quoted = group.column, passed & (reading.size != 0), reading.has(Reading.QUOTED)
    column["values"] += filled.count()
    column["quoted"] += (passed & quoted).count()
    column["padded"] += (passed & (reading.size + quoted.choose(2, 0) != group.end - group.start)).count()
    for name, mark in (("exponents", Reading.EXPONENT), ("doy", Reading.DOY), ("ymd", Reading.YMD)):
        column[name] += (filled & reading.has(mark)).count()
    for name, where, value in (("widest", passed, reading.width), ("decimals", filled, reading.decimals)):
        with group.code.when((where & (value > column[name])).any()):
            column[name] = where.choose(value, 0).reduce("smax")
    with group.code.when((filled & (reading.size < column["narrowest"])).any()):
        column["narrowest"] = filled.choose(reading.size, MOST).reduce("smin")
