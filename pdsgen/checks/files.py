"""File access that stays inside the tree being checked, and turns trouble into findings."""

import hashlib
import os
import stat
from collections.abc import Iterator
from pathlib import Path

from pdsgen import limits
from pdsgen.checks.digests import known_md5
from pdsgen.findings import Finding
from pdsgen.findings.rule_ids import RuleId

_LITTER = frozenset({".ds_store", "thumbs.db", "desktop.ini", "__macosx", ".git", ".svn", ".gitkeep"})


def is_litter(name: str) -> bool:
    """Return whether a file manager, editor or version control left this name behind."""
    return name.lower() in _LITTER or name.startswith(("._", "~$", ".~lock."))


def unreadable(path: Path, error: OSError) -> Finding:
    return Finding.of("file.unreadable", path, f"{path.name} could not be read: {error.strerror or error}.")


def check_readable(path: Path, root: Path) -> Finding | None:
    """Return a finding if `path` leaves `root`, is absent, or is not a regular file."""
    try:
        if not _has_no_link(path, root) and not _resolves_within(path, root):
            return Finding.of("file.outside", path, f"{path.name} leads outside the tree being checked.")
        if not stat.S_ISREG(path.stat().st_mode):
            return Finding.of("file.unreadable", path, f"{path.name} is not a regular file.")
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return Finding.of("file.missing", path, f"{path.name} does not exist.")
    except OSError as error:
        return unreadable(path, error)
    return None


def _has_no_link(path: Path, root: Path) -> bool:
    """Return whether plain names lead from `root` down to `path`. That is far quicker than resolving both."""
    above, below = root.parts, path.parts[len(root.parts) :]
    if os.name != "posix" or not above or path.parts[: len(above)] != above or ".." in below:
        return False
    place = os.fspath(root)
    return not any(os.path.islink(place := f"{place}/{name}") for name in below)


def _resolves_within(path: Path, root: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(root))


def read_small(path: Path) -> bytes | Finding:
    """Return the bytes of a label or side file, or a finding that says why it cannot be read."""
    try:
        if path.stat().st_size > limits.LABEL_BYTES:
            return Finding.of("file.limit", path, f"The file is over {limits.LABEL_BYTES:,} bytes.")
        return path.read_bytes()
    except FileNotFoundError:
        return Finding.of("file.missing", path, f"{path.name} does not exist.")
    except OSError as error:
        return unreadable(path, error)


def md5_of_bytes(content: bytes) -> str:
    return hashlib.md5(content, usedforsecurity=False).hexdigest()


def md5_of(path: Path) -> str:
    with path.open("rb") as file:
        if known := known_md5(file.fileno()):
            return known
        return hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()


def walk(root: Path, findings: list[Finding]) -> Iterator[Path]:
    """Yield the regular files under `root`, in order. What cannot be entered is added to `findings`.

    A link to a folder inside the tree is passed over, because its files are met under their own names.
    """
    pending = [root]
    while pending:
        folder = pending.pop()
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            findings.append(unreadable(folder, error))
            continue
        folders = []
        for entry in entries:
            path = folder / entry.name
            if entry.is_dir(follow_symlinks=False):
                if entry.name not in (".git", ".svn"):
                    folders.append(path)
            elif entry.is_file(follow_symlinks=False) or (refusal := check_readable(path, root)) is None:
                yield path
            elif refusal.rule == RuleId.FILE_OUTSIDE or not os.path.isdir(path):
                findings.append(refusal)
        pending.extend(reversed(folders))
