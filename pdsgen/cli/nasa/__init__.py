"""`pdsgen-validate`: the command line, exit codes and reports of NASA's Validate Tool."""

import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from pdsgen.checks.process import tune_process
from pdsgen.cli.main import explain_error
from pdsgen.cli.nasa.flags import read_settings


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Exit with 0 if every check ran and passed, and with 1 for any fault in the data, usage or tool."""
    arguments = sys.argv[1:] if arguments is None else arguments
    debug = bool(os.environ.get("PDSGEN_DEBUG"))
    tune_process()
    try:
        settings = read_settings(arguments)
        debug = settings.pop("debug_mode", False) or debug
        from pdsgen.cli.nasa.command import run

        sys.exit(0 if run(settings, arguments) else 1)
    except KeyboardInterrupt:
        print("pdsgen: interrupted.", file=sys.stderr)
    except Exception as error:
        if debug:
            raise
        explain_error(error)
    sys.exit(1)
