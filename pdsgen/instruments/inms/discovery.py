"""Work out what the files and folders given to a Titan command hold."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from pdsgen.checks.files import walk
from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.instruments.user_tables import tell
from pdsgen.profiles.load import load_profile
from pdsgen.profiles.patterns import Name
from pdsgen.tables.tolerant.detect import read_names


def products_in(paths: Iterable[Path], *, findings: list[Finding] | None = None) -> dict[str, list[Path]]:
    """Sort files and the files in folders by product type. Of each product, only the newest version counts.

    A file that is not named as CAL, POT or WND is TTN if it has densities, and otherwise L1A.
    """
    products: dict[str, dict[Path, Path]] = {}
    for path in paths:
        if path.is_dir():
            found = _products_in_folder(path)
        elif (identity := _identify(path)) and identity[0] in ("CAL", "POT", "WND"):
            found = {identity[0]: [path]}
        else:
            found = {"TTN" if "density" in map(str.lower, read_names(path)) else "L1A": [path]}
        for kind, files in found.items():
            products.setdefault(kind, {}).update({file.resolve(): file for file in files})
    if products and not products.keys() & {"L1A", "TTN"}:
        raise DataError([Finding.of("file.missing", path, "No L1A or TTN file was given with this one.")])
    return {kind: newest_versions(list(files.values()), findings) for kind, files in products.items()}


def newest_versions(paths: Sequence[Path], findings: list[Finding] | None = None) -> list[Path]:
    """Leave out each file of which a newer version is among `paths`, and say so."""
    identities = {path: identity for path in paths if (identity := _identify(path))}
    newest: dict[tuple[str, str], tuple[int, Path]] = {}
    for path, (kind, name) in sorted(identities.items(), key=lambda item: item[1][1].version or 0):
        newest[kind, name.key] = name.version or 0, path
    superseded = set()
    for path, (kind, name) in identities.items():
        version, newer = newest[kind, name.key]
        if (name.version or 0) < version:
            superseded.add(path)
            message = f"This version is superseded by {newer.name}, and is not used."
            tell(Finding.of("input.superseded", path, message), findings)
    return [path for path in paths if path not in superseded]


def _products_in_folder(folder: Path) -> dict[str, list[Path]]:
    newest: dict[tuple[str, str], tuple[int, Path]] = {}
    trouble: list[Finding] = []
    for path in walk(folder, trouble):
        # The builder's staging area is hidden, and may hold half a build.
        hidden = any(part.startswith(".") for part in path.relative_to(folder).parts)
        if not hidden and (identity := _identify(path)):
            kind, name = identity
            if (name.version or 0) > newest.get((kind, name.key), (-1, path))[0]:
                newest[kind, name.key] = name.version or 0, path
    if trouble:
        raise DataError(trouble)
    found: dict[str, list[Path]] = {}
    for (kind, _), (_, path) in sorted(newest.items()):
        found.setdefault(kind, []).append(path)
    if "L1A" in found:
        found.pop("TTN", None)
    elif "TTN" not in found:
        message = "The folder holds no file named as an L1A or TTN product, such as 200716417_L1A_05.CSV."
        raise DataError([Finding.of("file.missing", folder, message)])
    return found


def _identify(path: Path) -> tuple[str, Name] | None:
    return load_profile("inms").identify(re.sub(r"(?i)\.gz$", "", path.name))


def valid_from(cal: Path) -> datetime:
    """Return the date in a CAL file's name (SIS Table 17). A file without one is always valid."""
    identity = _identify(cal)
    return (identity[1].start if identity else None) or datetime.min
