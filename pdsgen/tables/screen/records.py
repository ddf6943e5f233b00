"""The screen's first step: find where each record of a batch, and each of its values, begins."""

from pdsgen.native.ir import Code, Expression, Operand, Struct, Variable
from pdsgen.tables.screen import memory
from pdsgen.tables.screen.memory import EDGE_STRIDE

_UNROLLED = 6


def entry(table: Expression, index: Expression, slots: dict[str, int]) -> Struct:
    return Struct(table + index * (8 * len(slots)), slots)


def stop(job: Struct, cell: Operand, row: Operand, start: Expression, end: Expression) -> None:
    """Leave a value, or with cell -1 a record, to the plain check."""
    slot = entry(job["stops"], job["stop count"], memory.STOP)
    slot["cell"], slot["row"], slot["start"], slot["end"] = cell, row, start, end
    job["stop count"] += 1


def witness(holder: Struct, name: str, start: Expression, end: Expression) -> None:
    """Keep the place of a value, if it is the earliest of its kind."""
    with start.code.when(start < holder[f"{name} start"]):
        holder[f"{name} start"], holder[f"{name} end"] = start, end


def take_record(code: Code, job: Struct, position: Variable, rows: Variable) -> None:
    """Note the edges of the next record's values as one more row, or stop the record."""
    start, edges = position.now(), job["edges"] + rows * 4
    sound = code.variable(0, element="i1")
    edges.store(start.cast("trunc", "i32"))
    with code.when(job["delimited"] != 0):
        sound.set(_split(code, job, position, edges))
    with code.when(job["delimited"] == 0):
        sound.set(_measure(code, job, position))
    with code.when(~sound):
        stop(job, -1, 0, start, position)
    with code.when(sound):
        rows.set(rows + 1)
        job["first"] = job["first"].least(start)
        job["longest"] = job["longest"].most(position - start)
        with code.when(position - start > job["allowed"]):
            job["long"] += 1
            witness(job, "long", start, position)


def _split(code: Code, job: Struct, position: Variable, edges: Expression) -> Expression:
    """Find the delimiters outside quotes, 64 bytes at a time. An edge is where a value starts."""
    data, expected = job["data"], job["values"]
    mark, delimiter = (job[slot].cast("trunc", "i8") for slot in ("mark", "delimiter"))
    found, breaks, quoting = code.variable(1), code.variable(0), code.variable(0)
    start = position.now()
    with code.loop():
        chunk = (data + position).load("i8", 64)
        marks = (chunk == mark).bits()
        within = marks ^ (marks - 1)
        quoted = code.variable((chunk == ord('"')).bits() & within)
        with code.when(quoted != 0):
            for shift in (1, 2, 4, 8, 16, 32):
                quoted.set(quoted ^ quoted << shift)
        quoted.set(quoted ^ quoting)
        quoting.set(-(quoted >> 63))
        breaks.set(breaks + (((chunk == ord("\r")) | (chunk == ord("\n"))).bits() & within).ones())
        delimiters = code.variable((chunk == delimiter).bits() & within & ~quoted)
        slot = code.variable(edges + found.least(expected) * EDGE_STRIDE)
        found.set(found + delimiters.ones())
        with code.loop():
            # Writing a few edges too many is cheaper than asking after each.
            for n in range(_UNROLLED):
                (slot + n * EDGE_STRIDE).store((position + 1 + delimiters.lowest()).cast("trunc", "i32"))
                delimiters.set(delimiters & (delimiters - 1))
            slot.set(slot + _UNROLLED * EDGE_STRIDE)
            code.require(delimiters != 0)
        code.require(marks == 0)
        position.set(position + 64)
    position.set(position + marks.lowest() + 1)
    (edges + expected * EDGE_STRIDE).store((position - job["ending"] + 1).cast("trunc", "i32"))
    return (found == expected) & (quoting == 0) & (breaks == job["ending"]) & _ends_well(job, start, position)


def _measure(code: Code, job: Struct, position: Variable) -> Expression:
    """Step over a fixed-width record as `plain.spans` does."""
    start, data = position.now(), job["data"]
    with code.when(job["by line"] == 0):
        position.set(start + job["length"])
    with code.when(job["by line"] != 0), code.loop():
        marks = ((data + position).load("i8", 64) == job["mark"].cast("trunc", "i8")).bits()
        position.set(position + (marks.lowest() + 1).least(64))
        code.require(marks == 0)
    closed = (job["ending"] == 0) | ((data + position - 1).load("i8").wide() == job["mark"])
    whole = (position - start == job["length"]) & (job["length"] > job["ending"])
    return whole & closed & _ends_well(job, start, position)


def _ends_well(job: Struct, start: Expression, end: Expression) -> Expression:
    """Return whether a line feed has a carriage return before it just when it should."""
    paired = (job["data"] + (end - 2).most(start)).load("i8") == ord("\r")
    return (job["mark"] != ord("\n")) | (paired == (job["ending"] == 2))
