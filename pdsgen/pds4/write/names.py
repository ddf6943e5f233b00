"""Identifiers and file names that PDS4 allows (PDS4 Standards Reference, naming rules)."""

import re

from pdsgen.model.context import Context
from pdsgen.pds4.naming import COLLECTION_FOLDERS, DEVICES

_PROHIBITED = re.compile(rf"core|a\.out|({DEVICES})(\.[^.]*)?", re.IGNORECASE)
_COLLECTIONS = re.compile(COLLECTION_FOLDERS, re.IGNORECASE)

NO_INVESTIGATION = Context(
    "No Specific Investigation",
    type="Individual Investigation",
    lid="urn:nasa:pds:context:investigation:individual.none",
)
"""The registered context product for work that belongs to no mission or campaign."""


def lid_part(text: str) -> str:
    """Return `text` as one field of a logical identifier."""
    return _plain(text.lower(), "._-")


def file_name(name: str) -> str:
    """Return `name` itself where it is allowed, and otherwise the nearest that is."""
    name = _plain(name, "._-")
    return f"pds3_{name}" if _PROHIBITED.fullmatch(name) else name


def directory_name(name: str) -> str:
    """Return the nearest name that a folder inside a collection may have."""
    name = _plain(name, "_-")
    return f"pds3_{name}" if _PROHIBITED.fullmatch(name) or _COLLECTIONS.fullmatch(name) else name


def _plain(text: str, punctuation: str) -> str:
    return re.sub(f"[^A-Za-z0-9{punctuation}]+", "_", text).strip(punctuation) or "unnamed"


def investigation_lid(investigation: Context) -> str:
    """Return the LID that a label must give. Where none is known, that of NO_INVESTIGATION stands in."""
    return investigation.lid or str(NO_INVESTIGATION.lid)
