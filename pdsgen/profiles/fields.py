"""The fields of a profile's product types."""

import tempfile
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from pdsgen import limits
from pdsgen.errors import DataError
from pdsgen.findings import Finding, has_errors
from pdsgen.pds3.structure import read_structure
from pdsgen.profiles.model import Profile
from pdsgen.tables.model import Field, columns, value_count
from pdsgen.tables.tolerant.source import read_text


def fields_of(profile: Profile, kind: str, structure: Path | None = None) -> tuple[Field, ...]:
    """The fields, with their aliases, from `structure` or else from the profile's own structure file."""
    product = profile.products[kind]
    path = structure or (profile.find(product.structure) if product.structure else None)
    if path is None:
        return ()
    status = path.stat()
    return with_aliases(profile, kind, _read(path, status.st_size, status.st_ctime_ns))


def with_aliases(profile: Profile, kind: str, fields: tuple[Field, ...]) -> tuple[Field, ...]:
    aliases = {name.upper(): others for name, others in profile.products[kind].aliases.items()}
    return tuple(replace(field, aliases=aliases.get(field.name.upper(), ())) for field in fields)


@lru_cache(maxsize=64)
def _read(path: Path, *_stamp: int) -> tuple[Field, ...]:
    members, findings = read_structure(path)
    if has_errors(findings) and not members:
        # It may only have been saved another way, such as with gzip or in UTF-16.
        with tempfile.TemporaryDirectory(prefix="pdsgen-") as folder:
            copy = Path(folder, path.name)
            copy.write_bytes(read_text(path).replace("\n", "\r\n").encode())
            members, findings = read_structure(copy)
        findings = [replace(finding, path=str(path)) for finding in findings]
    if has_errors(findings):
        raise DataError(finding for finding in findings if finding.severity == "error")
    if value_count(members) > limits.VALUES_PER_RECORD:
        message = f"A record would hold over {limits.VALUES_PER_RECORD:,} values."
        raise DataError([Finding.of("file.limit", path, message)])
    return tuple(columns(members))
