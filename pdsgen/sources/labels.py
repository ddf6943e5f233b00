"""Telling a PDS3 label from other files, and finding the labels of a data file."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from pdsgen.checks.files import read_small
from pdsgen.checks.tree import Listing


def is_pds3_label(path: Path) -> bool:
    """Return whether a file is a detached label, a catalog file, or begins with its own label."""
    from pdsgen.pds3.job import has_label

    return path.suffix.lower() in (".lbl", ".cat") or has_label(path)


def labels_of(data: Path, suffixes: tuple[str, ...]) -> list[Path]:
    """Return the labels beside a file that name it. Those of the same stem are tried first."""
    names = [name for name in Listing.of(data.parent).files if name.lower().endswith((".lbl", *suffixes))]
    stems = (data.stem.lower(), data.name.lower())
    same = [name for name in names if name.lower().rpartition(".")[0] in stems]
    return _naming(data, same) or _naming(data, names)


def _naming(data: Path, names: Iterable[str]) -> list[Path]:
    name = re.escape(os.fsencode(data.name))
    # Only a pointer or a file_name makes a label check the file; a mention in a description does not.
    pointer = rb"""(\^\w+\s*=\s*[({]?\s*("[^"]*"\s*,\s*)*["']?|FILE_NAME\s*=\s*"?|file_name>\s*)"""
    pattern = re.compile(pointer + name + rb"(?![\w.-])", re.I)
    labels = [path for name in names if (path := data.with_name(name)).is_file()]
    return [path for path in labels if isinstance(text := read_small(path), bytes) and pattern.search(text)]
