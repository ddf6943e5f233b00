"""What tells a volume that pdsgen built, and what such a volume must have."""

from pathlib import Path

from pdsgen.checks.files import read_small
from pdsgen.findings import Finding


def is_own_volume(folder: Path) -> bool:
    index = read_small(folder / "INDEX/INDEX.LBL")
    return isinstance(index, bytes) and b"PRODUCT_STATUS" in index and b"SYNTHETIC_FLAG" in index


def check_has_checksums(volume: Path) -> list[Finding]:
    """Report the loss of the checksum table from a volume that pdsgen built. Other volumes need none."""
    lost = [path for name in ("TAB", "LBL") if not (path := volume / f"INDEX/CHECKSUM.{name}").exists()]
    message = "The volume was built with this file, and it is gone."
    return [Finding.of("archive.damaged", lost[0], message)] if lost and is_own_volume(volume) else []
