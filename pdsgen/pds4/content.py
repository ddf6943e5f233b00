"""One file against what its label says: presence, size, digest and the objects in it."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pdsgen.checks.files import check_readable, md5_of, unreadable
from pdsgen.checks.options import Options
from pdsgen.checks.task import Outcome
from pdsgen.findings import Finding, Unchecked
from pdsgen.findings.rule_ids import RuleId
from pdsgen.pds4.encoded import blocks, check_stream
from pdsgen.pds4.extents import check_extents, past_end
from pdsgen.pds4.inside import check_inside
from pdsgen.pds4.label import Label, child, integer, line_of, value
from pdsgen.pds4.objects import DataObject, LabelledFile
from pdsgen.pds4.sources import SOURCE_TABLES, check_source_rows
from pdsgen.tables.arrays import scan_array
from pdsgen.tables.scan import in_object, scan_file

_SHORT = (RuleId.TABLE_RECORD_COUNT, RuleId.TABLE_CUT_RECORD)
_MISFRAMED = (RuleId.TABLE_RECORD_LENGTH, RuleId.TABLE_LINE_ENDING, RuleId.TABLE_OFFSET)


def is_at_hand(
    label: Label, file: LabelledFile, root: Path, outcome: Outcome, *, needed: bool, lone: bool = False
) -> bool:
    """Return whether the file may be opened. Its absence only warns unless it is `needed`."""
    outcome.depends_on.add(str(file.path))
    refusal = check_readable(file.path, root)
    if refusal is None:
        return True
    name, place = file.path.name, child(file.element, "file_name")
    finding = replace(refusal, path=str(label.path), line=line_of(place), field=name)
    if refusal.rule == RuleId.FILE_OUTSIDE and lone and _in_sibling_folder(label, file, root):
        message = (
            f"{name} lies in {value(file.element, 'directory_path_name')}, beside the folder being checked."
        )
        finding = label.finding("pds4.sibling-folder", place, message, name)
        outcome.unchecked.add(Unchecked("document files", "Some lie outside the folder being checked."))
    elif refusal.rule == RuleId.FILE_MISSING:
        if found := _other_case(file.path):
            finding = replace(finding, message=f"{name} does not exist; {found} differs in letter case.")
        if not needed:
            finding = replace(finding, severity="warning")
            outcome.unchecked.add(Unchecked("sizes and digests", "Some files that labels name are absent."))
    outcome.findings.append(finding)
    return False


def _in_sibling_folder(label: Label, file: LabelledFile, root: Path) -> bool:
    """Return whether a document's file lies in a folder beside that of a lone label."""
    return (
        file.path.name == value(file.element, "file_name")
        and not file.path.is_relative_to(root)
        and root.parent in file.path.parent.parents
    )


def _other_case(path: Path) -> str | None:
    stems, suffixes = [(text, text.lower(), text.upper()) for text in (path.stem, path.suffix)]
    names = (stem + suffix for stem in stems for suffix in suffixes)
    return next((name for name in names if name != path.name and os.path.isfile(path.parent / name)), None)


def check_file(
    label: Label, file: LabelledFile, options: Options, verapdf: str | None, outcome: Outcome
) -> str | None:
    """Check a file, in one pass where it holds tables. Gives its digest, if that was needed."""
    stated = value(file.element, "md5_checksum").lower()
    wanted = "checksum" not in options.skip and bool(stated or options.checksum_manifest)
    digest = None
    try:
        size = file.path.stat().st_size
        _check_size(label, file, size, outcome)
        if "content" not in options.skip:
            digest = _check_objects(label, file, size, options, verapdf, outcome, wanted)
            check_inside(label, file, outcome)
            for item in file.objects:
                outcome.findings += check_source_rows(item) if item.kind in SOURCE_TABLES else ()
        if wanted:
            digest = digest or md5_of(file.path)
            outcome.checked.add("Files: MD5 checksums")
        if "checksum" not in options.skip:
            outcome.findings += _check_object_digests(label, file, size)
    except OSError as error:
        outcome.findings.append(unreadable(file.path, error))
        return None
    if stated and digest and digest != stated:
        message = f"The MD5 is {digest}; {label.path.name} says {stated}."
        outcome.findings.append(Finding.of("file.checksum", file.path, message))
    return digest


def _check_size(label: Label, file: LabelledFile, size: int, outcome: Outcome) -> None:
    stated = integer(value(file.element, "file_size"))
    if stated is not None:
        outcome.checked.add("Files: sizes")
        if stated != size:
            message = f"The file has {size:,} bytes; {label.path.name} says {stated:,}."
            outcome.findings.append(Finding.of("file.size", file.path, message))


def _check_objects(
    label: Label,
    file: LabelledFile,
    size: int,
    options: Options,
    verapdf: str | None,
    outcome: Outcome,
    digest: bool,
) -> str | None:
    extents = check_extents(label, file, size, complete=options.complete_descriptions)
    for item in file.objects:
        if item.table is not None or past_end(item, size):
            continue
        if item.array is not None:
            outcome.findings += (
                in_object(f, item.title, item.number) for f in scan_array(file.path, item.array, exact=True)
            )
            outcome.checked.add("Data: array content")
        else:
            check_stream(item, verapdf, outcome)
    items = [item for item in file.objects if item.table is not None and item.offset <= size]
    if not items:
        outcome.findings += extents
        return None
    tables = [item.table for item in items if item.table]
    scan = scan_file(file.path, tables, digest=digest, strict_fields=options.strict_fields)
    counts = [
        (item, table.records or 0, found.records)
        for item, table, found in zip(items, tables, scan.tables, strict=True)
    ]
    scanned = [_in_its_table(finding, items) for finding in scan.findings]
    if any(past_end(item, size) for item in items):
        outcome.findings += _one_cause(extents[0], scanned)
    else:
        outcome.findings += extents + _allow_surplus(label, file, counts, scanned, options)
    outcome.records += sum(min(stated, held) for _, stated, held in counts)
    outcome.checked.add("Data: table content")
    return scan.md5


def _in_its_table(finding: Finding, tables: list[DataObject]) -> Finding:
    """Number a scan's finding by all the file's objects. The scan counts only its tables."""
    if not (finding.position and finding.position.object):
        return finding
    item = tables[finding.position.object - 1]
    if (finding.object, finding.position.object) == (item.title, item.number):
        return finding
    return in_object(finding, item.title, item.number)


def _one_cause(extent: Finding, scanned: Sequence[Finding]) -> list[Finding]:
    """Return one finding for a table that runs past its file's end: the scan's cause, if it has one."""
    findings = [finding for finding in scanned if finding.rule not in _SHORT]
    if not any(finding.rule in _MISFRAMED for finding in findings):
        return [extent, *findings]
    return [
        replace(item, nasa_code=extent.nasa_code) if item.rule in _MISFRAMED else item for item in findings
    ]


def _allow_surplus(
    label: Label,
    file: LabelledFile,
    counts: list[tuple[DataObject, int, int]],
    scanned: Sequence[Finding],
    options: Options,
) -> list[Finding]:
    """Turn records beyond a table's count into a warning, where the standard allows further bytes.

    `counts` holds each table with its stated and its actual number of records.
    """
    miscounted = [(item, stated, held) for item, stated, held in counts if stated != held]
    if not miscounted or not all(
        held > stated and _may_be_followed(item) for item, stated, held in miscounted
    ):
        return list(scanned)
    findings = [finding for finding in scanned if finding.rule != RuleId.TABLE_RECORD_COUNT]
    last = max(item.offset for item in file.objects)
    for item, stated, held in miscounted:
        # Lines between objects are most often headings. After the last they may be forgotten data.
        if item.offset == last or options.complete_descriptions:
            message = (
                f"{item.name} has {stated:,} records by its label; the file holds {held - stated:,} more."
            )
            findings.append(label.finding("pds4.undescribed", file.element, message, file.path.name))
    return findings


def _may_be_followed(item: DataObject) -> bool:
    """Return whether undescribed bytes may follow. They may not within a stated length."""
    return item.kind != "Inventory" and not value(item.element, "object_length")


def _check_object_digests(label: Label, file: LabelledFile, size: int) -> list[Finding]:
    findings = []
    for item in file.objects:
        stated = (
            value(item.element, "md5_checksum") or value(item.element, "Object_Statistics", "md5_checksum")
        ).lower()
        if stated and item.element is not file.element and not past_end(item, size):
            digest = _digest(item, file)
            if digest != stated:
                message = f"The MD5 of {item.name} is {digest}; {label.path.name} says {stated}."
                findings.append(Finding.of("file.checksum", file.path, message, field=item.name))
    return findings


def _digest(item: DataObject, file: LabelledFile) -> str:
    later = [other.offset for other in file.objects if other.offset > item.offset]
    if item.length is None and later:
        item = replace(item, length=min(later) - item.offset)
    digest = hashlib.md5(usedforsecurity=False)
    for block in blocks(item):
        digest.update(block)
    return digest.hexdigest()
