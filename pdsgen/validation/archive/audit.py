"""Find what is lost or stale among the parts of an archive that pdsgen built."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from pdsgen.checks.files import md5_of, read_small
from pdsgen.checks.options import Options
from pdsgen.checks.task import Outcome, Task
from pdsgen.checks.tree import Listing, is_volume, walk_folders
from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.pds3.inventory import some
from pdsgen.profiles.products import DOCUMENTS
from pdsgen.store.names import BUNDLE, REPORT_FILE, STATE_FILE
from pdsgen.store.state_file import CURE, StateFile, read_state_file
from pdsgen.validation.archive.copies import ProductCopies, compare_copies
from pdsgen.validation.archive.volume import check_has_checksums, is_own_volume

_AREAS = ("DATA", "BROWSE", "CALIB")
_NUMBERED = re.compile(r"(?:bundle|collection)_.*_v(\d{3,})\.xml")
_REVISED = re.compile(r"v\d{3,}_(\d+)")


def is_archive(folder: Path) -> bool:
    """Say whether pdsgen built an archive here. Without a state file, two other parts must show it."""
    if (folder / STATE_FILE).exists():
        return True
    listing = Listing.of(folder)
    bundle = any(map(_NUMBERED.fullmatch, Listing.of(folder / BUNDLE).files))
    volumes = any(map(is_own_volume, listing.visible_folders()))
    report = read_small(folder / REPORT_FILE) if REPORT_FILE in listing.files else None
    return bundle + volumes + (isinstance(report, bytes) and b"pdsgen" in report) >= 2


class ArchiveAudit:
    """Each volume and the bundle have audits of their own. This one holds them against one another.

    `before_build`, no such audit runs. Files are then read only if they may have changed since the last
    build, and `checksums` gives what each volume's checksum table lists.
    """

    def __init__(
        self,
        root: Path,
        options: Options,
        checksums: Mapping[str, Mapping[str, str]] | None = None,
        *,
        before_build: bool = False,
    ) -> None:
        self._root, self._options, self._before_build = root, options, before_build
        self._checksums = checksums or {}
        self._findings: list[Finding] = []
        self._volumes = [folder for folder in Listing.of(root).visible_folders() if self._is_volume(folder)]

    def tasks(self) -> Iterator[Task[Outcome]]:
        try:
            state = read_state_file(self._root)
        except DataError as error:
            self._findings += error.findings
            return
        self._check_parts(state)
        if any(finding.severity == "error" for finding in self._findings) or not self._volumes:
            return
        since = (self._root / STATE_FILE).stat().st_ctime_ns if state else None
        for copies in self._pair():
            if "products" in self._options.skip or self._options.excludes(Path(copies.data)):
                continue
            if not self._before_build:
                yield Task(compare_copies, (copies, False), 1 << 15)
            elif (doubt := copies.doubt(since)) is not None:
                yield Task(compare_copies, (copies, doubt), 1 << 15)

    def collect(self, outcome: Outcome) -> None:
        """Each task's findings stand alone."""

    def finish(self) -> Outcome:
        return Outcome(self._findings, {"Archive: volumes, bundle and state file against one another"})

    def _is_volume(self, folder: Path) -> bool:
        return folder.name != BUNDLE and (folder.name in self._checksums or is_volume(folder))

    def _damaged(self, path: Path | str, message: str, count: int = 1) -> None:
        self._findings.append(Finding.of("archive.damaged", path, message, count=count))

    def _check_parts(self, state: StateFile | None) -> None:
        bundle = self._root / BUNDLE
        if not any(name.startswith("bundle_") and name.endswith(".xml") for name in Listing.of(bundle).files):
            self._damaged(bundle, "The archive has no bundle label.")
            return
        for volume in self._volumes:
            self._findings += check_has_checksums(volume)
        if state:
            self._check_volumes(state)
            self._check_labels(state)
        elif not self._volumes and not self._before_build:
            self._damaged(self._root, "The archive has a bundle and a report, but no volume.")

    def _check_volumes(self, state: StateFile) -> None:
        for name, md5 in state.volumes.items():
            table = self._root / name / "INDEX/CHECKSUM.TAB"
            if not (self._root / name).is_dir():
                self._damaged(self._root / name, "This volume of the archive is gone.")
            elif table.is_file() and md5_of(table) != md5:
                self._damaged(
                    table,
                    f"The volume is not the one that the last build left: it may be an old copy. {CURE}",
                )
        self._volumes = [
            volume for volume in self._volumes if volume.name in state.volumes or is_own_volume(volume)
        ]

    def _check_labels(self, state: StateFile) -> None:
        for name, md5 in state.labels.items():
            label = self._root / name
            newer = [n for n in Listing.of(label.parent).files if _number(n) > _number(label.name)]
            if not label.is_file():
                self._damaged(
                    label, "The last build wrote this label, and it is gone. The bundle may be an old copy."
                )
            elif newer:
                self._damaged(
                    label.with_name(newer[-1]), f"It is newer than what the state file records. {CURE}"
                )
            elif self._before_build and md5_of(label) != md5:
                message = (
                    "It was edited after its release. Of such edits, only a DOI passes to the next version."
                )
                self._findings.append(Finding.of("archive.label-edited", label, message))

    def _pair(self) -> Iterator[ProductCopies]:
        """Yield each product with both its copies, and report those that have only one."""
        in_bundle = dict(self._bundle_products())
        for volume in self._volumes:
            alone = []
            for name, md5 in self._volume_products(volume):
                data = f"{volume}/{name}"
                if twin := in_bundle.pop(name.rpartition("/")[2], None):
                    yield ProductCopies(data, data.rpartition(".")[0] + ".LBL", *twin, md5)
                else:
                    alone.append(data)
            if alone:
                names = some([os.path.basename(path) for path in alone])
                self._damaged(alone[0], f"The bundle has no copy, or no label, of {names}.", len(alone))
        if in_bundle:
            message = f"No volume holds {some(sorted(in_bundle))}. A volume may be lost, or an old copy."
            self._damaged(in_bundle[min(in_bundle)][0], message, len(in_bundle))

    def _volume_products(self, volume: Path) -> Iterator[tuple[str, str]]:
        """Yield the path and the listed MD5, where that is at hand, of each file that has a label."""
        names = self._checksums.get(volume.name)
        if names is None:
            listings = (listing for area in _AREAS for listing in walk_folders(volume / area))
            names = {
                f"{listing.folder.relative_to(volume).as_posix()}/{name}": ""
                for listing in listings
                for name in listing.files
            }
        for name, md5 in names.items():
            label = name.rpartition(".")[0] + ".LBL"
            if name != label and label in names and name.partition("/")[0] in _AREAS:
                yield name, md5

    def _bundle_products(self) -> Iterator[tuple[str, tuple[str, str]]]:
        """Yield the name of each data file, with its path and its label's. Later revisions come later."""
        for top in Listing.of(self._root / BUNDLE).visible_folders():
            for listing in sorted(walk_folders(top), key=_revision) if top.name != DOCUMENTS else ():
                names = set(listing.files)
                for name in listing.files:
                    label = name.rpartition(".")[0] + ".xml"
                    if name != label and label in names and not name.startswith("collection_"):
                        yield name, (f"{listing.folder}/{name}", f"{listing.folder}/{label}")


def _revision(listing: Listing) -> int:
    match = _REVISED.fullmatch(listing.folder.name)
    return int(match[1]) if match else 0


def _number(name: str) -> int:
    match = _NUMBERED.fullmatch(name)
    return int(match[1]) if match else 0
