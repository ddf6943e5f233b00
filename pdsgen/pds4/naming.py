"""File and directory names (Standards Reference §6C), and the names that a bundle's layout reserves (§2B)."""

import re
from pathlib import Path

from pdsgen.findings import Finding
from pdsgen.tables.objections import as_tolerated, standard_only

LABEL_SUFFIXES = (".xml", ".lblx")
DEVICES = "aux|con|nul|prn|(com|lpt)[1-9]"
"""A pattern for the names that no folder, and no file's base name, may have."""
COLLECTION_FOLDERS = (
    "browse|calibration|context|data|document|geometry|miscellaneous|spice_kernels|xml_schema"
)
"""A pattern for the names that are kept for the folders of collections."""
_LONGEST = 255
_DEVICE = re.compile(DEVICES, re.IGNORECASE)
_PLAINLY_SOUND = re.compile(r"[A-Za-z0-9][\w-]{4,200}\.[A-Za-z0-9]{1,9}", re.ASCII)
"""Most file names: their base is longer than any that is prohibited."""
_RESERVED_LABELS = {"bundle": "Product_Bundle", "collection": "Product_Collection"}
_RESERVED_FOR_SCHEMAS = ("catalog", "pds4_pds")


def _fault(name: str, punctuation: str) -> str | None:
    if forbidden := re.search(f"[^A-Za-z0-9{punctuation}]", name):
        return f"holds {forbidden[0]!r}"
    if not name[0].isalnum():
        return f"begins with {name[0]!r}"
    return None if name[-1].isalnum() else f"ends with {name[-1]!r}"


def check_file_name(path: Path, name: str | None = None, line: int | None = None) -> list[Finding]:
    """Check the name of `path`, or a `name` that the label at `path` gives."""
    name = name or path.name
    if _PLAINLY_SOUND.fullmatch(name):
        return []
    code = None
    if fault := _fault(name, "._-"):
        pass
    elif len(name) > _LONGEST:
        fault, code = f"is longer than {_LONGEST} characters", "error.file.name_too_long"
    elif name.lower() == "a.out":
        fault, code = "is prohibited", "error.file.unallowed_name"
    elif name.lower() == "core" or _DEVICE.fullmatch(name.rpartition(".")[0] or name):
        fault, code = "has a prohibited base name", "error.file.unallowed_base_name"
    else:
        return []
    message = f"The file name {name[: _LONGEST + 1]!r} {fault}."
    return [Finding.of("pds4.file-name", path, message, line=line, nasa_code=code)]


def check_directory_name(path: Path) -> list[Finding]:
    name, code = path.name, None
    if fault := _fault(name, "_-"):
        pass
    elif len(name) > _LONGEST:
        fault, code = f"is longer than {_LONGEST} characters", "error.directory.name_too_long"
    elif name.lower() == "core" or _DEVICE.fullmatch(name):
        fault, code = "is prohibited", "error.directory.unallowed_name"
    else:
        return []
    return [Finding.of("pds4.directory-name", path, f"The directory name {name!r} {fault}.", nasa_code=code)]


def check_label_name(path: Path, product_class: str, extension: str | None) -> list[Finding]:
    findings = check_file_name(path)
    allowed = (f".{extension}",) if extension else LABEL_SUFFIXES
    if path.suffix.lower() not in allowed:
        message = f"{path.name} is a label, but does not end in {' or '.join(allowed)}."
        findings.append(Finding.of("pds4.label-extension", path, message))
    for prefix, owner in _RESERVED_LABELS.items():
        if path.name.lower().startswith(prefix) and product_class != owner:
            message = f"Names that begin with {prefix!r} are kept for {owner}; this is a {product_class}."
            findings.append(Finding.of("pds4.reserved-name", path, message))
    for prefix in _RESERVED_FOR_SCHEMAS if product_class != "Product_XML_Schema" else ():
        if path.name.lower().startswith(prefix):
            message = standard_only(
                f"A {product_class} has a label whose name begins with {prefix!r}.", "6C.1.3"
            )
            findings.append(as_tolerated(Finding.of("pds4.reserved-name", path, message)))
    return findings
