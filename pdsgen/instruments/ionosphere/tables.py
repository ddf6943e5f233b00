"""Read a user's neutral profiles and isotope ratios."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.instruments.inms.columns import Quantity, SideFile
from pdsgen.instruments.inms.records import read_ttn
from pdsgen.instruments.user_tables import Range, factor_to
from pdsgen.science.ionosphere.atmosphere import AltitudeProfile, Atmosphere, measured_gases
from pdsgen.science.ionosphere.constants import DEFAULTS, ModelConstants
from pdsgen.science.ionosphere.diffusion import HEAVY_NITROGEN, diffuse
from pdsgen.science.ionosphere.species import gas_named
from pdsgen.science.titan.model import Array, Mask, numbers, words
from pdsgen.tables.tolerant.detect import read_names

DENSITY_UNIT = "cm**-3"

_NAMES = {
    "altitude": "altitude", "alt": "altitude", "alt_t": "altitude", "height": "altitude", "z": "altitude",
    "temperature": "temperature", "temp": "temperature", "t": "temperature", "tn": "temperature",
    "electron_temperature": "electron_temperature", "te": "electron_temperature",
    "ratio": "ratio", "nitrogen_ratio": "ratio", "ratio_error": "ratio_error",
    "ratio_systematic": "ratio_systematic", "isotopes": "isotopes", "flag": "flag", "time_ca": "time_ca",
}  # fmt: skip
_UNIT_ENDINGS = {"km": "km", "m": "m", "k": "K", "cm3": "cm**-3", "m3": "m**-3", "ppm": "ppm", "ppb": "ppb"}
_POSSIBLE = {"altitude": (0, 10_000), "temperature": (50, 400), "electron_temperature": (50, 20_000)}
_MOST_DENSE = 2e20  # cm⁻³: more than at the surface
_PER_MILLION = 1e6


class NeutralInput(NamedTuple):
    """What a file of neutral densities holds."""

    atmosphere: Atmosphere
    ttn: pd.DataFrame | None
    """The records, if the file is a TTN table."""
    findings: list[Finding]


class _NamedColumns:
    """A table's columns, under the names of the quantities that they hold."""

    def __init__(self, path: Path, quantities: Collection[str], *, gases: bool) -> None:
        self.path = path
        self.titles: dict[str, str] = {}
        self.units: dict[str, str] = {}
        self.findings: list[Finding] = []
        file = SideFile(path, self.findings)
        self._all = [column.title for column in file.free]
        for column in list(file.free):
            stem, ending = _split_ending(column.title)
            name = _NAMES.get(re.sub(r"[\s-]+", "_", stem.lower()), "")
            name = name if name in quantities else (gases and _gas(stem)) or ""
            if not name:
                continue
            if name in self.titles:
                raise self.refusal(f"{self.titles[name]} and {column.title} both give {name}. Remove one.")
            units = [unit for unit in (*column.units, ending) if unit]
            if other := [
                unit for unit in units[1:] if 1 not in (factor_to(unit, units[0]), factor_to(units[0], unit))
            ]:
                raise self.refusal(f"The header gives {column.title} two units: {units[0]} and {other[0]}.")
            self.titles[name], self.units[name] = column.title, units[0] if units else ""
            possible: Range = "any" if name == "time_ca" else "no fills"
            file.take(column, Quantity(name, "", None, "text" if name == "isotopes" else "real", possible))
        self.require("altitude")
        # The other columns of pdsgen's own tables need no warning.
        own = self._all if "isotopes" in self.titles else (HEAVY_NITROGEN.lower(), "nitrogen_ratio")
        file.free = [column for column in file.free if column.title not in own]
        self.frame = file.read()

    def refusal(self, message: str) -> DataError:
        return DataError([Finding.of("ionosphere.table", self.path, message)])

    def require(self, *names: str) -> None:
        if missing := [name for name in names if name not in self.titles]:
            raise self.refusal(f"No column is named {missing[0]}. The columns are: {', '.join(self._all)}.")

    def values(self, name: str, unit: str) -> Array:
        """Return a column in `unit`. Raises DataError if it states no unit, or one of another kind."""
        title, stated = self.titles[name], self.units[name]
        if not stated:
            raise self.refusal(
                f"{title} has no unit. Give it in a second header row, or as `{title} ({unit})`."
            )
        factor = factor_to(stated, unit)
        if factor is None:
            raise self.refusal(f"{title} is in {stated}, which cannot be converted to {unit}.")
        return numbers(self.frame, name) * factor

    def check(self, name: str, bad: Mask, wanted: str) -> None:
        """Refuse the first record that is marked bad."""
        if bad.any():
            row = int(np.argmax(bad))
            value = numbers(self.frame, name)[row]
            found = "empty" if np.isnan(value) else f"{value:g}"
            cure = "" if np.isnan(value) else " Leave a missing value empty."
            raise self.refusal(
                f"In record {row + 1}, {self.titles[name]} is {found}; it must be {wanted}.{cure}"
            )

    def within(self, name: str, unit: str) -> Array:
        """Return a column in `unit`, after checking that its values are possible at Titan."""
        values, (low, high) = self.values(name, unit), _POSSIBLE[name]
        self.check(name, (values < low) | (values > high), f"from {low:,} to {high:,} {unit}")
        return values


def _split_ending(title: str) -> tuple[str, str]:
    """Split a unit off the end of a name such as altitude_km or N2_cm-3."""
    match = re.fullmatch(r"(.+)[_ ]([a-z]+)-?(3?)", title, re.IGNORECASE)
    unit = _UNIT_ENDINGS.get((match[2] + match[3]).lower()) if match else None
    return (match[1], unit) if match and unit else (title, "")


def _gas(stem: str) -> str | None:
    """Return the gas that a name such as CH4, ch4, n_CH4 or n(CH4) stands for."""
    name = re.sub(r"^(?:n|density)[_ ]|[_ ]density$", "", re.sub(r"^n\((.*)\)$", r"\1", stem))
    if name.lower() in ("ar", "he", "ne") and name != "ne":  # ne is the electron density.
        return name.capitalize()
    return gas_named(name.upper() if name.islower() and re.search(r"\d|hcn", name) else name)


def is_ttn(path: Path) -> bool:
    """Return whether a table has the columns that mark a TTN product."""
    return {"source", "density"} <= {name.lower() for name in read_names(path)}


def read_neutrals(path: Path, constants: ModelConstants = DEFAULTS, leg: str = "both") -> NeutralInput:
    """Read a TTN table, or a table of altitude and a column for each gas. Raises DataError."""
    if not is_ttn(path):
        return _read_profiles(path)
    records, findings = one_leg(read_ttn(path), leg), []
    if (records["sclk"].max() - records["sclk"].min()) > pd.Timedelta(hours=6):
        findings.append(
            Finding.of("ionosphere.inferred", path, "The table holds several passes, averaged here.")
        )
    return NeutralInput(Atmosphere(measured_gases(records, constants)), records, findings)


def one_leg(records: pd.DataFrame, leg: str) -> pd.DataFrame:
    """Keep the `inbound` or `outbound` records, or `both`."""
    time = numbers(records, "time_ca")
    return records if leg == "both" else records[time <= 0 if leg == "inbound" else time >= 0]


def _read_profiles(path: Path) -> NeutralInput:
    table = _NamedColumns(path, _POSSIBLE, gases=True)
    table.require("N2")
    gases = [name for name in table.titles if name not in _POSSIBLE]
    findings = [*_infer_units(table, gases), *table.findings]
    altitude = table.within("altitude", "km")
    table.check("altitude", np.isnan(altitude), "a number")
    table.check("altitude", pd.Index(altitude).duplicated(), "in one record only")

    def profile(name: str, values: Array) -> AltitudeProfile:
        order = [row for row in np.argsort(altitude) if not np.isnan(values[row])]
        if len(order) < 2:
            raise table.refusal(f"{table.titles[name]} needs values at two or more altitudes.")
        return AltitudeProfile(altitude[order], values[order])

    filled = [name for name in table.titles if name == "N2" or table.frame[name].notna().any()]
    densities = _densities(table, [gas for gas in gases if gas in filled], altitude)
    temperatures = {
        name: profile(name, table.within(name, "K"))
        for name in ("temperature", "electron_temperature")
        if name in filled
    }
    profiles = {gas: profile(gas, values) for gas, values in densities.items()}
    return NeutralInput(Atmosphere(profiles, {}, **temperatures), None, findings)


def _densities(table: _NamedColumns, gases: list[str], altitude: Array) -> dict[str, Array]:
    """Return each gas in cm⁻³. A mole fraction is of all the table's gases together."""
    relative = [g for g in gases if g != "N2" and table.units[g] and factor_to(table.units[g], "ppm")]
    densities = {gas: table.values(gas, DENSITY_UNIT) for gas in gases if gas not in relative}
    for gas, values in densities.items():
        table.check(gas, (values < 0) | (values > _MOST_DENSE), f"from 0 to {_MOST_DENSE:g} cm**-3")
        _check_smooth(table, gas, altitude, values)
    table.check("N2", densities["N2"] == 0, "above zero")
    fractions = {gas: table.values(gas, "ppm") / _PER_MILLION for gas in relative}
    rest = np.ones(len(altitude))
    for gas, values in fractions.items():
        rest -= np.nan_to_num(values)
        table.check(gas, (values < 0) | (rest <= 0), "zero or more, and leave room for N2")
    total = (densities["N2"] + sum(np.nan_to_num(densities[gas]) for gas in densities if gas != "N2")) / rest
    return densities | {gas: values * total for gas, values in fractions.items()}


def _check_smooth(table: _NamedColumns, gas: str, altitude: Array, values: Array) -> None:
    """Refuse a fill value such as 9999, which stands far out from both of its neighbours."""
    order = np.array([row for row in np.argsort(altitude) if values[row] > 0], dtype=int)
    steps = np.diff(np.log10(values[order]))
    bad = np.zeros(len(values), dtype=bool)
    bad[order[1:-1]] = (steps[:-1] * steps[1:] < 0) & (np.minimum(abs(steps[:-1]), abs(steps[1:])) > 1.5)
    table.check(gas, bad, "within a factor of 30 of the value above or below it")
    if len(order) > 2:  # An end has one neighbour, and is held against the trend of the next two.
        slopes = steps / np.diff(altitude[order])
        for end, inner in ((0, 1), (-1, -2)):
            bad[order[end]] = abs(steps[end]) > 3 and abs(slopes[end]) > 4 * abs(slopes[inner])
        table.check(gas, bad, "in line with the values next to it")


def _infer_units(table: _NamedColumns, gases: list[str]) -> list[Finding]:
    """Give km and cm⁻³ to columns without a unit, but only where the values allow nothing else.

    N2 must then lie within a factor of 100 of Titan's, which neither metres nor m⁻³ would. Another gas must
    be too plentiful for a mixing ratio, and too scarce beside N2 for m⁻³.
    """
    bare = [name for name in ("altitude", *gases) if not table.units[name]]
    if not bare:
        return []
    trial: Mapping[str, str] = table.units | {name: DENSITY_UNIT for name in bare if name != "altitude"}
    altitude = numbers(table.frame, "altitude") * (factor_to(trial["altitude"] or "km", "km") or np.nan)
    nitrogen = numbers(table.frame, "N2") * (factor_to(trial["N2"], DENSITY_UNIT) or np.nan)
    usual = diffuse()
    known = (usual.altitude[0] <= altitude) & (altitude <= usual.altitude[-1]) & (nitrogen > 0)
    if not known.any() or abs(np.median(np.log10(nitrogen[known] / usual.at("N2", altitude[known])))) > 2:
        return []
    found = {}
    for name in bare:
        values = np.nan_to_num(numbers(table.frame, name)[known])
        if name == "altitude":
            found[name] = "km"
        elif name == "N2" or ("N2" in bare and _PER_MILLION < values.max() <= nitrogen[known].max()):
            found[name] = DENSITY_UNIT
    table.units |= found
    listed = ", ".join(f"{table.titles[name]} in {unit}" for name, unit in found.items())
    text = f"The header gives no unit for some columns. Only this reading fits Titan's atmosphere: {listed}."
    return [Finding.of("ionosphere.inferred", table.path, text)] if found else []


def read_nitrogen_ratios(path: Path, leg: str = "both") -> tuple[pd.DataFrame, list[Finding]]:
    """Read ¹⁴N/¹⁵N against altitude, as `fit_eddy` takes it. Raises DataError.

    Rows of other isotopes or of the other leg, flagged rows and rows without a ratio are left out.
    """
    errors = ("ratio_error", "ratio_systematic")
    table = _NamedColumns(path, ("altitude", "ratio", *errors, "isotopes", "flag", "time_ca"), gases=False)
    table.require("ratio", "ratio_error")
    for name in ("ratio", *errors):
        if table.units.get(name, "") not in ("", "1"):
            raise table.refusal(f"{table.titles[name]} is in {table.units[name]}; give it as a plain number.")
    frame = table.frame.assign(altitude=table.within("altitude", "km"))
    ratio = numbers(frame, "ratio")
    nitrogen = words(frame, "isotopes") == ("14n/15n" if "isotopes" in frame else "")
    if "time_ca" in frame:
        nitrogen &= frame.index.isin(one_leg(frame, leg).index)
    used = nitrogen & ~np.isnan(ratio) & (np.nan_to_num(numbers(frame, "flag")) == 0)
    table.check("altitude", used & np.isnan(numbers(frame, "altitude")), "a number")
    table.check("ratio", used & ((ratio < 20) | (ratio > 990)), "14N/15N in atoms, from 20 to 990")
    table.check("ratio_error", used & ~(numbers(frame, "ratio_error") > 0), "above zero")
    table.check("ratio_systematic", used & (numbers(frame, "ratio_systematic") < 0), "zero or more")
    findings = table.findings
    if dropped := int((nitrogen & ~used).sum()):
        findings.append(Finding.of("ionosphere.left-out", path, f"{dropped} ratios are flagged or empty."))
    return frame[used].drop(columns=["isotopes", "flag", "time_ca"], errors="ignore"), findings
