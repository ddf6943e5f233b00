"""A trial of the screen in each process, because each processor and each LLVM makes other code of it."""

from typing import TYPE_CHECKING

from pdsgen.tables import plain
from pdsgen.tables.model import Field, Table
from pdsgen.tables.plain import Framing, RecordBlock
from pdsgen.tables.plan import plan_of
from pdsgen.tables.screen import run
from pdsgen.tables.screen.memory import BATCH

if TYPE_CHECKING:
    from pdsgen.tables.screen.machine import Machine

_FIELDS = (
    Field("integer", "ASCII_Integer", valid_minimum="-7", valid_maximum="9007199254740992"),
    Field("real", "ASCII_Real", valid_minimum="0.1", valid_maximum="1e23"),
    Field("time", "PDS3_Time", valid_maximum="2005-02-17T00:00:00.5"),
    Field("based", "ASCII_Numeric_Base16", valid_maximum="FE"),
    Field("boolean", "ASCII_Boolean"),
    Field("text", "ASCII_String", length=3),
)
_RECORDS = (
    b'-7,0.1,2005-048T00:00:00.5,fe,true,"a,b"\r\n'
    b"-8,0.09999999999999,2005-048T00:00:00.501Z,FF,0,abcd\r\n"
    b'9007199254740993, "1.0000000000000001E23" ,2004-02-29,0, 1,\r\n'
    b"9223372036854775808,1e,2005-02-29,g,True,\xe9\r\n"
    b'1.5,100000000000000e9,2005-366,,,a"b"\r\n'
    b"1,2\r\n"
) * 7
_SHORT_FIELDS = (
    Field("integer", "ASCII_Integer", valid_maximum="-1000"),
    Field("real", "ASCII_Real", valid_minimum="-1234567.9", length=15),
    Field("text", "ASCII_String"),
)
_SHORT_RECORDS = b"".join(
    b'%d,%*.*f,"%s"\r\n' % (7 ** (n % 18) - 9, n % 7, n % 7, (-7.1) ** (n % 8), b"a b  c, d"[n % 10 :])
    for n in range(2 * BATCH)
)
"""Whole batches that the shortcut takes, with values of every length."""


def prove(machine: "Machine") -> None:
    """Raises RuntimeError unless the screen tallies values at their limits as the plain check does."""
    for fields, records in ((_FIELDS, _RECORDS), (_SHORT_FIELDS, _SHORT_RECORDS)):
        plan = plan_of(Table("pds4", "delimited", fields), statistics=True)
        given = plan, Framing(b"\r\n", 0), RecordBlock(0, records, len(records))
        if run.check_block(machine, *given) != plain.check_block(*given):
            raise RuntimeError("its results differ from those of the plain check")
