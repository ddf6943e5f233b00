"""The benchmarks. Each compares commands that it ran itself, so that the machine's speed cancels."""

import json
import operator
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from unittest.mock import patch

from benchmarks import data
from benchmarks.measure import Run, evict, md5sum, pdsgen, run
from pdsgen.checks.threads import cores

_RELATIONS = {"at most": operator.le, "under": operator.lt, "at least": operator.ge}
_INCOMPLETE = 3


@dataclass(frozen=True)
class Result:
    what: str
    value: float
    unit: str
    relation: str
    target: float
    detail: str = ""

    @property
    def met(self) -> bool:
        return _RELATIONS[self.relation](self.value, self.target)


@dataclass
class Suite:
    folder: Path
    scale: float
    repeats: int
    incomplete: bool = False
    """Whether some validation could not run every check."""

    def validate(self) -> Iterator[Result]:
        """1 GB of L1A hours as a PDS3 volume and as a PDS4 bundle, and again from the cache."""
        archive = self._archive
        for name, target in (("PDS3 volume", archive / "COINMS_3000"), ("PDS4 bundle", archive / "bundle")):
            files = [path for path in target.rglob("*") if "_L1A_" in path.name.upper() and _is_table(path)]
            hashing, checking = self._in_turn(partial(md5sum, files), partial(self._validate, target))
            size = sum(path.stat().st_size for path in files) / 1e6
            yield _ratio(f"validate {size:,.0f} MB as a {name}", checking, hashing, "× md5sum", 0.9)
            yield Result(f"memory for the {name}", checking.megabytes, "MB", "under", 500)
            cache = ("--cache", self.folder / f"cache-{target.name}")
            first = self._validate(target, *cache)
            again = self._median(self._validate, target, *cache)
            yield _ratio(f"cached rerun on the {name}", again, first, "× the first run", 0.2, "under")

    def cold(self) -> Iterator[Result]:
        """The same volume, read from storage and not from the page cache."""
        volume = self._archive / "COINMS_3000"
        files = [path for path in volume.rglob("*") if path.is_file()]

        def evicted(command: Callable[..., Run], argument: object) -> Run:
            evict(files)
            return command(argument)

        if not hasattr(os, "posix_fadvise"):
            return
        hashing, checking = self._in_turn(
            partial(evicted, md5sum, files), partial(evicted, self._validate, volume)
        )
        yield _ratio("validate the PDS3 volume from storage", checking, hashing, "× md5sum", 2.5)
        read = checking.megabytes_read * 1e6 / sum(path.stat().st_size for path in files)
        yield Result("bytes read from storage", read, "× the volume's size", "at most", 1.05)

    def images(self) -> Iterator[Result]:
        """2 GB of 32 MB float images whose labels state their extremes: bare, in FITS and in CDF files."""
        count = max(1, round(60 * self.scale))
        files, bare = data.images(self.folder / "img", count), partial(self._validate, self.folder / "img")
        hashing, checking = self._in_turn(partial(md5sum, files), bare)
        yield _ratio(f"validate {_megabytes(files)} of float images", checking, hashing, "× md5sum", 0.5)
        yield Result("memory for the .img files", checking.megabytes, "MB", "under", 500)
        for form in ("fits", "cdf"):
            data.images(self.folder / form, count, form)
            base, checking = self._in_turn(bare, partial(self._validate, self.folder / form))
            yield _ratio(f"the same as {form.upper()}", checking, base, "× the images", 1.2)
            yield Result(f"memory for the .{form} files", checking.megabytes, "MB", "under", 500)
            shutil.rmtree(self.folder / form)
        shutil.rmtree(self.folder / "img")

    def few(self) -> Iterator[Result]:
        """200 to 270 MB in 4 to 8 files: four L1A hours in either standard, and eight images."""
        drop, archive = self.folder / "few-hours", self.folder / "few-archive"
        data.full_rate_drop(drop, 4 * self.scale, flyby=False)
        pdsgen("build", drop, "--out", archive)
        tables = sorted(drop.glob("*_L1A_*.CSV"))
        images = data.images(self.folder / "few-images", max(1, round(8 * self.scale)))
        for name, files, target in (
            ("L1A hours as a PDS3 volume", tables, archive / "COINMS_3000"),
            ("L1A hours as a PDS4 bundle", tables, archive / "bundle"),
            ("float images", images, images[0].parent),
        ):
            hashing, checking = self._in_turn(partial(md5sum, files), partial(self._validate, target))
            yield _ratio(f"{_megabytes(files)} in {len(files)} {name}", checking, hashing, "× md5sum", 1.8)

    def labels(self) -> Iterator[Result]:
        """2,000 small products of 76 fields, against XSD and Schematron alone on one core."""
        count, folder = max(2, round(2000 * self.scale)), self.folder / "wide"
        data.small_products(folder, count, wide=True)
        command = [sys.executable, Path(__file__).with_name("bare.py"), folder]
        bare, checking, shared = self._in_turn(
            partial(run, command), partial(self._validate, folder), partial(run, [*command, str(cores())])
        )
        result = _ratio(f"{count:,} small products of 76 fields", checking, bare, "× the bare schemas", 0.9)
        floor = f"on every core they alone take {shared.seconds / bare.seconds:.2f} ×"
        yield replace(result, detail=f"{result.detail}; {floor}")

    def million(self) -> Iterator[Result]:
        """A bundle of a million small products. It takes up to an hour, so it runs only when named."""
        count, folder = max(2, round(1e6 * self.scale)), self.folder / "million"
        data.small_products(folder, count)
        done = self._validate(folder)
        _require_products(done, count)
        yield Result(f"memory for {count:,} small products", done.megabytes, "MB", "under", 1000, _told(done))
        shutil.rmtree(folder)

    def build(self) -> Iterator[Result]:
        """The same hours, built with browse plots and a TTN product."""
        drop, archive = self._drop, self.folder / "rebuilt"

        def anew() -> Run:
            shutil.rmtree(archive, ignore_errors=True)
            return pdsgen("build", drop, "--out", archive)

        hashing, building = self._in_turn(partial(md5sum, sorted(drop.glob("*_L1A_*.CSV"))), anew)
        if not (any(archive.rglob("*_TTN_*.CSV")) and any(archive.rglob("*_SPECTRA_*.PNG"))):
            raise SystemExit("The build made no TTN product or no browse plot.")
        yield _ratio("build, with browse and TTN", building, hashing, "× md5sum", 5)
        shutil.rmtree(archive)

    def products(self) -> Iterator[Result]:
        """2,000 and 20,000 small PDS4 products."""
        count = max(2, round(2000 * self.scale))
        data.small_products(self.folder / "fewer", count)
        data.small_products(self.folder / "many", 10 * count)
        few, many = self._in_turn(
            *(partial(self._validate, self.folder / name) for name in ("fewer", "many"))
        )
        _require_products(many, 10 * count)
        rate = count / few.seconds
        yield Result(f"{count:,} small PDS4 products", rate, "a second", "at least", 200, _told(few))
        yield _ratio(f"{10 * count:,} small products", many, few, f"× the time of {count:,}", 11)
        growth = many.megabytes / few.megabytes
        yield Result(f"memory for {10 * count:,}", growth, f"× that for {count:,}", "at most", 2)

    def table(self) -> Iterator[Result]:
        """One table of 5 GB against one of 50 MB."""
        small, large = self.folder / "small.csv", self.folder / "large.csv"
        small_size = min(50e6, 2.5e9 * self.scale)
        lesser = self._median(self._validate, data.one_table(small, small_size))
        label = data.one_table(large, 5e9 * self.scale)
        hashing, greater = self._in_turn(partial(md5sum, [large]), partial(self._validate, label))
        what = f"one table of {large.stat().st_size / 1e6:,.0f} MB"
        yield _ratio(f"validate {what}", greater, hashing, "× md5sum", 2.5)
        large.unlink()
        unit = f"× that for {small.stat().st_size / 1e6:,.0f} MB"
        detail = (
            f"{greater.megabytes:,.0f} MB against {lesser.megabytes:,.0f} MB; 10 % is allowed for sampling"
        )
        yield Result(f"memory for {what}", greater.megabytes / lesser.megabytes, unit, "at most", 1.1, detail)

    def startup(self) -> Iterator[Result]:
        """`pdsgen --help`, and one small product."""
        yield Result("pdsgen --help", self._median(pdsgen, "--help").seconds, "s", "under", 0.3)
        label = data.small_products(self.folder / "one", 1)
        yield Result(
            "validate one small product", self._median(self._validate, label).seconds, "s", "under", 1
        )

    def release(self) -> Iterator[Result]:
        """A day added to a year's archive, against that day alone. Building the year takes longest."""
        days = max(1, round(365 * self.scale))
        year, day = self.folder / "year", self.folder / "day"
        data.daily_drop(year, range(days))
        data.daily_drop(day, range(days, days + 1))
        blank = Path(__file__).with_name("blank")
        with patch.dict(os.environ, PYTHONPATH=str(blank)):
            pdsgen("build", year, "--out", self.folder / "grown", "--profile", blank)
        alone = pdsgen("build", day, "--out", self.folder / "alone")
        added = pdsgen("build", day, "--out", self.folder / "grown", "--profile", "inms")
        yield _ratio(f"add a day to {days} days of hourly files", added, alone, "× that day alone", 2)

    @cached_property
    def _drop(self) -> Path:
        data.full_rate_drop(self.folder / "drop", 20 * self.scale)
        return self.folder / "drop"

    @cached_property
    def _archive(self) -> Path:
        pdsgen("build", self._drop, "--out", self.folder / "archive")
        return self.folder / "archive"

    def _validate(self, *arguments: str | Path) -> Run:
        done = pdsgen("validate", *arguments, "--format", "json")
        self.incomplete |= done.exit_code == _INCOMPLETE
        return done

    def _median(self, command: Callable[..., Run], *arguments: object) -> Run:
        return self._in_turn(partial(command, *arguments))[0]

    def _in_turn(self, *commands: Callable[[], Run]) -> list[Run]:
        """The median run of each command. They take turns, so that a machine's drift meets them all alike."""
        rounds = [[command() for command in commands] for _ in range(self.repeats)]
        return [_middle(runs) for runs in zip(*rounds, strict=True)]


def _middle(runs: Sequence[Run]) -> Run:
    """The run of median time, with the most memory that any took."""
    middle = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
    return replace(middle, megabytes=max(run.megabytes for run in runs))


def _require_products(done: Run, count: int) -> None:
    if json.loads(done.output)["summary"]["products"] < count:
        raise SystemExit("Not every product was validated.")


def _megabytes(files: list[Path]) -> str:
    return f"{sum(path.stat().st_size for path in files) / 1e6:,.0f} MB"


def _is_table(path: Path) -> bool:
    return path.suffix.upper() == ".CSV"


def _told(run: Run) -> str:
    return f"{run.seconds:.2f} s, {run.megabytes:,.0f} MB"


def _ratio(what: str, run: Run, base: Run, unit: str, target: float, relation: str = "at most") -> Result:
    return Result(
        what,
        run.seconds / base.seconds,
        unit,
        relation,
        target,
        f"{_told(run)}; against {base.seconds:.2f} s",
    )
