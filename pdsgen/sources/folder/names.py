"""The names that a folder's files and subfolders get in a bundle (PDS4 Standards Reference §6C)."""

import posixpath
import re
from collections.abc import Container, Sequence

from pdsgen.model.objects import Image, Kernel
from pdsgen.model.product import DataFile
from pdsgen.pds4.naming import COLLECTION_FOLDERS, DEVICES
from pdsgen.readers.spice import kernel_extensions
from pdsgen.spelling import ascii_text
from pdsgen.tables.model import Table

_LONGEST_STEM = 200
"""It leaves room for what labels, revisions and converted tables add to a name."""
_RESERVED_FOLDER = re.compile(f"core|{DEVICES}|{COLLECTION_FOLDERS}", re.I)
_RESERVED_FILE = re.compile(
    rf"(core|{DEVICES})\.[^.]*|a\.out|(bundle|catalog|collection).*\.(xml|lblx)|collection.*\.csv"
    r"|readme.*\.txt|pds4_pds.*\.(sch|xsd|xml)",
    re.I,
)
# The first of each is given to a file that has none of them.
_EXTENSIONS = {
    "GIF": (".gif",),
    "J2C": (".jp2", ".j2c", ".j2k"),
    "JPEG": (".jpg", ".jpeg"),
    "PDF": (".pdf",),
    "PDF/A": (".pdf",),
    "PNG": (".png",),
    "TIFF": (".tif", ".tiff"),
}
_RESERVED_EXTENSIONS = re.compile(
    r"\.(bc|bdb|bds|bep|bes|bpc|bsp|docx?|fit|fts|gif|img|jp2|jpe?g|pdf|ten|tep|tf|ti|tiff?|tls|tm|tpc|tsc|vic|zip)",
    re.I,
)


def plain_name(text: str, punctuation: str = "._-") -> str:
    """Return the text in the letters, digits and punctuation that a name may have."""
    spelled = re.sub(f"[^A-Za-z0-9{punctuation}]+", "_", text if text.isascii() else ascii_text(text))
    return spelled[:_LONGEST_STEM].strip(punctuation) or "unnamed"


def legal_folder(folder: str) -> str:
    parts = (plain_name(part, "_-") for part in folder.split("/") if part)
    return "/".join(f"{part}_files" if _RESERVED_FOLDER.fullmatch(part) else part for part in parts)


def legal_file(name: str) -> str:
    """Return a name that PDS4 allows, with the same extension if it has one."""
    stem, extension = posixpath.splitext(name)
    extension = re.sub("[^A-Za-z0-9]", "", extension)[:20]
    name = plain_name(stem) + (f".{extension}" if extension else "")
    return f"file_{name}" if _RESERVED_FILE.fullmatch(name) else name


def free_name(name: str, taken: Container[str], own: Container[str] = ()) -> str:
    """Return the name, numbered if it is taken by another product. Both sets are in lower case."""
    (stem, extension), number = posixpath.splitext(name), 1
    while name.lower() in taken and name.lower() not in own:
        name = f"{stem}_{(number := number + 1)}{extension}"
    return name


def with_extension(name: str, file: DataFile, *, is_text: bool) -> str:
    """Add an extension to a name that has none, or one that PDS4 keeps for another format."""
    extension = posixpath.splitext(name)[1].lower()
    wanted: Sequence[str] = _EXTENSIONS.get(file.standard or "", ())
    for item in file.objects[:1]:
        if isinstance(item, Kernel):
            wanted = kernel_extensions(item)
        elif isinstance(item, Image):
            wanted = _EXTENSIONS[item.standard]
    if wanted:
        return name if extension in wanted else legal_file(name + wanted[0])
    if extension and not (is_text and _RESERVED_EXTENSIONS.fullmatch(extension)):
        return name
    commas = any(isinstance(item, Table) and item.layout == "delimited" for item in file.objects)
    return legal_file(name + (".csv" if commas else ".txt" if is_text else ".dat"))
