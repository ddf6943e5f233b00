"""The `pdsgen titan` commands on the total ion density."""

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
    setting_options,
)
from pdsgen.cli.titan_output import show, studying

_electrons_option = click.option(
    "--electrons", type=INPUT, multiple=True, help="Electron densities to compare with. Repeatable."
)


@click.command("ion-totals")
@inputs_argument
@output_options
@_electrons_option
@click.option("--ibs", type=INPUT, multiple=True, help="CAPS-IBS energy spectra to compare with. Repeatable.")
@click.option(
    "--speed",
    type=click.FloatRange(0, 1e6, min_open=True),
    metavar="KM_S",
    help="The spacecraft's speed for the CAPS-IBS spectra, in place of their own.",
)
@ion_options
@counter_option
@setting_options
def ion_totals(
    inputs: tuple[Path, ...],
    out: Path | None,
    plot: Path | None,
    electrons: tuple[Path, ...],
    ibs: tuple[Path, ...],
    speed: float | None,
    **options: Any,
) -> None:
    """Total ion density against electrons and CAPS-IBS.

    Each total is given with and without the transmission correction. TTN tables serve as input too.
    """
    import pandas as pd

    from pdsgen.instruments.inms.side_files import read_electrons, read_ibs
    from pdsgen.science.titan import ibs_densities, ibs_totals
    from pdsgen.science.titan.ion_totals import compare_totals, total_ratios

    if speed and not ibs:
        raise click.UsageError("--speed needs --ibs.")
    with studying(inputs, options, side=[*electrons, *ibs]) as study:
        table, c = study.table(neutrals=False), study.constants
        spectra = [
            read_ibs(path, findings=study.findings).assign(**({"speed": speed} if speed else {}))
            for path in ibs
        ]
        sums = [ibs_totals(ibs_densities(study.with_conditions(bins), c), c) for bins in spectra]
        totals = compare_totals(
            table,
            read_electrons(electrons, findings=study.findings) if electrons else None,
            pd.concat(sums) if sums else None,
            c,
        )
        show(study, totals, out)
        if electrons or ibs:
            ratios, heights = total_ratios(totals, c), f"{c.agreement_floor:g} to {c.agreement_ceiling:g} km"
            if ratios.empty:
                click.echo(f"No spectrum from {heights} has another instrument's density beside it.")
            else:
                click.echo(f"\nINMS over the other instruments, from {heights}:")
                show(study, ratios, None)
        if plot:
            from pdsgen.plots.titan_totals import plot_totals

            plot_totals(totals, plot, c, synthetic=study.synthetic)


@click.command("ion-peaks")
@inputs_argument
@output_options
@_electrons_option
@click.option("--profiles", type=OUTPUT, help="Write the mean total density by sector and altitude here.")
@ion_options
@counter_option
@setting_options
def ion_peaks(
    inputs: tuple[Path, ...],
    out: Path | None,
    plot: Path | None,
    electrons: tuple[Path, ...],
    profiles: Path | None,
    **options: Any,
) -> None:
    """The peak ion density of each leg against solar zenith angle.

    TTN tables serve as input too.
    """
    from pdsgen.instruments.inms.side_files import read_electrons
    from pdsgen.science.titan.ion_totals import peak_densities, sector_profiles

    with studying(inputs, options, side=electrons) as study:
        table, c = study.table(neutrals=False), study.constants
        peaks = peak_densities(
            table, read_electrons(electrons, findings=study.findings) if electrons else None, c
        )
        means = sector_profiles(table, c)
        show(study, peaks, out)
        if profiles:
            show(study, means, profiles)
        if plot:
            from pdsgen.plots.titan_totals import plot_peaks

            plot_peaks(peaks, means, plot, c, synthetic=study.synthetic)
