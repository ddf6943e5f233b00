"""The `pdsgen titan` commands that set ion densities beside other flybys, instruments and models."""

from pathlib import Path
from typing import Any

import click

from pdsgen.cli.output import INPUT
from pdsgen.cli.titan_options import (
    OUTPUT,
    counter_option,
    inputs_argument,
    ion_options,
    output_options,
    science_options,
    setting_options,
)
from pdsgen.cli.titan_output import show, studying

_POSITIVE = click.FloatRange(0, 1e6, min_open=True)


@click.command("ion-means")
@inputs_argument
@output_options
@click.option(
    "--altitude", "altitudes", type=_POSITIVE, multiple=True, default=(1100, 1300), metavar="KM",
    help="The middle of a band. Repeatable.  [default: 1100 and 1300]",
)  # fmt: skip
@click.option(
    "--electrons", type=INPUT, multiple=True, help="Electron densities to compare with. Repeatable."
)
@click.option("--ratios", type=OUTPUT, help="Write each total ion density and electron density here.")
@ion_options
@counter_option
@setting_options
def ion_means(
    inputs: tuple[Path, ...],
    out: Path | None,
    plot: Path | None,
    altitudes: tuple[float, ...],
    electrons: tuple[Path, ...],
    ratios: Path | None,
    **options: Any,
) -> None:
    """Mean ion spectra of many flybys, by sector and altitude.

    TTN tables serve as input too.
    """
    from pdsgen.instruments.inms.side_files import read_electrons
    from pdsgen.science import titan as science

    if ratios and not electrons:
        raise click.UsageError("--ratios needs --electrons.")
    with studying(inputs, options, side=electrons) as study:
        table, c = study.table(neutrals=False), study.constants
        means = science.ion_means(table, altitudes, c)
        agreement = (
            science.against_electrons(table, read_electrons(electrons, findings=study.findings), c)
            if electrons
            else None
        )
        show(study, means, out)
        if agreement:
            if ratios:
                show(study, agreement.points, ratios)
            click.echo(
                f"Ions over electrons from {c.agreement_floor:g} to {c.agreement_ceiling:g} km: mean "
                f"{agreement.mean_ratio:.3f}, dispersion {agreement.dispersion:.1%}, in "
                f"{agreement.points['compared'].sum()} spectra."
            )
        if plot:
            from pdsgen.plots.titan_ions import plot_ion_means

            totals = science.total_ion_density(table, c)
            plot_ion_means(means, totals, agreement, plot, c, synthetic=study.synthetic)


@click.command()
@inputs_argument
@click.option("--electrons", type=INPUT, multiple=True, required=True, help="Electron densities. Repeatable.")
@output_options
@click.option("--scans", type=OUTPUT, help="Write the Gaussian fit of each energy scan here.")
@ion_options
@setting_options
def calibrate(
    inputs: tuple[Path, ...],
    electrons: tuple[Path, ...],
    out: Path | None,
    plot: Path | None,
    scans: Path | None,
    **options: Any,
) -> None:
    """A0, A1, B0 and B1 from energy scans and electron densities.

    The file that --out writes is for the --constants option of `densities` and the other commands.
    """
    from pdsgen.instruments.inms.results import constants_table
    from pdsgen.instruments.inms.side_files import read_electrons
    from pdsgen.science import titan as science

    with studying(inputs, options, side=electrons) as study:
        result = science.calibrate(
            study.passes, read_electrons(electrons, findings=study.findings), study.setup
        )
        study.note(result.notes)
        table = constants_table(study.constants.updated(result.values), result.errors)
        if out:
            show(study, table, out)
        show(study, table.iloc[1:, :4], None)
        if scans:
            show(study, result.scans, scans)
        click.echo(
            f"{len(result.scans)} energy scans admit {len(result.models):,} sets of constants, which were "
            f"tried against {len(result.points)} electron densities."
        )
        if plot:
            from pdsgen.plots.titan_ions import plot_calibration

            plot_calibration(result, plot, synthetic=study.synthetic)


@click.command()
@click.argument("spectra", type=INPUT)
@output_options
@click.option("--totals", type=OUTPUT, help="Write each spectrum's total density here.")
@click.option(
    "--speed", type=_POSITIVE, metavar="KM_S", help="The spacecraft's speed, in place of the file's."
)
@click.option("--temperature", type=_POSITIVE, metavar="K", help="The ions' temperature.  [default: 150]")
@click.option(
    "--as-printed", is_flag=True, help="Multiply by tau, as equation A4 is printed, instead of dividing."
)
@ion_options
@setting_options
def ibs(
    spectra: Path,
    out: Path | None,
    plot: Path | None,
    totals: Path | None,
    speed: float | None,
    temperature: float | None,
    as_printed: bool,
    **options: Any,
) -> None:
    """Ion densities from a table of CAPS-IBS energy spectra."""
    from pdsgen.instruments.inms.side_files import read_ibs
    from pdsgen.science.titan import ibs_densities, ibs_totals

    options["ibs_tau_power"] = 1 if as_printed else None
    with studying((spectra,), options, kind="IBS") as study:
        overrides = {"speed": speed, "temperature": temperature}
        bins = read_ibs(spectra, findings=study.findings).assign(
            **{name: value for name, value in overrides.items() if value}
        )
        table = ibs_densities(study.with_conditions(bins), study.constants)
        sums = ibs_totals(table, study.constants)
        if out:
            show(study, table, out)
        show(study, sums, totals)
        if plot:
            from pdsgen.plots.titan_spectra import plot_ibs

            plot_ibs(table, sums, plot, study.constants, synthetic=study.synthetic)


@click.command()
@inputs_argument
@click.option("--model", type=INPUT, required=True, help="A table of the model's densities against altitude.")
@output_options
@click.option(
    "--step", type=_POSITIVE, default=50, show_default=True, metavar="KM", help="The height of a bin."
)
@science_options
@setting_options
def compare(
    inputs: tuple[Path, ...], model: Path, out: Path | None, plot: Path | None, step: float, **options: Any
) -> None:
    """A photochemical model against the measured profiles.

    It gives ratios and chi-square by mass and altitude. TTN tables serve as input too.
    """
    from pdsgen.instruments.inms.side_files import read_model
    from pdsgen.science.titan.comparison import chi_square_by, compare_model

    with studying(inputs, options, side=[model]) as study:
        profiles = read_model(model, findings=study.findings)
        table, notes = compare_model(study.table(neutrals="csn" in set(profiles["source"])), profiles, step)
        study.note(notes)
        show(study, table, out, {"error": "cm**-3"})
        for keys in (("source", "mass", "species"), ("altitude",)):
            click.echo()
            show(study, chi_square_by(table, *keys), None)
        if plot:
            from pdsgen.plots.titan_ions import plot_comparison

            plot_comparison(table, plot, synthetic=study.synthetic)
