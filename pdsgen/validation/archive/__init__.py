"""The checks of an archive as a whole: its volumes, its bundle and its state file against one another."""

from pdsgen.lazy import loader

_HOMES = {
    "ArchiveAudit": "audit",
    "check_has_checksums": "volume",
    "is_archive": "audit",
    "remembered_profile": "profile",
}
__all__ = list(_HOMES)
__getattr__ = loader(__name__, _HOMES)
