"""Which structure file describes a drop's table, and what the table must then agree with."""

import filecmp
import re
from collections.abc import Sequence
from pathlib import Path

from pdsgen import limits
from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.pds3.label import Label
from pdsgen.profiles.fields import fields_of
from pdsgen.profiles.model import Profile
from pdsgen.profiles.naming import check_times
from pdsgen.readers.delimited import time_span
from pdsgen.sources.drop.contents import Drop, DropFile, describes, nearest, plain_name
from pdsgen.sources.drop.team_label import first_value
from pdsgen.spelling import ascii_text
from pdsgen.tables.model import Field
from pdsgen.tables.results import TableScan
from pdsgen.tables.tolerant.detect import read_names
from pdsgen.tables.tolerant.source import read_text

_IN_FORM = re.compile(rb"(?:[\t -~]*+\r\n)+")


def structure_of(
    file: DropFile, label: Label | None, drop: Drop, profile: Profile, archived: Sequence[Path] = ()
) -> Path | None:
    """Choose the structure file: the drop's own, or else the first whose fields the header names.

    `archived` are the structure files of earlier releases.
    """
    product = profile.products[file.kind]
    if product.structure is None:
        return None
    pattern, pointed = product.structure_name, label and first_value(label, "^STRUCTURE")
    near = nearest(drop.structures, file.path)
    fitting = [path for path in near if describes(path, product)]
    earlier = [path for path in archived if pattern and pattern.match(path.name)]
    chosen = [path for path in near if pointed and plain_name(path) == pointed.upper()]
    for path in fitting:
        name = pattern.match(plain_name(path)) if pattern else None
        if name is None or name.version in (None, file.name.version):
            chosen.append(path)
    if chosen:
        return chosen[0]
    candidates = [*fitting, *earlier, *filter(None, [profile.find(product.structure)])]
    if not all(filecmp.cmp(candidates[0], other, shallow=False) for other in candidates[1:]):
        for path in candidates:
            if further_columns(file, path, profile) == []:
                return path
    return candidates[0]


def further_columns(file: DropFile, structure: Path, profile: Profile) -> list[str] | None:
    """Return the header's names beyond the structure's fields, or None unless it names all of those."""
    try:
        names = read_names(file.path)
        fields = fields_of(profile, file.kind, structure)
    except DataError:
        return None  # The table's own check will name the fault.
    spellings = [{name.lower() for name in (field.name, *field.aliases)} for field in fields]
    given, known = {name.lower() for name in names}, set().union(*spellings)
    if len(names) < len(fields) or any(map(given.isdisjoint, spellings)):
        return None
    further = [name for name in names if name.lower() not in known]
    return further if len(names) == len(fields) + len(further) else None


def check_later_version(file: DropFile, structure: Path, profile: Profile) -> Finding | None:
    """Say so once where a file is of a later version than its structure, and has further columns."""
    pattern = profile.products[file.kind].structure_name
    known = pattern.match(plain_name(structure)) if pattern else None
    if not (pattern and known and known.version is not None and (file.name.version or 0) > known.version):
        return None
    if not (further := further_columns(file, structure, profile)):
        return None
    listed = ", ".join(further[:6]) + (f" and {len(further) - 6} more" if len(further) > 6 else "")
    message = (
        f"This file of version {file.name.version:02} has columns that {structure.name} lacks: {listed}. "
        f"Put its own structure file into the drop, as {pattern.format(None, file.name.version or 0)}."
    )
    return Finding.of("drop.structure-missing", file.path, message)


def structure_bytes(path: Path) -> bytes:
    """Return a structure file as a volume holds it: ASCII, with CRLF."""
    if path.stat().st_size <= limits.LABEL_BYTES and _IN_FORM.fullmatch(content := path.read_bytes()):
        return content
    lines = read_text(path).removesuffix("\n").split("\n")
    plain = (re.sub(r"[^\0-\x7f]", lambda letter: ascii_text(letter[0]) or " ", line) for line in lines)
    return "".join(f"{line}\r\n" for line in plain).encode("ascii")


def check_whole_table(
    file: DropFile, rows: int | None, profile: Profile, fields: tuple[Field, ...], scan: TableScan
) -> list[Finding]:
    """Check the table against its name, and against the ROWS of its own label."""
    product, findings = profile.products[file.kind], []
    if rows not in (None, scan.records):
        message = f"The table has {scan.records:,} records, and its label says {rows:,}."
        findings.append(Finding.of("drop.rows", file.path, message))
    if span := time_span(product, fields, scan):
        findings += check_times(file.path, product, file.name, *span, profile.layout.slack_seconds)
    return findings
