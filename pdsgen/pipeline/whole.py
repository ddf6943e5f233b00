"""A build extends only an archive that is whole."""

from pathlib import Path

from pdsgen.checks.files import md5_of
from pdsgen.checks.options import Options
from pdsgen.errors import PdsgenError
from pdsgen.findings import Finding
from pdsgen.model.state import ArchiveState
from pdsgen.store.damage import check_intact
from pdsgen.store.names import BUNDLE, STATE_FILE
from pdsgen.store.stage import Stage
from pdsgen.store.state_file import StateFile
from pdsgen.validation.archive.audit import ArchiveAudit
from pdsgen.workers import Workers
from pdsgen.writers.pds3.state import VolumeState
from pdsgen.writers.pds4.state import BundleState, read_history


def check_whole(
    archive: Path, state: StateFile | None, bundle: BundleState, volumes: VolumeState | None, workers: Workers
) -> list[Finding]:
    """Check the parts against one another, and look into products changed since the last build."""
    if not state and volumes and not volumes.volumes and (archive / BUNDLE).exists():
        raise PdsgenError(
            f"{archive} has a bundle, but no volume of this profile. "
            "Give the --profile that it was built with, or another --out."
        )
    if not (state or bundle.bundle.history or (volumes and volumes.volumes)):
        return []
    known = {name: volume.checksums for name, volume in volumes.volumes.items()} if volumes else {}
    audit = ArchiveAudit(archive, Options(), known, before_build=True)
    findings = [finding for outcome in workers.map(audit.tasks()) for finding in outcome.findings]
    return findings + audit.finish().findings


def check_files(state: ArchiveState, archive: Path) -> None:
    """Raise DataError if a bundle's file is gone, or has changed since the last build ended."""
    since = (archive / STATE_FILE).stat().st_ctime_ns if (archive / STATE_FILE).exists() else 0
    for file in (file for product in state.products for file in product.files if file.role != "label"):
        if not file.path.is_file() or file.path.stat().st_ctime_ns > since:
            check_intact(file.path, file.md5)


def labels_after(
    stage: Stage, before: BundleState, lid: str, last: StateFile | None
) -> tuple[str, dict[str, str]]:
    """Return the LIDVID that the bundle will have, and the MD5 of its newest label and each collection's."""
    staged = stage.root / BUNDLE
    bundle = read_history(staged, "bundle_")
    bundle = bundle if bundle.history else before.bundle
    labels = {}
    newest = [bundle.label]
    for member in bundle.members:
        name = member.partition("::")[0].rpartition(":")[2]
        newest.append(read_history(staged / name, "collection_").label or before.collections[name].label)
    for label in filter(None, newest):
        name = label.relative_to(stage.root if label.is_relative_to(stage.root) else stage.archive).as_posix()
        labels[name] = (last.labels.get(name) if last else None) or md5_of(label)
    return f"{lid}::{bundle.history[-1].version}", labels
