"""Read photon cross sections in the form of SwRI's photo rate coefficient database."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.science.ionosphere.species import atoms_of, gas_named, standard_name
from pdsgen.science.ionosphere.spectrum import CrossSections, CrossSectionTable, SolarSpectrum
from pdsgen.science.titan.model import Array
from pdsgen.tables.tolerant.source import read_text

_LARGEST = 1e-12  # cm², far above the strongest line
_ROUNDING = 1.05


def apply_cross_sections(
    spectrum: SolarSpectrum, paths: Iterable[Path]
) -> tuple[SolarSpectrum, list[Finding]]:
    """Put each file's cross sections into the spectrum. A file is named for its gas. Raises DataError."""
    findings: list[Finding] = []
    seen: dict[str, Path] = {}
    for path in paths:
        gas = gas_named(path.name.partition(".")[0])
        if gas is None:
            raise _refusal(path, "The file's name must be the formula of its gas, as in N2.dat.")
        if seen.setdefault(gas, path) != path:
            raise _refusal(path, f"{seen[gas]} also gives the cross sections of {gas}. Give one of them.")
        table = read_cross_sections(path, gas)
        covered = spectrum.covered_by(table)
        span = f"The table runs from {table.wavelength[0]:g} to {table.wavelength[-1]:g} Angstrom"
        if not covered.any():
            raise _refusal(path, f"{span}, and covers no bin of the solar spectrum, from 50 to 1050.")
        if not covered.all():
            rest = "keep the built-in values" if gas in spectrum.gases else "are taken as zero"
            text = f"{span}. The {(~covered).sum()} bins that it does not cover {rest}."
            findings.append(Finding.of("ionosphere.inferred", path, text))
        spectrum = spectrum.with_table(gas, table)
    return spectrum, findings


def read_cross_sections(path: Path, gas: str) -> CrossSectionTable:
    """Read `Lambda` in Å, then `Total` and each channel in cm². Raises DataError.

    A channel makes the ion that stands before its first plus sign: `CH3+H` is CH3⁺ and H, and `CH3/H` is
    neutral. Lines above the header row are a title.
    """
    lines = [(number, line.split()) for number, line in enumerate(read_text(path).split("\n"), 1)]
    lines = [(number, cells) for number, cells in lines if cells and not cells[0].startswith("#")]
    start = next((n for n, (_, cells) in enumerate(lines) if {"Lambda", "Total"} <= set(cells)), None)
    if start is None or len(lines) < start + 3:
        raise _refusal(path, "The file needs a header row with Lambda and Total, and two or more rows below.")
    (header, names), rows = lines[start], []
    for number, cells in lines[start + 1 :]:
        try:
            rows.append([float(cell) for cell, _ in zip(cells, names, strict=True)])
        except ValueError:
            raise _refusal(
                path, f"The row must hold {len(names)} numbers, as the header does.", number
            ) from None
    values = np.array(rows)
    wavelength, total = values[:, names.index("Lambda")], values[:, names.index("Total")]
    sections = np.delete(values, names.index("Lambda"), axis=1)

    ionisation: dict[str, Array] = {}
    for name, column in zip(names, values.T, strict=True):
        if "+" in name:
            ion = standard_name(name.partition("+")[0] + "+")
            atoms = atoms_of(ion)
            if atoms is None or atoms - (atoms_of(gas) or atoms):
                raise _refusal(path, f"The channel {name} makes {ion}, which is not a part of {gas}.", header)
            ionisation[ion] = ionisation.get(ion, 0) + column
    faults = {
        "Lambda must be above zero.": ~((wavelength > 0) & np.isfinite(wavelength)),
        f"A cross section must be from 0 to {_LARGEST:g} cm**2.": ~(
            (sections >= 0) & (sections <= _LARGEST)
        ).all(1),
        "The channels that make ions add up to more than Total.": sum(ionisation.values())
        > _ROUNDING * total,
    }
    for message, bad in faults.items():
        if bad.any():
            raise _refusal(path, message, lines[start + 1 + int(np.argmax(bad))][0])
    order = np.argsort(wavelength, kind="stable")
    ordered = {ion: column[order] for ion, column in ionisation.items()}
    return CrossSectionTable(wavelength[order], CrossSections(total[order], ordered))


def _refusal(path: Path, message: str, line: int | None = None) -> DataError:
    return DataError([Finding.of("ionosphere.cross-sections", path, message, line=line)])
