"""The `pdsgen` command: finds the subcommand, and turns every ending into an exit code."""

import os
import re
import sys
from typing import Any

import click

from pdsgen.checks.process import tune_process
from pdsgen.cli.groups import LazyGroup
from pdsgen.version import __version__

# Command name: the module that defines it. Modules import heavy libraries inside their commands.
_COMMANDS = {
    "demo": "demo",
    "init": "init",
    "build": "build",
    "label": "label",
    "validate": "validate",
    "migrate": "migrate",
    "pack": "transfer",
    "receive": "transfer",
    "titan": "titan",
    "venus": "venus",
    "profile": "profile",
    "schemas": "schemas",
    "context": "context",
    "rules": "rules",
}
# How a cap on memory shows when a thread is started or a library is loaded.
_NO_MEMORY = re.compile("can't start new thread|failed to map segment|[Cc]annot allocate memory")


class _Commands(LazyGroup):
    def invoke(self, ctx: click.Context) -> Any:
        tune_process()
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except (KeyboardInterrupt, click.Abort):
            click.echo("pdsgen: interrupted.", err=True)
            sys.exit(130)
        except Exception as error:
            if os.environ.get("PDSGEN_DEBUG"):
                raise
            sys.exit(explain_error(error))


def explain_error(error: Exception) -> int:
    from pdsgen.errors import DataError, PdsgenError
    from pdsgen.findings.finding import printable

    if isinstance(error, PdsgenError):
        text = str(error)
    elif isinstance(error, OSError):
        text = f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror or error}."
    elif isinstance(error, MemoryError) or _NO_MEMORY.search(str(error)):
        text = (
            "Memory ran out, so the run has no result. Raise the limit (ulimit -v, -d), or use fewer --jobs."
        )
    else:
        text = f"internal error, {type(error).__name__}: {error}. Set PDSGEN_DEBUG=1 for the traceback."
    text = "\n".join(map(printable, text.split("\n")))
    click.echo(text if isinstance(error, DataError) else f"pdsgen: {text}", err=True)
    return 1 if isinstance(error, DataError) else 2


@click.group(cls=_Commands, homes=_COMMANDS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pdsgen")
def main() -> None:
    """Generate and validate NASA Planetary Data System archives.

    Exit codes: 0 passed, 1 the data have errors, 2 wrong usage or the tool failed, 3 a check could not run.
    """
