"""One label, and its data, against the profile (SIS §4)."""

from pathlib import Path

from pdsgen.checks.files import read_small
from pdsgen.checks.task import Outcome
from pdsgen.findings import Finding, has_errors
from pdsgen.findings.rule_ids import RuleId
from pdsgen.pds3.content import FileCheck
from pdsgen.pds3.job import LabelJob
from pdsgen.pds3.label import Block
from pdsgen.pds3.pointers import pointer_fault
from pdsgen.pds3.product import Inspection
from pdsgen.pds3.statements import same_time, time_of
from pdsgen.pds3.write import RECORD_BYTES
from pdsgen.profiles.model import Profile
from pdsgen.profiles.naming import check_times, product_of_label
from pdsgen.profiles.patterns import Name
from pdsgen.tables.model import columns
from pdsgen.tables.results import ColumnScan
from pdsgen.tables.times import parse_time
from pdsgen.validation.sis.header import check_header_rows
from pdsgen.validation.sis.keywords import check_keywords

_NAMING = ("PRODUCT_ID", "PRODUCT_VERSION_ID")
_RESHAPING = (RuleId.PDS3_SYNTAX, RuleId.PDS3_CHARACTER, RuleId.PDS3_END)
_SUPERSEDED = (RuleId.PDS3_LINE_ENDING, RuleId.PDS3_IDENTIFICATION)


def check_profile_product(job: LabelJob, profile: Profile) -> Outcome:
    inspection = Inspection(job)
    product = inspection.product
    if product is None:
        return inspection.outcome()
    own = str(job.path)
    inspection.findings = [f for f in inspection.findings if f.path != own or f.rule not in _SUPERSEDED]
    inspection.findings += _check_records(
        job.path, {f.line for f in inspection.findings if f.path == own and f.rule in _RESHAPING}
    )
    detached = inspection.key.endswith(".LBL") and not inspection.key.startswith("DOCUMENT/")
    identity = product_of_label(profile, job.path.stem) if detached else None
    if identity is None:
        inspection.check_data()
    else:
        _ProductCheck(inspection, product.label, profile, *identity).run()
    return inspection.outcome()


def _check_records(path: Path, told: set[int | None]) -> list[Finding]:
    """Labels and catalog files have 80-byte records; text files may have shorter ones (§4.2.1 to §4.2.3)."""
    suffix = path.suffix.upper()
    data = read_small(path) if suffix in (".LBL", ".CAT", ".TXT") else b""
    if isinstance(data, Finding):
        return [data]
    if not data.isascii() and not told:
        lines = [number for number, line in enumerate(data.splitlines(), 1) if not line.isascii()]
        message = "The line holds a byte that is not ASCII."
        return [Finding.of("pds3.character", path, message, line=lines[0], count=len(lines))]
    least = 2 if suffix == ".TXT" else RECORD_BYTES
    faults = [
        (number, line)
        for number, line in enumerate(data.splitlines(keepends=True), 1)
        if not (least <= len(line) <= RECORD_BYTES and line.endswith(b"\r\n")) and number not in told
    ]
    if not faults:
        return []
    number, line = faults[0]
    if line.endswith(b"\r\n"):
        relation = "over" if suffix == ".TXT" else "not"
        message = f"The line has {len(line):,} bytes with its CR LF, {relation} {RECORD_BYTES}."
    else:
        ending = {b"\n": "ends in LF", b"\r": "ends in CR"}.get(line[-1:], "has no line end")
        message = f"The line {ending}; each must end in CR LF."
    return [Finding.of("volume.line-length", path, message, line=number, count=len(faults))]


class _ProductCheck:
    def __init__(self, inspection: Inspection, label: Block, profile: Profile, kind: str, name: Name) -> None:
        self.inspection, self.label, self.profile, self.name = inspection, label, profile, name
        self.kind, self.type = kind, profile.products[kind]
        self.findings = inspection.findings

    def run(self) -> None:
        inspection, product_type = self.inspection, self.type
        inspection.checked.add(f"Profile {self.profile.name}: labels")
        stem = inspection.path.stem.upper()
        named = [file.path.name for file in inspection.files]
        named += [f.value for f in self.findings if f.rule == RuleId.FILE_MISSING and f.value]
        faults = list(check_keywords(self.label, self.profile, self.kind, self.name, named))
        inspection.misnamed = has_errors(
            f for f in faults if f.rule == RuleId.VOLUME_IDENTIFIER and f.field in _NAMING
        )
        self.findings += faults
        file = next((file for file in inspection.files if file.path.stem.upper() == stem), None)
        if file is None:
            self._report_no_file()
        elif product_type.structure:
            self._check_table(file)
        inspection.check_data([product_type.target_field] if product_type.target_field else [])
        if file is not None:
            self._check_times(file)
            self._check_targets(file)
            self._check_record_bytes(file)

    def _report_no_file(self) -> None:
        if any(
            f.rule in (RuleId.FILE_MISSING, RuleId.FILE_OUTSIDE, RuleId.PDS3_POINTER, RuleId.PDS3_SYNTAX)
            for f in self.findings
        ):
            return
        others = [item.pointer for file in self.inspection.files for item in file.file.objects]
        message = f"The label must describe the file of its own name, {self.inspection.path.stem}."
        self.findings.append(
            pointer_fault(others[0], message) if others else self.label.finding("pds3.pointer", message)
        )
        self.inspection.files.clear()

    def _check_table(self, file: FileCheck) -> None:
        item = next((item for item in file.file.objects if item.kind == "SPREADSHEET"), None)
        if item is None:
            if not has_errors(self.findings):
                self.findings.append(
                    self.label.finding("pds3.object-missing", "The label has no SPREADSHEET.")
                )
            return
        if file.file.record_type in ("UNDEFINED", "VARIABLE_LENGTH") and not has_errors(self.findings):
            message = f"RECORD_TYPE is {file.file.record_type}, but the records are lines: it must be STREAM."
            self.findings.append(file.file.block.finding("pds3.keyword-value", message, "RECORD_TYPE"))
        if item.table and self.inspection.job.content:
            self.inspection.checked.add("Data: header rows")
            self.findings += check_header_rows(file, item, item.table, self.type)

    def _column(self, file: FileCheck, name: str | None) -> ColumnScan | None:
        """What the pass learnt of a field, unless a fault in the field or the records makes it unsure."""
        wanted = (name or "").upper()
        if not wanted or has_errors(f for f in file.findings if (f.field or wanted).upper() == wanted):
            return None
        for item, scan in file.scans:
            names = [field.name.upper() for field in columns(item.table.members if item.table else ())]
            if wanted in names and scan.columns:
                return scan.columns[names.index(wanted)]
        return None

    def _check_times(self, file: FileCheck) -> None:
        label, slack = self.label, self.profile.layout.slack_seconds
        column = self._column(file, self.type.time_field)
        start, stop = (
            (parse_time(t or "") for t in (column.minimum, column.maximum)) if column else (None, None)
        )
        if start and stop:
            self.inspection.checked.add("Data: times against labels and names")
            for keyword, instant, which in (("START_TIME", start, "earliest"), ("STOP_TIME", stop, "latest")):
                stated = label.keywords.get(keyword)
                told = any(finding.field == keyword for finding in self.findings)
                if stated and not told and not same_time(stated.value.text, instant):
                    message = (
                        f"{keyword} is {stated.value.text}, but the {which} record is at {instant.doy()}."
                    )
                    self.findings.append(label.finding("volume.label-time", message, keyword))
        else:
            start, stop = time_of(label, "START_TIME"), time_of(label, "STOP_TIME")
        if start and stop and start <= stop:
            faults = check_times(file.path, self.type, self.name, start, stop, slack)
            self.inspection.misnamed |= bool(faults)
            self.findings += faults

    def _check_targets(self, file: FileCheck) -> None:
        column = self._column(file, self.type.target_field)
        found = {name.strip().upper() for name in column.distinct} - {""} if column else set()
        stated = {name.upper() for name in self.label.texts("TARGET_NAME")}
        if found and found != stated and "TARGET_NAME" in self.label.keywords:
            message = (
                f"TARGET_NAME is {_listed(stated) or 'not given'}, but the records name {_listed(found)}."
            )
            self.findings.append(self.label.finding("volume.label-target", message, "TARGET_NAME"))

    def _check_record_bytes(self, file: FileCheck) -> None:
        """Any volume is checked for lines longer than RECORD_BYTES; here it must be exact."""
        stated = file.file.block.integer("RECORD_BYTES")
        if stated and file.longest_record and stated > file.longest_record and not has_errors(self.findings):
            message = f"RECORD_BYTES is {stated:,}, but the longest line has {file.longest_record:,}."
            self.findings.append(file.file.block.finding("pds3.record-bytes", message, "RECORD_BYTES"))


def _listed(names: set[str]) -> str:
    return ", ".join(sorted(names)[:10])
