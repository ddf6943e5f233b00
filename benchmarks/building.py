"""The benchmarks of drafting and building from tables that are not tidy, and from FITS and CDF files."""

import shutil
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from random import Random

import numpy as np

from benchmarks import hours
from benchmarks.measure import Run, md5sum, pdsgen, run
from benchmarks.suite import Result, Suite, _ratio

_RECORDS = 500_000
"""About 26 MB."""
_NAME = "synthetic_20200101.csv"
# A checkout has no earlier version to compare with, so the base is this one without its shortcuts.
_LINE_BY_LINE = """
import runpy
from pdsgen.tables.tolerant import batches, clocks, columns, familiar
familiar.count_familiar = lambda *_: 0
batches.regular_batch = lambda *_: None
clocks.are_iso_times = lambda _: False
columns._sifted = lambda values, *_: values
runpy.run_module("pdsgen", run_name="__main__")
"""
_REFUSED = "import subprocess, sys; sys.exit(subprocess.run(sys.argv[1:]).returncode != 1)"


def mend(suite: Suite) -> Iterator[Result]:
    """A table of five fields with LF line ends, against the same with CRLF."""
    clean, untidy = _table(suite, "clean", "\r\n"), _table(suite, "untidy", "\n")
    profile = _profile(suite)
    base, mending = suite._in_turn(*(partial(_build, suite, drop, profile) for drop in (clean, untidy)))
    if "input.mended" in base.output or "input.mended" not in mending.output:
        raise SystemExit("Only the table with LF line ends should have been mended.")
    yield _ratio(f"build {_size(untidy)} with LF line ends", mending, base, "× with CRLF", 2)


def draft(suite: Suite) -> Iterator[Result]:
    """`profile new` and `init` on 5 and on 76 fields, against `profile new` reading value by value."""
    wide = suite.folder / "wide-table"
    wide.mkdir()
    hours.write_hour(wide, datetime(2008, 1, 1), max(68, round(hours.RECORDS_PER_HOUR / 2 * suite.scale)))
    for fields, drop in ((5, _table(suite, "untidy", "\n")), (len(hours.FIELDS), wide)):
        new = ("profile", "new", *drop.iterdir())
        slow = _anew(suite, _line_by_line, *new)
        for name, arguments in (("profile new", new), ("init", ("init", drop))):
            quick = suite._median(_anew, suite, pdsgen, *arguments)
            yield _ratio(f"{name} on {_size(drop)} of {fields} fields", quick, slow, "× value by value", 0.1)


def faulty(suite: Suite) -> Iterator[Result]:
    """That table with an error in every record: its build against its validation."""
    drop, profile = _table(suite, "faulty", "\r\n", counts="{}x"), _profile(suite)
    checking, building = suite._in_turn(
        partial(_refused, "validate", drop, "--profile", profile),
        partial(_anew, suite, _refused, "build", drop, "--profile", profile),
    )
    if not all("table.value-type" in done.output for done in (checking, building)):
        raise SystemExit("The planted error was not found.")
    yield _ratio(f"build {_size(drop)} with an error in every record", building, checking, "× validate", 3)


def formats(suite: Suite) -> Iterator[Result]:
    """A FITS table and a CDF file of 400 MB against a FITS image, and each against one of 40 MB."""
    image = None
    for name, write in (("FITS image", _fits_image), ("FITS table", _fits_table), ("CDF file", _cdf)):
        small, _, _ = _build_one(suite, write, 4e7 * suite.scale)
        large, hashing, size = _build_one(suite, write, 4e8 * suite.scale)
        if image is None:
            image = large
        else:
            result = _ratio(f"build a {name} of {size}", large, image, "× a FITS image", 1.25)
            yield replace(result, detail=f"{result.detail}; md5sum takes {hashing.seconds:.2f} s")
        detail = f"{large.megabytes:,.0f} MB against {small.megabytes:,.0f} MB"
        growth = large.megabytes / small.megabytes
        yield Result(f"memory to build the {name}", growth, "× that for a tenth", "at most", 1.25, detail)


def _build_one(suite: Suite, write: Callable[[Path, float], None], size: float) -> tuple[Run, Run, str]:
    drop, profile = suite.folder / "format", suite.folder / "format-profile"
    drop.mkdir()
    write(drop, size)
    pdsgen("init", drop, "--out", profile)
    found = suite._median(_build, suite, drop, profile), md5sum([*drop.iterdir()]), _size(drop)
    for folder in (drop, profile, suite.folder / "out"):
        shutil.rmtree(folder)
    return found


def _anew(suite: Suite, command: Callable[..., Run], *arguments: str | Path) -> Run:
    """Run a command with an --out that does not exist."""
    shutil.rmtree(suite.folder / "out", ignore_errors=True)
    return command(*arguments, "--out", suite.folder / "out")


def _build(suite: Suite, drop: Path, profile: Path) -> Run:
    return _anew(suite, pdsgen, "build", drop, "--profile", profile, "--format", "json")


def _refused(*arguments: str | Path) -> Run:
    """Run a command that must end with findings of error."""
    return run([sys.executable, "-c", _REFUSED, sys.executable, "-m", "pdsgen", *arguments])


def _line_by_line(*arguments: str | Path) -> Run:
    return run([sys.executable, "-c", _LINE_BY_LINE, *arguments])


def _size(folder: Path) -> str:
    return f"{sum(path.stat().st_size for path in folder.iterdir()) / 1e6:,.0f} MB"


def _profile(suite: Suite) -> Path:
    folder = suite.folder / "five-fields"
    if not folder.exists():
        pdsgen("profile", "new", _table(suite, "clean", "\r\n") / _NAME, "--out", folder)
    return folder


def _table(suite: Suite, name: str, line_end: str, counts: str = "{}") -> Path:
    """Write a folder with one table of a time, a word and three numbers, unless it exists."""
    folder, random, start = suite.folder / name, Random(1), datetime(2020, 1, 1)
    if not folder.exists():
        folder.mkdir()
        with (folder / _NAME).open("w", newline=line_end) as file:
            file.write("time,mode,counts,voltage (V),range (km)\n")
            for number in range(max(10, round(_RECORDS * suite.scale))):
                time = (start + timedelta(seconds=number / 8)).isoformat(timespec="milliseconds")
                mode, count = random.choice(("survey", "burst")), counts.format(random.randrange(10**5))
                file.write(
                    f"{time},{mode},{count},{random.uniform(-99, 99):.3f},{random.uniform(0, 1e4):.2f}\n"
                )
    return folder


def _reals(*shape: int) -> np.ndarray:
    return np.random.default_rng(1).random(shape, np.float32)


def _fits_image(folder: Path, size: float) -> None:
    from astropy.io import fits

    side = int((size / 4) ** 0.5)
    fits.PrimaryHDU(_reals(side, side)).writeto(folder / "synthetic.fits")


def _fits_table(folder: Path, size: float) -> None:
    from astropy.io import fits

    rows = int(size / 32)
    columns = [
        fits.Column("TIME", "D", array=np.arange(rows) / 8),
        fits.Column("FIELD", "3E", array=_reals(rows, 3)),
        fits.Column("COUNTS", "J", array=np.arange(rows)),
        fits.Column("MODE", "8A", array=np.full(rows, b"survey")),
    ]
    fits.BinTableHDU.from_columns(columns).writeto(folder / "synthetic.fits")


def _cdf(folder: Path, size: float) -> None:
    from cdflib.cdfwrite import CDF

    rows = int(size / 20)
    common = {"Num_Elements": 1, "Rec_Vary": True, "Compress": 0}
    with CDF(folder / "synthetic.cdf", {"Majority": "Row_major"}) as file:
        file.write_globalattrs({"Logical_source": {0: "synthetic"}})
        epoch = {**common, "Variable": "Epoch", "Data_Type": CDF.CDF_TIME_TT2000, "Dim_Sizes": []}
        file.write_var(epoch, var_data=6 * 10**17 + 10**6 * np.arange(rows))
        field = {**common, "Variable": "Field", "Data_Type": CDF.CDF_REAL4, "Dim_Sizes": [3]}
        file.write_var(field, var_data=_reals(rows, 3))
