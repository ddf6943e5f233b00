"""Audits of PDS3 labels and volumes that need no profile."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pdsgen.checks.digests import LEAST_BYTES
from pdsgen.checks.files import read_small, walk
from pdsgen.checks.options import Options, Skip
from pdsgen.checks.task import Outcome, Task
from pdsgen.findings import Finding
from pdsgen.findings.rule_ids import RuleId
from pdsgen.pds3 import volume
from pdsgen.pds3.checksums import check_checksums, checksum_tables
from pdsgen.pds3.facts import LabelFacts
from pdsgen.pds3.index import check_indexes, index_labels
from pdsgen.pds3.inventory import Inventory, is_left_over, label_key, some
from pdsgen.pds3.job import LabelJob, has_label
from pdsgen.pds3.label import Block
from pdsgen.pds3.tree import key_of, tree_of

__all__ = ["LabelsAudit", "VolumeAudit", "has_label"]

_NEVER_DATA = (".LBL", ".CAT", ".FMT", "INFO.TXT")
_EVERYTHING: frozenset[Skip] = frozenset({"content", "checksum", "products"})


class _SharedFindings:
    """Faults that many labels meet: those in copies of a structure file, and a missing file."""

    def __init__(self) -> None:
        self._first: dict[str, Finding] = {}
        self._paths: dict[str, set[str]] = {}

    def take(self, outcome: Outcome) -> None:
        shared = outcome.facts.shared if isinstance(outcome.facts, LabelFacts) else {}
        for cause, attributes in shared.items():
            self._first.setdefault(cause, Finding(**attributes))
            self._paths.setdefault(cause, set()).add(attributes["path"])

    def findings(self) -> Iterator[Finding]:
        for cause, first in self._first.items():
            files = len(self._paths[cause])
            if first.rule == RuleId.FILE_MISSING:
                yield replace(first, count=files)
            elif files > 1 and first.severity == "error":
                yield replace(
                    first, message=f"{first.message} The same is true of {files:,} files of this name."
                )
            else:
                yield first


class LabelsAudit:
    """Labels by themselves, each with the files that it describes."""

    def __init__(self, labels: Sequence[Path], root: Path, options: Options) -> None:
        self.labels = [Path(os.path.abspath(label)) for label in labels]
        self.root, self.options = Path(os.path.abspath(root)), options
        self._shared = _SharedFindings()
        _require_dictionary(options)

    def tasks(self) -> Iterator[Task[Outcome]]:
        roots: dict[Path, Path] = {}
        sizes: dict[Path, dict[str, int]] = {}
        for label in self.labels:
            folder = label.parent
            if folder not in roots:
                roots[folder] = tree_of(label, self.root).root
                sizes = {folder: _sizes_by_stem(folder)} if len(self.labels) > 1 else {}
            job = LabelJob(
                label, roots[folder], self.options.skip, lone=True, dictionary=self.options.dictionary
            )
            size = sizes.get(folder, {}).get(label.stem.upper(), 0) if job.content or job.checksum else 0
            yield Task(_check_product, (job,), size)

    def collect(self, outcome: Outcome) -> None:
        self._shared.take(outcome)

    def finish(self) -> Outcome:
        return Outcome(list(self._shared.findings()))


class VolumeAudit:
    """Every label on a volume, then the volume as a whole."""

    strict = False
    """Whether notes without labels, and all index values that differ from labels, are errors."""

    def __init__(self, root: Path, options: Options) -> None:
        self.root, self.options = Path(os.path.abspath(root)), options
        self.volume = Inventory(self.root)
        self._shared = _SharedFindings()
        self._findings: list[Finding] = []
        _require_dictionary(options)

    def task(self, job: LabelJob, size: int) -> Task[Outcome]:
        return Task(_check_product, (job,), size)

    def tasks(self) -> Iterator[Task[Outcome]]:
        """Yield a task for each label, which also digests the files of its stem so that each is read once."""
        self._list_files()
        files, plain = self.volume.files, self._job(self.root)
        digest = plain.checksum and bool(checksum_tables(self.volume))
        groups: dict[str, list[Path]] = {}
        for key, path in files.items():
            owner = label_key(key) if label_key(key) in files and not key.endswith(_NEVER_DATA) else key
            groups.setdefault(owner, []).append(path)
        reads_data = plain.content or plain.checksum
        for key, paths in groups.items():
            if self.options.excludes(files[key]):
                # Its label still says which files it describes, so that they are not called unlabelled.
                yield self.task(replace(plain, path=files[key], skip=_EVERYTHING, excluded=True), 0)
            elif reads_data or key.endswith(_NEVER_DATA):
                paths = [path for path in paths if not self.options.excludes(path)]
                job = replace(plain, path=files[key], digests=tuple(paths) if digest else ())
                task = self.task(job, _size(paths) if reads_data else 0)
                if plain.checksum and task.size >= LEAST_BYTES and (digest or _states_md5(files[key])):
                    task = replace(task, hashes=tuple(str(p) for p in paths if _size([p]) >= LEAST_BYTES))
                yield task

    def _job(self, path: Path) -> LabelJob:
        return LabelJob(path, self.root, self.options.skip, dictionary=self.options.dictionary)

    def _list_files(self) -> None:
        litter = []
        for path in walk(self.root, self._findings):
            key = key_of(path, self.root)
            excluded = self.options.excludes(path)
            if excluded:
                self.volume.explained.add(key)
            if is_left_over(key):
                litter += [] if excluded else [path]
            elif (first := self.volume.files.setdefault(key, path)) is not path:
                message = f"The name differs from {first.name} only in letter case. It was not checked."
                self._findings.append(Finding.of("volume.same-name", path, message))
        self.volume.explained.update(key_of(finding.path, self.root) for finding in self._findings)
        if litter:
            message = f"Hidden, or left by a file manager or an editor: {some(path.name for path in litter)}."
            self._findings.append(Finding.of("volume.litter", litter[0], message, count=len(litter)))

    def collect(self, outcome: Outcome) -> None:
        self._shared.take(outcome)
        if isinstance(outcome.facts, LabelFacts):
            self.volume.take(outcome.facts)

    def finish(self) -> Outcome:
        result = Outcome(self._findings, {"PDS3 volumes: required files and labels"})
        self._check_unclaimed_files(result)
        described = volume.read_volume_object(self.root)
        self.volume.volume_id = volume.volume_id_of(described)
        whole = volume.without_lost_catalog(self.volume, list(self._shared.findings()))
        whole += [*self.check_layout(described), *volume.check_description(self.volume, described)]
        result.findings += volume.one_for_data_set(whole)
        result.findings += [
            *volume.check_unlabelled(self.volume, strict=self.strict),
            *volume.check_unique(self.volume),
        ]
        result.findings += [*check_indexes(self.volume, strict=self.strict), *check_checksums(self.volume)]
        result.unchecked |= self.volume.unchecked
        if index_labels(self.volume):
            result.checked.add("PDS3 volumes: index")
        if self.volume.digests:
            result.checked.add("PDS3 volumes: checksum table")
        return result

    def check_layout(self, described: Block | None) -> list[Finding]:
        return volume.check_required(self.volume)

    def _check_unclaimed_files(self, result: Outcome) -> None:
        """Check the files that no label describes, since they may have attached labels."""
        for key, path in self.volume.files.items():
            known = key in self.volume.examined or key in self.volume.label_of
            known = known or self.options.excludes(path)
            if not known and (label_key(key) not in self.volume.broken or key.endswith(".TXT")):
                outcome = self.task(self._job(path), 0)()
                self.collect(outcome)
                result.add(outcome)


def _check_product(job: LabelJob) -> Outcome:
    # Imported here, so that a run which the cache answers never loads the checks.
    from pdsgen.pds3.product import check_product

    return check_product(job)


def _require_dictionary(options: Options) -> None:
    """Raise PdsgenError for a file that is no data dictionary, once and not in every task."""
    if options.dictionary:
        from pdsgen.pds3.dictionary import load_dictionary

        load_dictionary(options.dictionary)


def _states_md5(label: Path) -> bool:
    """Return whether a detached label seems to give an MD5, without parsing it."""
    text = read_small(label) if label.suffix.upper() == ".LBL" else None
    return isinstance(text, bytes) and b"MD5_CHECKSUM" in text


def _size(paths: Iterable[Path]) -> int:
    total = 0
    for path in paths:
        with suppress(OSError):
            total += path.stat().st_size
    return total


def _sizes_by_stem(folder: Path) -> dict[str, int]:
    sizes: dict[str, int] = {}
    with suppress(OSError):
        for path in folder.iterdir():
            sizes[path.stem.upper()] = sizes.get(path.stem.upper(), 0) + _size([path])
    return sizes
