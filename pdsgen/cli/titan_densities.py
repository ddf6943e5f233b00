"""The Titan commands that give densities, temperatures and composition."""

from pathlib import Path
from typing import Any

import click

from pdsgen.cli import titan_minors, titan_survey
from pdsgen.cli.titan_options import (
    OUTPUT,
    inputs_argument,
    neutral_options,
    output_options,
    plot_option,
    science_options,
    selection_options,
    setting_options,
)
from pdsgen.cli.titan_output import say, say_written, show, studying


@click.command()
@inputs_argument
@click.option("--out", type=OUTPUT, required=True, help="The CSV file to write.")
@plot_option
@click.option("--parameters", type=OUTPUT, help="Write every constant, option and source to this CSV file.")
@science_options
@setting_options
def densities(
    inputs: tuple[Path, ...], out: Path, plot: Path | None, parameters: Path | None, **options: Any
) -> None:
    """The TTN table: neutral and ion densities, and temperature."""
    import pandas as pd

    from pdsgen.instruments.inms.products import parameters_of, provenance, write_product
    from pdsgen.instruments.inms.study import NO_MEASUREMENT
    from pdsgen.science.titan import InsufficientDataError

    with studying(inputs, options) as study:
        profiles = [profile for profile in study.profiles() if len(profile.table)]
        if not profiles:
            raise InsufficientDataError(NO_MEASUREMENT)
        table = pd.concat([profile.table for profile in profiles])
        write_product("TTN", table, out, synthetic=study.synthetic)
        used = parameters_of(profiles, study.constants) | provenance(study.sources(study.passes))
        stated = {"flyby", "flight_factor", "potential", "wind", "cal_file", *study.options}
        stated.update(*(profile.account.used for profile in profiles))
        for name in filter(stated.__contains__, used):
            say(f"{name.replace('_', ' ')}: {used[name]}")
        say_written(table, out)
        if parameters:
            show(study, pd.DataFrame({"name": list(used), "value": list(used.values())}), parameters)
        if plot:
            from pdsgen.plots.titan_profiles import plot_profiles

            plot_profiles(profiles, plot, synthetic=study.synthetic)


@click.command()
@inputs_argument
@output_options
@neutral_options
@setting_options
def temperature(inputs: tuple[Path, ...], out: Path | None, plot: Path | None, **options: Any) -> None:
    """The isothermal fit to N2 on each leg. The plot adds the profile."""
    from pdsgen.science.titan.profiles import isothermal_fits

    with studying(inputs, options) as study:
        profiles = study.profiles()
        show(study, isothermal_fits(profiles), out)
        if plot:
            from pdsgen.plots.titan_profiles import plot_temperatures

            plot_temperatures(profiles, plot, study.constants, synthetic=study.synthetic)


@click.command()
@inputs_argument
@output_options
@click.option(
    "--residuals", type=OUTPUT, help="Write the fit and the inbound to outbound ratio of each mass here."
)
@click.option(
    "--species", multiple=True, metavar="A,B,...", help="Formulae to fit.  [default: all in the CAL file]"
)
@selection_options
@neutral_options
@setting_options
def composition(
    inputs: tuple[Path, ...],
    out: Path | None,
    plot: Path | None,
    residuals: Path | None,
    species: tuple[str, ...],
    **options: Any,
) -> None:
    """Densities and mixing ratios of minor species.

    They come from the CAL file's cracking patterns; by default, over the lowest 100 km of the pass.
    """
    from pdsgen.science import titan as science

    selection = titan_survey.selection_from(options)
    with studying(inputs, options) as study:
        chosen = [records for records in study.passes if selection.of(records).any()] or study.passes[:1]
        if len(chosen) > 1:
            raise click.UsageError(
                f"The files hold {len(chosen)} passes. Choose one with --start and --stop."
            )
        setup = study.setup_for(chosen[0])
        if setup.gases is None:
            raise click.UsageError(
                "The cracking patterns come from a calibration summary: give one with --cal."
            )
        formulae = titan_minors.formulae_in(species)
        in_force, ratio = study.constants_for(chosen[0])
        result = science.composition(chosen[0], setup.gases, selection, formulae, in_force)
        study.note(result.notes)
        show(study, result.species, out, {"background_error": "cm**-3"})
        if residuals:
            show(study, result.masses, residuals, dict.fromkeys(("counts", "error"), "counts/IP"))
        sticking = ", ".join(f"{mass:g}" for mass in result.masses["mass"][result.masses["sticks"]])
        click.echo(
            f"Fitted {result.selection} (mean {result.altitude:.0f} km): reduced chi-square "
            f"{result.reduced_chi_square:.2f}.\n"
            f"Flight factor: {in_force.flight_factor:g}. Counter ratio: {ratio}.\n"
            f"Masses that stick to the walls: {sticking or 'none found'}."
        )
        if plot:
            from pdsgen.plots.titan_spectra import plot_composition

            plot_composition(result, plot, synthetic=study.synthetic)
