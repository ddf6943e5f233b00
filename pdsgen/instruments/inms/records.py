"""Read L1A, CAL, TTN, TTM and TTI files into the frames that the Titan methods take."""

import os
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path
from typing import cast

import pandas as pd

from pdsgen.findings import Finding
from pdsgen.instruments.inms.discovery import newest_versions
from pdsgen.instruments.user_tables import tell
from pdsgen.profiles.fields import fields_of
from pdsgen.profiles.load import load_profile
from pdsgen.science.titan import Gas, gases_of
from pdsgen.tables.model import Field
from pdsgen.tables.tolerant.loose import read_loose

__all__ = ["read_cal", "read_isotopes", "read_l1a", "read_minors", "read_ttn"]

StrPath = str | os.PathLike[str]

_REQUIRED = ("sclk", "target", "source", "coadd_cnt", "mass", "c1counts", "c2counts", "alt_t")
_OPTIONAL = (
    "time_ca", "data_reliability", "csp_fil_3_status", "css_fil_4_status", "mass_table", "qp_lens3",
    "lst_t", "sza_t", "velocity_comp", "p_energy",
    *(f"sc_{vector}{axis}" for vector in ("pos_t_", "vel_t_", "vel_t_sc") for axis in "xyz"),
)  # fmt: skip
_CAL_REQUIRED = ("source", "formula", "unit", "filament", "electron_energy", "major_peak", "sensitivity")
_TTN_REQUIRED = (
    "sclk", "time_ca", "alt_t", "lst_t", "sza_t", "source", "mass", "species", "density", "density_error",
    "density_systematic", "flag",
)  # fmt: skip


def listed(paths: StrPath | Iterable[StrPath]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]


@cache
def product_fields(kind: str) -> tuple[Field, ...]:
    return fields_of(load_profile("inms"), kind)


def read_columns(path: Path, names: Collection[str]) -> pd.DataFrame:
    """Read a few columns of an L1A file of any version, for a quick look."""
    return read_loose(path, product_fields("L1A"), required=names, columns=names)


def read_l1a(paths: StrPath | Iterable[StrPath], *, findings: list[Finding] | None = None) -> pd.DataFrame:
    """Read the columns that the methods use, in time order, from L1A files of any version. Raises DataError.

    `file` is the place in `paths` of each record's file. Of files that are named as versions of one hour,
    only the newest is read. A record that several other files hold is taken from the last of them.
    """
    files = listed(paths)
    current = set(newest_versions(files, findings))
    fields, wanted = product_fields("L1A"), (*_REQUIRED, *_OPTIONAL)
    frames = [
        read_loose(path, fields, required=_REQUIRED, columns=wanted).assign(file=number)
        for number, path in enumerate(files)
        if path in current
    ]
    records = pd.concat([frame for frame in frames if len(frame)] or frames, ignore_index=True)
    timeless = records["sclk"].isna()
    for number, count in records["file"][timeless].value_counts().items():
        message = f"{count:,} records have no time, and are not used."
        tell(Finding.of("titan.left-out", files[cast(int, number)], message), findings)
    records = records[~timeless]
    if len(files) > 1:
        records = records[records["file"] == records.groupby("sclk")["file"].transform("max")]
    return records.sort_values("sclk", kind="stable", ignore_index=True)


def read_cal(path: StrPath) -> list[Gas]:
    """Read the valid closed-source rows of a calibration summary. Raises DataError."""
    return gases_of(read_loose(Path(path), product_fields("CAL"), required=_CAL_REQUIRED))


def read_ttn(path: StrPath) -> pd.DataFrame:
    """Read a TTN table, as `densities` makes it. Raises DataError."""
    return read_loose(Path(path), product_fields("TTN"), required=_TTN_REQUIRED)


def read_minors(path: StrPath) -> pd.DataFrame:
    """Read a TTM table, the `densities` of `minor_profiles`. Raises DataError."""
    required = ("alt_t", "species", "density", "density_error", "upper_limit", "flag")
    return read_loose(Path(path), product_fields("TTM"), required=required)


def read_isotopes(path: StrPath) -> pd.DataFrame:
    """Read a TTI table, the `isotopes` of `minor_profiles`. Raises DataError."""
    required = ("alt_t", "isotopes", "ratio", "ratio_error", "flag")
    return read_loose(Path(path), product_fields("TTI"), required=required)
