"""The walk over one table: where its records begin and end, block by block, and how many there are."""

import codecs
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from pdsgen import limits
from pdsgen.tables import plain, source
from pdsgen.tables.plain import Framing, RecordBlock
from pdsgen.tables.plan import ScanPlan
from pdsgen.tables.screen import machine_for
from pdsgen.tables.screen.memory import SLACK
from pdsgen.tables.source import DataSource
from pdsgen.tables.tally import RECORD, Fault, ScanTally

if TYPE_CHECKING:
    from pdsgen.tables.screen.machine import Machine

_FILLER = b" \t\0\x1a\r\n"
_NEAR = 64
"""How far an offset may miss the start of a line and still be taken to mean it."""
_SIGNATURES = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    b"\x1f\x8b\x08": "gzip",
    b"PK\x03\x04": "zip",
}


Checker = Callable[[ScanPlan, Framing, RecordBlock], ScanTally]


@dataclass
class Walk:
    """What a table turned out to hold."""

    start: int
    framing: Framing
    tally: ScanTally = field(default_factory=ScanTally)
    surplus: int = 0
    """Records after as many as the label states. They are counted, and not checked."""
    end: int = 0
    """The offset after the last record that was checked."""
    abandoned: bool = False

    def fault(self, name: str, evidence: bytes = b"", line: int = 0) -> None:
        self.tally.faults[RECORD, name] = Fault(1, max(self.start, self.end), evidence, line)


def extent(plan: ScanPlan, file: DataSource) -> int:
    """Return the offset beyond which no record of the table can lie."""
    table = plan.table
    return file.size if table.length is None else max(0, min(file.size, table.offset + table.length))


def screen_for(plan: ScanPlan, file: DataSource) -> "Machine | None":
    return machine_for(plan, max(0, extent(plan, file) - plan.table.offset))


def walk(
    plan: ScanPlan, file: DataSource, check: Checker, keep: Callable[[ScanTally], None] | None = None
) -> Walk:
    """Check every record. `keep` is shown the tally of each block, in order."""
    table, stop = plan.table, extent(plan, file)
    found = _begin(plan, file, stop)
    if found.abandoned:
        return found
    total, framing, position = found.tally, found.framing, found.start
    if table.length is not None:
        stop = min(file.size, stop + max(0, found.start - table.offset))
    if table.records is not None and not framing.by_line:
        limit = min(stop, position + table.records * framing.length)
    else:
        limit = position if table.records == 0 else stop
    complete = False
    with closing(file.map(partial(check, plan, framing), _blocks(file, found, limit))) as checked:
        for block, tally in checked:
            wanted = None if table.records is None else table.records - total.records
            if wanted is not None and tally.records >= wanted and (tally.records > wanted or tally.blanks):
                block = block._replace(end=_end_of(plan, framing, block, wanted))
                tally = check(plan, framing, block)
            for key in tally.faults.keys() - total.faults.keys():
                fault = tally.faults[key]
                if not framing.length:
                    fault.line = total.records + total.blanks + block.data.count(framing.mark, 0, fault.at)
                fault.at += block.origin
            total.add(tally)
            if keep:
                keep(tally)
            position = found.end = block.origin + block.end
            if total.records == table.records:
                complete = True
                break
    found.abandoned &= not complete  # Blocks are read ahead, perhaps beyond the table.
    if found.abandoned:
        found.fault("limit", line=total.records + total.blanks)
    elif table.records is not None and position < stop:
        found.surplus = _surplus(plan, file, framing, position, stop)
    return found


def _blocks(file: DataSource, found: Walk, stop: int) -> Iterator[RecordBlock]:
    position = found.start
    size = usual = max(source.BLOCK_BYTES, found.framing.length)
    while position < stop:
        end = min(size, stop - position)
        data = file.read(position, end + SLACK)
        if position + end < stop:
            end = found.framing.whole(data, end)
        if end:
            yield RecordBlock(position, data, end)
            position, size = position + end, usual
        elif size < limits.RECORD_BYTES:
            size = min(2 * size, limits.RECORD_BYTES)
        else:
            found.abandoned = True
            return


def _end_of(plan: ScanPlan, framing: Framing, block: RecordBlock, records: int) -> int:
    for start, stop in plain.spans(block.data, block.end, framing):
        records -= not plain.is_blank(plan, framing, block.data[start:stop])
        if not records:
            return stop
    return block.end


def _surplus(plan: ScanPlan, file: DataSource, framing: Framing, start: int, stop: int) -> int:
    """Return whole records after the last one that the label states. Padding is not a record."""
    table = plan.table
    if not framing.mark:
        return 0  # Without line ends, further records cannot be told from other bytes.
    blank_counts = table.standard == "pds3" and table.layout == "delimited" and table.length is None
    count = 0
    for block in _blocks(file, Walk(start, framing), stop):
        for a, b in plain.spans(block.data, block.end, framing):
            record = block.data[a:b]
            if record.strip(_FILLER):
                count += not framing.length or len(record) == framing.length
            else:
                count += blank_counts and record.endswith(framing.mark)
    return count


def _begin(plan: ScanPlan, file: DataSource, stop: int) -> Walk:
    """Look at the first record, to tell a fault of the whole file from faults in every value."""
    table = plan.table
    length = 0 if table.layout == "delimited" else table.record_length or 0
    found = Walk(table.offset, Framing(b"", length, by_line=False) if length else Framing(b"\r\n", 0))
    if table.layout == "binary" or (length and not table.record_delimiter):
        return found
    opening = file.peek(0, 8)
    if encoding := _foreign(opening, file.peek(table.offset, 32)):
        found.fault("encoding", encoding.encode())
        found.abandoned = True
        return found
    marked = opening.startswith(codecs.BOM_UTF8)
    if marked and not table.offset:
        found.start = len(codecs.BOM_UTF8)
    found.framing = _framing(plan, file, found.start, stop)
    if table.offset and (start := _line_start(plan, file, stop)) is not None:
        found.start, found.framing = start, _framing(plan, file, start, stop)
        if not marked and found.framing.ending == table.record_delimiter:
            found.fault("offset", b"%d" % start)
    if marked and found.start != table.offset:
        found.fault("encoding", b"BOM")
    return found


def _foreign(opening: bytes, sample: bytes) -> str | None:
    """Return the file's encoding or archive format, if the table's own bytes do not look like text."""
    if sample and sample.isascii() and b"\0" not in sample:
        return None
    signed = next((name for start, name in _SIGNATURES.items() if opening.startswith(start)), None)
    halves = ({text[0::2].count(0), text[1::2].count(0)} for text in (opening, sample[:8]))
    return signed or ("UTF-16" if all(zeros == {0, 4} for zeros in halves) else None)


def _framing(plan: ScanPlan, file: DataSource, start: int, stop: int) -> Framing:
    table = plan.table
    declared = table.record_delimiter or b"\r\n"
    length = 0 if table.layout == "delimited" else table.record_length or 0
    head = file.peek(start, min(stop - start, 2 * length + 4096))
    if b"\n" not in head:
        head = file.peek(start, min(stop - start, max(2 * length, limits.MIB)))
    mark = b"\r" if b"\n" not in head and b"\r" in head[:-1] else b"\n"
    if mark not in head:
        return Framing(b"", length, by_line=False) if 0 < length <= len(head) else Framing(declared, length)
    first = head[: head.index(mark) + 1]
    if len(first) < length <= len(head) and set(head[length - 1 :: length]) == set(mark):
        return Framing(plain.ending_of(head[:length], mark), length, by_line=False)
    ending = plain.ending_of(first, mark)
    if length and len(first) - len(ending) == length - len(declared):
        length = len(first)
    return Framing(ending, length)


def _line_start(plan: ScanPlan, file: DataSource, stop: int) -> int | None:
    """Return the start of a nearby line, if the offset is inside a line and a sounder record begins there."""
    offset = plan.table.offset
    origin = max(0, offset - _NEAR)
    around = file.peek(origin, offset - origin + _NEAR)
    starts = [0] * (origin == 0) + [origin + n + 1 for n, byte in enumerate(around) if byte == ord("\n")]
    if not starts or offset in starts:
        return None
    nearest = min(starts, key=lambda start: abs(start - offset))

    def unsound(start: int) -> bool:
        framing, tally = _framing(plan, file, start, stop), ScanTally()
        head = file.peek(start, min(stop - start, max(framing.length + 2, limits.MIB)))
        if not head:
            return True
        record = head[: next(plain.spans(head, len(head), framing))[1]]
        unread = plain.check_record(plan, framing, record, 0, tally) is None
        return unread or any(name == "type" for _, name in tally.faults)

    return nearest if unsound(offset) and not unsound(nearest) else None
