"""The `pdsgen titan` commands for a first look. Those that read L1A files take any hour, at Titan or not."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pdsgen.cli.titan_options import (
    OUTPUT,
    counter_option,
    inputs_argument,
    output_options,
    selection_options,
    setting_options,
)
from pdsgen.cli.titan_output import show, studying

if TYPE_CHECKING:
    from pdsgen.science.titan import Selection


def selection_from(options: dict[str, Any], source: str = "csn") -> "Selection":
    """Take the selection's options out of a command's."""
    from pdsgen.science.titan import Selection

    return Selection(
        source, *(options.pop(name) for name in ("mass_tables", "altitude", "time_ca", "start", "stop"))
    )


@click.command()
@inputs_argument
@output_options
def summary(inputs: tuple[Path, ...], out: Path | None, plot: Path | None) -> None:
    """What L1A files hold: targets, mass tables and passes."""
    from pdsgen.science import titan as science
    from pdsgen.science.titan.geometry import closest_approach

    with studying(inputs, {}) as study:
        records = study.records()
        show(study, science.summary(records), out)
        found = science.passes(records)
        click.echo(f"{len(records):,} records." + ("" if found else " No Titan pass."))
        for one in found:
            moment = closest_approach(one)
            click.echo(
                f"Titan pass {science.flyby_name(moment)}: closest approach at {moment:%Y-%jT%H:%M:%S}; "
                f"the lowest record is at {one['alt_t'].min():,.0f} km."
            )
        if plot:
            from pdsgen.plots.titan_survey import plot_summary

            plot_summary(records, plot, synthetic=study.synthetic)


@click.command()
@inputs_argument
@output_options
@click.option(
    "--source",
    type=click.Choice(["csn", "osi", "osnb", "osnt"], case_sensitive=False),
    default="csn",
    show_default=True,
)
@selection_options
@counter_option
@setting_options
def spectrum(
    inputs: tuple[Path, ...], out: Path | None, plot: Path | None, source: str, **options: Any
) -> None:
    """A corrected mean mass spectrum, with errors and background."""
    from pdsgen.science.titan import mean_spectrum

    selection = selection_from(options, source)
    with studying(inputs, options) as study:
        records = study.records()
        in_force, ratio = study.constants_for(records)
        table = mean_spectrum(records, selection, in_force)
        show(study, table, out, dict.fromkeys(("counts", "error", "background_error"), "counts/IP"))
        click.echo(f"Averaged {table['records'].sum():,} records ({selection}). Counter ratio: {ratio}.")
        if plot:
            from pdsgen.plots.titan_spectra import plot_spectrum

            times = records["sclk"][selection.of(records)]
            span = f"{times.min():%Y-%jT%H:%M:%S} to {times.max():%Y-%jT%H:%M:%S}"
            plot_spectrum(table, f"{span}\n{selection}", plot, synthetic=study.synthetic)


@click.command()
@inputs_argument
@output_options
@click.option(
    "--step",
    type=click.FloatRange(0, 86_400),
    default=0,
    metavar="SECONDS",
    help="One row in each such interval.",
)
@click.option("--closest", is_flag=True, help="One row for each Titan pass, at its closest approach.")
def geometry(
    inputs: tuple[Path, ...], out: Path | None, plot: Path | None, step: float, closest: bool
) -> None:
    """Altitude, latitude, longitude, ram angle and speed."""
    from pdsgen.science import titan as science
    from pdsgen.science.titan.flybys import closest_geometry
    from pdsgen.science.titan.model import seconds

    if closest and step:
        raise click.UsageError("Give --closest or --step, not both.")
    with studying(inputs, {}) as study:
        if closest:
            show(study, closest_geometry(study.passes), out)
            if not plot:
                return
        records = study.records()
        table = science.geometry(records)
        table.insert(1, "target", records["target"].fillna(""))
        if not closest:
            show(study, table.groupby(seconds(table) // step).head(1) if step else table, out)
        if plot:
            from pdsgen.plots.titan_survey import plot_geometry

            plot_geometry(table, plot, synthetic=study.synthetic)


@click.command()
@click.argument("names", nargs=-1, metavar="[NAME|DATE]...")
@output_options
def flybys(names: tuple[str, ...], out: Path | None, plot: Path | None) -> None:
    """Cassini's low Titan flybys. Choose some as T32, 2007 or 2007-164.

    The fourteen of Mandt et al. (2012) also have the geometry and lens settings of that paper's Table 1.
    """
    from pdsgen.science import titan as science
    from pdsgen.science.titan.flybys import published_geometry

    table = science.flybys()
    dates = table["closest_approach"].dt.strftime("%Y-%j")
    matches = [
        table["flyby"].eq(name.upper().replace("T-", "T")) | dates.str.startswith(name) for name in names
    ]
    for name, match in zip(names, matches, strict=True):
        if not match.any():
            raise click.UsageError(f"No flyby at 1,500 km or lower is listed as {name!r}.")
    chosen = table[sum(matches, start=0 * table["altitude"]) > 0] if names else table
    with studying((), {}) as study:
        show(study, chosen.merge(published_geometry(), how="left", on="flyby"), out)
    if plot:
        from pdsgen.plots.titan_survey import plot_flybys

        plot_flybys(table, chosen, plot)


@click.command()
@click.option("--out", type=OUTPUT, help="Write a CSV file, which --constants accepts.")
@setting_options
def constants(out: Path | None, **options: Any) -> None:
    """Every constant, with its unit and source."""
    from pdsgen.instruments.inms.results import constants_table

    with studying((), options) as study:
        table = constants_table(study.constants)
        show(study, table if out else table.iloc[1:], out)
