"""The one tolerant reader: files as people save them give what the clean file gives, or a named refusal."""

from pdsgen.lazy import loader

_HOMES = {
    "Conformed": "conforming",
    "conform": "conforming",
    "read_loose": "loose",
    "read_names": "detect",
    "read_text": "source",
}
__all__ = list(_HOMES)
__getattr__ = loader(__name__, _HOMES)
