"""The check of one label and the files that it describes: the task that audits hand out."""

import os
import re
from collections.abc import Collection
from dataclasses import asdict, replace
from pathlib import Path

from pdsgen.checks.files import check_readable, md5_of, unreadable
from pdsgen.checks.task import Outcome
from pdsgen.checks.tree import volume_root
from pdsgen.findings import Finding, Span, Unchecked, has_errors
from pdsgen.findings.rule_ids import Family, RuleId
from pdsgen.pds3 import statements
from pdsgen.pds3.content import FileCheck, merge_record_format_findings
from pdsgen.pds3.coverage import unread_parts
from pdsgen.pds3.facts import LabelFacts
from pdsgen.pds3.job import LabelJob, begins_with_label
from pdsgen.pds3.keywords import DATA
from pdsgen.pds3.label import Block, Label
from pdsgen.pds3.objects import PICTURES, LabelledProduct, describe, is_pointer
from pdsgen.pds3.pointers import home_of
from pdsgen.pds3.soundness import short_rows
from pdsgen.pds3.structure import parse_structure
from pdsgen.pds3.times import check_label_times, time_columns
from pdsgen.pds3.tree import Tree, key_of

INDEXED_KEYWORDS = (
    "DATA_SET_ID",
    "PRODUCT_ID",
    "PRODUCT_VERSION_ID",
    "PRODUCT_TYPE",
    "STANDARD_DATA_PRODUCT_ID",
    "PRODUCT_CREATION_TIME",
    "START_TIME",
    "STOP_TIME",
    "SPACECRAFT_CLOCK_START_COUNT",
    "SPACECRAFT_CLOCK_STOP_COUNT",
    "TARGET_NAME",
    "INSTRUMENT_ID",
    "MD5_CHECKSUM",
    "VOLUME_ID",
)
"""An index column of one of these names must agree with each label."""
ANCILLARY = frozenset(
    {"INDEX", "CATALOG", "DOCUMENT", "LABEL", "CALIB", "BROWSE", "GEOMETRY", "GAZETTER", "SOFTWARE", "EXTRAS"}
)
"""The folders of a volume that hold no science products (Standards Reference ch. 19)."""
_HIDES_FILES = (
    RuleId.PDS3_SYNTAX,
    RuleId.PDS3_NOT_A_LABEL,
    RuleId.PDS3_END,
    RuleId.PDS3_POINTER,
    RuleId.FILE_MISSING,
    RuleId.FILE_UNREADABLE,
    RuleId.FILE_LIMIT,
    RuleId.FILE_OUTSIDE,
)


def check_product(job: LabelJob) -> Outcome:
    inspection = Inspection(job)
    inspection.check_data()
    inspection.check_times()
    return inspection.outcome()


class Inspection:
    """The checks of one product: of its label on construction, and of its files in `check_data`."""

    def __init__(self, job: LabelJob) -> None:
        self.job, self.path = job, job.path
        self.key = key_of(job.path, job.root)
        self.tree = Tree(job.root, {str(job.path)})
        self.findings: list[Finding] = []
        self.checked: set[str] = set()
        self.unchecked: set[Unchecked] = set()
        self.files: list[FileCheck] = []
        self.product: LabelledProduct | None = None
        """None for a structure file, and for a file that has no label in it."""
        self.structures: list[Path] = []
        self.misnamed = False
        """Whether a profile has found the label at odds with its name."""
        suffix = job.path.suffix.upper()
        if not job.lone and self.key.startswith("EXTRAS/"):
            self.unchecked.add(Unchecked("labels and data in EXTRAS", "The standard sets no rules there."))
            return
        if suffix == ".FMT" or (suffix == ".LBL" and self.key.startswith("LABEL/")):
            self._check_structure()
        elif job.lone or suffix in (".LBL", ".CAT") or self._has_attached_label():
            self._check_label()

    def _has_attached_label(self) -> bool:
        try:
            return begins_with_label(self.path)
        except OSError as error:
            self.findings.append(unreadable(self.path, error))
            return False

    def _check_structure(self) -> None:
        self.structures.append(self.path)
        if refusal := check_readable(self.path, self.job.root):
            self.findings.append(refusal)
            return
        source = parse_structure(self.path)
        self.findings += [*source.findings, *statements.check_line_ends(source)]
        self.checked.add("PDS3 labels: syntax")
        self._check_dictionary(source)
        if self.job.lone and not source.children and not source.findings:
            self.findings.append(Finding.of("pds3.not-a-label", self.path, "The file has no statement."))

    def _check_label(self) -> None:
        product = describe(self.path, self.tree, open_data=self.job.content)
        source = product.source
        self.checked |= {"PDS3 labels: syntax", "PDS3 labels: keywords and pointers"}
        if not statements.looks_like_label(source):
            self.findings += _why_not_a_label(source)
            return
        if source.sfdu and "RECORD_TYPE" not in source.keywords and not any(map(is_pointer, source.children)):
            # Before PDS3, structure files were called .LBL and had an SFDU line too.
            self.findings += source.findings
            self.structures.append(self.path)
            return
        self.product = product
        self.structures += product.structures
        self.findings += [
            *product.findings,
            *statements.check_version(source),
            *statements.check_statements(source),
        ]
        self.findings += statements.check_keywords(product.label)
        for structure in product.structures.values():
            self.findings += statements.check_line_ends(structure)
        self._check_dictionary(source, *product.structures.values())
        if self.key.endswith(".LBL"):
            self.findings += statements.check_describes_something(source)
        if self.is_science:
            self.findings += statements.check_identification(product.label)
        self.files = [FileCheck(file, file.path == self.path) for file in product.files]
        for file in self.files:
            if faults := short_rows(file.file):
                self.findings += faults
                file.set_aside()

    def _check_dictionary(self, *sources: Label) -> None:
        if path := self.job.dictionary:
            from pdsgen.pds3.dictionary import check_dictionary, load_dictionary

            self.tree.sought.add(str(path))
            self.checked.add("PDS3 labels: data dictionary")
            for source in sources:
                self.findings += check_dictionary(source, load_dictionary(path), self.unchecked)

    @property
    def is_science(self) -> bool:
        kinds = {item.kind for item in self.product.objects} if self.product else set()
        ancillary = self.key.partition("/")[0] in ANCILLARY or "INDEX_TABLE" in kinds
        return bool(kinds & DATA) and not ancillary

    def check_data(self, distinct: Collection[str] = ()) -> None:
        job = self.job
        described: dict[Block, list[FileCheck]] = {}
        for file in self.files:
            digest = file.path in job.digests
            file.run(content=job.content, checksum=job.checksum, digest=digest, distinct=distinct)
            described.setdefault(file.file.block, []).append(file)
        for files in described.values():
            self.findings += merge_record_format_findings(files)
        faulted = has_errors(self.findings)
        for file in self.files:
            self._note_coverage(file, faulted)

    def _note_coverage(self, file: FileCheck, faulted: bool) -> None:
        if file.scans:
            self.checked.add("Data: table content")
        if file.arrays_read:
            self.checked.add("Data: array values")
        if file.md5:
            self.checked.add("Files: MD5 checksums")
        if file.file.record_type == "VARIABLE_LENGTH":
            self.unchecked.add(Unchecked("VARIABLE_LENGTH files", "Their records are not read."))
        if self.job.content:
            self.unchecked.update(unread_parts(file, faulted))

    def check_times(self) -> None:
        """Hold the label's times to its tables' time columns. A profile has a stricter check of its own."""
        found = time_columns(scan for file in self.files for scan in file.scans)
        if self.product and found and self.is_science and not has_errors(self.findings):
            self.checked.add("Data: times against labels")
            self.findings += check_label_times(self.product.label, found)

    def outcome(self) -> Outcome:
        job, product = self.job, self.product
        facts = self._facts()
        own = self._split_shared_findings(facts) if "products" not in job.skip else []
        outcome = Outcome(own, self.checked, self.unchecked, depends_on=self.tree.sought, facts=facts)
        outcome.depends_on.update(map(str, job.digests))
        if not job.excluded and (product or (facts.labelled and self.path not in self.structures)):
            outcome.label = str(self.path)
        describes = bool(product and (product.files or facts.missing))
        outcome.products = int(
            self._counts_as_product() and (describes or (job.lone and self.key.endswith(".LBL")))
        )
        if not self.key.startswith("INDEX/"):
            outcome.records = sum(scan.records for file in self.files for _, scan in file.scans)
        if product and self.is_science and not job.excluded:
            label = product.label
            start, stop = statements.time_of(label, "START_TIME"), statements.time_of(label, "STOP_TIME")
            series = (
                label.text("STANDARD_DATA_PRODUCT_ID")
                or label.text("PRODUCT_TYPE")
                or label.text("DATA_SET_ID")
            )
            if start:
                end = max(stop or start, start)
                outcome.coverage.append(Span(series or "PDS3", start.ymd(), end.ymd(), str(self.path)))
        if "BROWSE" in self.key.split("/"):
            outcome.images = [str(file.path) for file in self.files if file.path.suffix.upper() in PICTURES]
        return outcome

    def _counts_as_product(self) -> bool:
        """Whether the report counts this label. A volume's index, catalog and readme are not products."""
        if self.job.excluded:
            return False
        return self.key.partition("/")[0] not in ("INDEX", "CATALOG", "AAREADME.LBL", "VOLDESC.CAT")

    def _facts(self) -> LabelFacts:
        root, product = self.job.root, self.product
        claims = [
            *self.structures,
            *(file.path for file in (product.files if product else ())),
            *(product.references if product else ()),
        ]
        digests = {file.path: file.md5 for file in self.files if file.md5}
        for path in self.job.digests:
            if path not in digests:
                try:
                    digests[path] = md5_of(path)
                except OSError as error:
                    self.findings.append(unreadable(path, error))
        errors = [finding for finding in self.findings if finding.severity == "error"]
        # A keyword known to be wrong would only be wrong again in the index.
        wrong = {error.field for error in errors if error.path == str(self.path)}
        keywords = {n: product.label.texts(n) for n in INDEXED_KEYWORDS if n not in wrong} if product else {}
        return LabelFacts(
            self.key,
            labelled=product is not None or self.path in self.structures or bool(errors),
            broken=any(e.rule in _HIDES_FILES and e.field != "^STRUCTURE" for e in errors),
            science=self.is_science,
            misnamed=self.misnamed,
            claims=[key_of(path, root) for path in claims],
            digests={key_of(path, root): md5 for path, md5 in digests.items() if path in self.job.digests},
            keywords={name: values for name, values in keywords.items() if values},
            missing=[_base_name(e.value) for e in errors if e.rule == RuleId.FILE_MISSING and e.value],
            altered=[key_of(e.path, root) for e in errors if e.rule == RuleId.FILE_CHECKSUM],
        )

    def _split_shared_findings(self, facts: LabelFacts) -> list[Finding]:
        """Return this label's own findings, and put those that other labels may repeat into `facts`."""
        structures = set(map(str, self.structures))
        own = []
        for finding in dict.fromkeys(map(self._soften_for_lone_label, self.findings)):
            if finding.path in structures and not finding.rule.startswith(Family.FILE):
                name = os.path.basename(finding.path).upper()
                cause = f"{name} {finding.line} {finding.field} {finding.message}"
            elif finding.rule == RuleId.FILE_MISSING and finding.field and _is_shared_pointer(finding.field):
                cause = f"{self.key.rpartition('/')[0]} {finding.message}"
            else:
                own.append(finding)
                continue
            facts.shared.setdefault(cause, asdict(finding))
        return own

    def _soften_for_lone_label(self, finding: Finding) -> Finding:
        """Make a missing catalog file or document a warning for a label that is away from its volume."""
        unreachable = finding.rule == RuleId.FILE_MISSING and home_of(finding.field or "") and self.job.lone
        return replace(finding, severity="warning") if unreachable and not volume_root(self.path) else finding


def _is_shared_pointer(name: str) -> bool:
    return name.endswith("STRUCTURE") or home_of(name) is not None


def _base_name(written: str) -> str:
    return re.split(r"[/\\\]]", written)[-1].upper()


def _why_not_a_label(source: Label) -> list[Finding]:
    unread = [
        finding for finding in source.findings if finding.rule.startswith(Family.FILE) and not finding.line
    ]
    if unread or (len(source.findings) == 1 and "UTF-16" in source.findings[0].message):
        return unread or source.findings
    start = source.data.strip()[:40].decode("ascii", "replace").splitlines()
    message = (
        f"The file begins with {start[0]!r}, not PDS_VERSION_ID." if start else "The file has no statement."
    )
    return [Finding.of("pds3.not-a-label", source.path, message, line=1)]
