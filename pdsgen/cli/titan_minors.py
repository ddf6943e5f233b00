"""The `pdsgen titan` commands that give profiles of minor gases and isotope ratios."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pdsgen.cli.titan_options import inputs_argument, neutral_options, output_options, setting_options
from pdsgen.cli.titan_output import say, say_written, show, studying

if TYPE_CHECKING:
    from pandas import DataFrame

    from pdsgen.instruments.inms.study import Study
    from pdsgen.science.titan import MinorProfiles

_species_option = click.option(
    "--species", multiple=True, metavar="A,B,...", help="Minor gases to fit.  [default: all in the CAL file]"
)
_SHOWN = {
    "TTM": ["time_ca", "alt_t", "species", "density", "density_error", "density_systematic", "upper_limit"],
    "TTI": ["time_ca", "alt_t", "isotopes", "ratio", "ratio_error", "ratio_systematic", "lower_limit"],
}


def formulae_in(species: Sequence[str]) -> list[str]:
    return [name.strip() for group in species for name in group.split(",") if name.strip()]


@click.command()
@inputs_argument
@output_options
@_species_option
@neutral_options
@setting_options
def minors(
    inputs: tuple[Path, ...], out: Path | None, plot: Path | None, species: tuple[str, ...], **options: Any
) -> None:
    """The TTM table: altitude profiles of the minor gases.

    Where a gas is not detected, the table gives an upper limit.
    """
    with studying(inputs, options) as study:
        if not study.files("cal"):
            raise click.UsageError(
                "The cracking patterns come from a calibration summary: give one with --cal."
            )
        results = _fit(study, species)
        lacking = "The records hold no mass of a minor gas that the CAL file describes."
        table = _report(study, "TTM", [result.densities for result in results], out, lacking)
        sticking = ", ".join(table["species"][table["sticks"].eq(1).fillna(False)].unique())
        untested = "none found" if table["sticks"].notna().any() else "not tested, for want of both legs"
        say(f"Flight factor: {study.constants.flight_factor:g}.")
        say(f"Gases that stick to the walls: {sticking or untested}.")
        if plot:
            from pdsgen.plots.titan_minors import plot_minors

            plot_minors(results, plot, synthetic=study.synthetic)


@click.command()
@inputs_argument
@output_options
@_species_option
@neutral_options
@setting_options
def isotopes(
    inputs: tuple[Path, ...], out: Path | None, plot: Path | None, species: tuple[str, ...], **options: Any
) -> None:
    """The TTI table: altitude profiles of 14N/15N and 12C/13C.

    With a CAL file, the minor gases' share of masses 16, 17, 28 and 29 is taken out first.
    """
    with studying(inputs, options) as study:
        results = _fit(study, species)
        lacking = "An isotope ratio needs closed-source records at masses 28 and 29, or 16 and 17."
        _report(study, "TTI", [result.isotopes for result in results], out, lacking)
        if plot:
            from pdsgen.plots.titan_minors import plot_isotopes

            plot_isotopes(results, plot, synthetic=study.synthetic)


def _fit(study: "Study", species: Sequence[str]) -> list["MinorProfiles"]:
    """Fit every pass. Among several, one that cannot be fitted is left out with a note."""
    from pdsgen.science.titan import InsufficientDataError, Note, flyby_name, minor_profiles
    from pdsgen.science.titan.geometry import closest_approach

    results, failures = [], []
    for records in study.passes:
        try:
            results.append(
                minor_profiles(records, study.setup_for(records, ions=False), formulae_in(species))
            )
        except InsufficientDataError as error:
            failures.append((flyby_name(closest_approach(records)), error))
    if not results:
        raise failures[0][1]
    study.note(Note("titan.left-out", f"{flyby} gives no profiles. {error}") for flyby, error in failures)
    study.note(note for result in results for note in result.account.notes)
    return results


def _report(
    study: "Study", kind: str, tables: list["DataFrame"], out: Path | None, lacking: str
) -> "DataFrame":
    """Write the product's table, or show its main columns."""
    import pandas as pd

    from pdsgen.instruments.inms.products import write_product
    from pdsgen.science.titan import InsufficientDataError

    if not any(len(table) for table in tables):
        raise InsufficientDataError(lacking)
    table = pd.concat([table for table in tables if len(table)])
    if out:
        write_product(kind, table, out, synthetic=study.synthetic)
        say_written(table, out)
    else:
        show(study, table[[*_SHOWN[kind], "flag"]].reset_index(drop=True), None)
    return table
