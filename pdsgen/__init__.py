"""Generate and validate NASA Planetary Data System archives."""

from typing import TYPE_CHECKING

from pdsgen.lazy import loader
from pdsgen.version import __version__

if TYPE_CHECKING:
    from pdsgen.api import build
    from pdsgen.dataframes.read import read_table
    from pdsgen.errors import DataError, PdsgenError
    from pdsgen.findings import Finding, Report
    from pdsgen.pipeline.migrate import migrate
    from pdsgen.pipeline.result import BuildResult
    from pdsgen.validation.run import validate

__all__ = [
    "BuildResult",
    "DataError",
    "Finding",
    "PdsgenError",
    "Report",
    "__version__",
    "build",
    "migrate",
    "read_table",
    "validate",
]

_HOMES = {
    "BuildResult": "pipeline.result",
    "DataError": "errors",
    "Finding": "findings",
    "PdsgenError": "errors",
    "Report": "findings",
    "build": "api",
    "migrate": "pipeline.migrate",
    "read_table": "dataframes.read",
    "validate": "validation.run",
}

if not TYPE_CHECKING:
    __getattr__ = loader(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
