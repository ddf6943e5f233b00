"""What an audit needs to hand out the check of a label, without loading the checks."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from pdsgen.checks.options import Skip
from pdsgen.pds3.parser import VARIABLE_RECORDS

_ATTACHED = re.compile(
    rb"(?:\xef\xbb\xbf)?(?:\s|/\*[^\n]*?\*/)*+(?:(?:PDS|ODL)_VERSION_ID\s*=|(?:CCSD|NJPL)[0-9A-Z$]{16})", re.I
)


@dataclass(frozen=True)
class LabelJob:
    path: Path
    root: Path
    skip: frozenset[Skip] = frozenset()
    lone: bool = False
    """Whether the file was named as a label, rather than met on a volume."""
    digests: tuple[Path, ...] = ()
    """The files whose MD5 a checksum table needs from this job."""
    dictionary: Path | None = None
    excluded: bool = False
    """Whether the user asked to pass over the label. It is then read only for the files that it names."""

    @property
    def content(self) -> bool:
        return not self.skip & {"content", "products"}

    @property
    def checksum(self) -> bool:
        return not self.skip & {"checksum", "products"}


def has_label(path: Path) -> bool:
    """Whether a file begins with a PDS3 label."""
    try:
        return os.path.isfile(path) and begins_with_label(path)
    except OSError:
        return False


def begins_with_label(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(_ATTACHED.match(head := file.read(2048)) or VARIABLE_RECORDS.match(head))
