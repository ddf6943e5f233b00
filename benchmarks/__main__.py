"""Run the benchmarks and print a Markdown table. The exit code is 1 if a target is missed at full scale."""

import argparse
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks import building
from benchmarks.suite import Result, Suite
from pdsgen.checks.threads import cores

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        *(Suite.startup, Suite.validate, Suite.cold, Suite.images, Suite.few, Suite.labels, Suite.products),
        *(Suite.table, Suite.build, Suite.release),
        *(building.mend, building.draft, building.faulty, building.formats, Suite.million),
    )
}
USUAL = [name for name in BENCHMARKS if name != "million"]


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="\n".join(f"{name:9} {benchmark.__doc__}" for name, benchmark in BENCHMARKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="the benchmarks to run (default: all but million)"
    )
    parser.add_argument("--scale", type=float, default=1, help="multiplies the amount of data (default: 1)")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each command (default: 3)")
    parser.add_argument(
        "--folder", type=Path, help="where to put the data, about 10 GB, which is removed after"
    )
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in BENCHMARKS]:
        parser.error(f"no benchmark is named {unknown[0]}; choose from {', '.join(BENCHMARKS)}")
    if not options.scale > 0 or options.repeats < 1:
        parser.error("--scale must be above 0, and --repeats at least 1")
    if options.folder and not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")

    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    print(f"{cores()} cores, {system}; scale {options.scale:g}; median of {options.repeats}.\n")
    print("| measure | result | target | met | detail |\n|---|---|---|---|---|")
    met = True
    with tempfile.TemporaryDirectory(prefix="pdsgen-bench-", dir=options.folder) as folder:
        suite = Suite(Path(folder), options.scale, options.repeats)
        for name in dict.fromkeys(options.names or USUAL):
            for result in BENCHMARKS[name](suite):
                print(_row(result), flush=True)
                met &= result.met
    if suite.incomplete:
        print("\nA check did not run: PDS4 schemas are missing. Get them with `pdsgen schemas fetch`.")
    if options.scale < 1:
        print("\nThe targets are for scale 1. With less data, start-up weighs more.")
    return int(options.scale >= 1 and (suite.incomplete or not met))


def _row(result: Result) -> str:
    value = f"{result.value:,.0f}" if result.value >= 100 else f"{result.value:.2f}"
    target, met = f"{result.relation} {result.target:g}", "yes" if result.met else "NO"
    return f"| {result.what} | {value} {result.unit} | {target} | {met} | {result.detail} |"


if __name__ == "__main__":
    sys.exit(main())
