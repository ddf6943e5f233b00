"""`pdsgen titan ionosphere`: ion densities from neutral gases and sunlight."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pdsgen.cli.output import INPUT
from pdsgen.cli.titan_model_run import FiniteRange, ModelRun, model_options, modelling
from pdsgen.cli.titan_options import OUTPUT, plot_option
from pdsgen.cli.titan_output import say

if TYPE_CHECKING:
    from pandas import DataFrame

    from pdsgen.instruments.ionosphere.tables import NeutralInput
    from pdsgen.science.ionosphere.ions import Ionosphere
    from pdsgen.science.titan.model import Array

_MOST_LEVELS = 5000
_MAIN_IONS = 8
_MAIN_MASSES = (14, 15, 17, 28, 29, 39, 41, 52)


@click.command()
@click.argument("neutrals", type=INPUT)
@click.option(
    "--sza", type=FiniteRange(0, 180), required=True, metavar="DEGREES", help="The solar zenith angle."
)
@click.option("--out", type=OUTPUT, required=True, help="The CSV file of ion densities to write.")
@plot_option
@click.option("--measured", type=INPUT, help="A TTN table whose ions the plot shows.  [default: NEUTRALS]")
@click.option("--f107", type=float, metavar="SFU", help="The mean of daily and 81-day F10.7.  [default: 75]")
@click.option("--distance", type=float, metavar="AU", help="From the Sun.  [default: 9.25]")
@click.option("--electron-temperature", type=float, metavar="K", help="[default: the table's, or 500]")
@click.option("--temperature", type=float, metavar="K", help="Of the gas.  [default: the table's, or 150]")
@click.option(
    "--gas", "gases", multiple=True, metavar="NAME=FRACTION",
    help="A minor gas's mole fraction at 1,100 km; 0 removes it. Repeatable.",
)  # fmt: skip
@click.option("--no-default-gases", is_flag=True, help="Add no minor gas but those of --gas.")
@click.option("--network", type=INPUT, help="MC-ChemDB's ionsDB.csv or a UMIST rate file, for all reactions.")
@click.option(
    "--cross-sections",
    type=INPUT,
    multiple=True,
    help="A SwRI table named for its gas, as N2.dat. Repeatable.",
)
@click.option(
    "--resolution", type=FiniteRange(0.05, 50), metavar="ANGSTROM",
    help="Cut the solar bands this fine, to resolve the structure of --cross-sections.  [default: 50]",
)  # fmt: skip
@click.option(
    "--altitude", type=(FiniteRange(0, 1e4), FiniteRange(0, 1e4)), metavar="LOW HIGH", help="In km."
)
@click.option(
    "--step", type=FiniteRange(0.1, 1e3), metavar="KM", help="[default: the table's altitudes, or 10]"
)
@click.option("--budget", type=OUTPUT, help="Write each ion's main sources and losses here.")
@click.option("--totals", type=OUTPUT, help="Write the total density and production at each altitude here.")
@click.option("--reactions", type=OUTPUT, help="Write the reactions used, with their citations, here.")
@model_options
def ionosphere(neutrals: Path, sza: float, out: Path, plot: Path | None, **options: Any) -> None:
    """Model the ion densities that sunlight makes, in the form that `compare` reads.

    NEUTRALS is a TTN table, or a table of altitude and a column for each gas. The model is photochemical
    equilibrium, after Mandt et al. (2012) section 4. On the day side it gives 2 to 3 times the ions measured.
    """
    from pdsgen.instruments.ionosphere.cross_sections import apply_cross_sections
    from pdsgen.instruments.ionosphere.networks import read_network
    from pdsgen.instruments.ionosphere.results import reaction_table
    from pdsgen.science.ionosphere import published_spectrum
    from pdsgen.science.ionosphere.ions import model_ions
    from pdsgen.science.ionosphere.spectrum import built_in_spectrum

    network, tables = options["network"], options["cross_sections"]
    if options["resolution"] and not tables:
        raise click.UsageError(
            "--resolution needs --cross-sections: the built-in ones have no finer structure."
        )
    if options["measured"] and not plot:
        raise click.UsageError("--measured needs --plot. For a table of ratios, use `pdsgen titan compare`.")
    with modelling(neutrals, options) as run:
        given = run.read_neutrals(neutrals)
        fractions = _fractions(options["gases"], given, defaults=not options["no_default_gases"])
        atmosphere = replace(given.atmosphere, fractions=fractions)
        if "CH4" not in atmosphere.gases and "CH4" not in fractions:
            run.warn("There is no CH4, which most of the chemistry needs. Add a column, or --gas CH4=0.03.")
        spectrum, findings = apply_cross_sections(
            built_in_spectrum().divided(options["resolution"] or 50), tables
        )
        run.findings += findings
        measured = _measurements(options["measured"], given, sza, run) if plot else None
        altitude = _altitudes(given, options["altitude"], options["step"], run)
        reactions = read_network(network) if network else None
        model = model_ions(atmosphere, altitude, sza, run.constants, reactions, spectrum)
        run.note(model.notes)

        minor = ", ".join(f"{gas} {fraction:g}" for gas, fraction in fractions.items() if fraction) or "none"
        conditions = f"zenith angle {sza:g}°, F10.7 = {run.constants.f107:g}, {run.constants.distance:g} AU"
        say(f"Conditions: {conditions.replace('°', ' degrees')}. Minor gases added: {minor}.")
        origin = network.name if network else "the built-in network (second-hand values)"
        say(f"{len(model.network.ions)} ions in {len(model.network.reactions)} reactions, from {origin}.")
        _summarise(model, sza)
        run.write(model.ions, out)
        if options["budget"]:
            run.write(model.budget(), options["budget"])
        run.write(model.totals, options["totals"])
        run.write(reaction_table(model, run.constants), options["reactions"])
        sources = {
            "spectrum": published_spectrum.SPECTRUM_SOURCE,
            "built_in_cross_sections": published_spectrum.CROSS_SECTION_SOURCE,
            "built_in_methane_fragments": published_spectrum.FRAGMENT_SOURCE,
        }
        for name in ("temperature", "electron_temperature"):
            if getattr(atmosphere, name):
                sources[f"{name}_profile"] = "the input table's, in place of the constant"
        run.write_parameters(run.constants, fractions, sources)
        if plot and measured:
            from pdsgen.plots.ionosphere import plot_ionosphere

            title = f"Titan's ionosphere in photochemical equilibrium: {conditions}"
            plot_ionosphere(
                model, measured[0], plot, title=title, source=measured[1], synthetic=run.synthetic
            )


def _fractions(settings: tuple[str, ...], given: NeutralInput, *, defaults: bool) -> dict[str, float]:
    """Return the minor gases: those of --gas, and the default ones that the table lacks."""
    from pdsgen.science.ionosphere.constants import MINOR_GASES
    from pdsgen.science.ionosphere.species import gas_named

    fractions = {gas: x for gas, x in MINOR_GASES.items() if defaults and gas not in given.atmosphere.gases}
    for setting in settings:
        name, _, text = setting.partition("=")
        gas = gas_named(name)
        try:
            fraction = float(text)
        except ValueError:
            fraction = math.nan
        if gas in (None, "N2") or not 0 <= fraction <= 0.2:
            wanted = "the formula of a gas other than N2 and a mole fraction from 0 to 0.2, as in HCN=2e-4"
            raise click.BadParameter(f"{setting!r} must be {wanted}.", param_hint="--gas")
        fractions[str(gas)] = fraction
    return fractions


def _altitudes(
    given: NeutralInput, span: tuple[float, float] | None, step: float | None, run: ModelRun
) -> Array:
    """Return a plain table's own altitudes, or else multiples of the step."""
    import numpy as np

    own = given.atmosphere.gases["N2"].altitude
    if given.ttn is None and not (span or step):
        return own
    step = step or 10
    low, high = own[0], own[-1]
    if given.ttn is not None:  # A bin's mean lies inside it, and `compare` needs the model at every record.
        half = run.constants.bin_height / 2
        low, high = math.floor((low - half) / step) * step, math.ceil((high + half) / step) * step
    if span and (span[0] < low - step or span[1] > high + step):
        run.warn(f"N2 is given from {low:,.0f} to {high:,.0f} km. Beyond that the neutrals are extrapolated.")
    low, high = span or (low, high)
    levels = np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * float(step)
    if not 0 < len(levels) <= _MOST_LEVELS:
        raise click.UsageError(
            f"Steps of {step:g} km from {low:g} to {high:g} km give {len(levels):,} altitudes. "
            f"Choose --altitude and --step to give from 1 to {_MOST_LEVELS:,}."
        )
    return np.asarray(levels, dtype=float)


def _measurements(path: Path | None, given: NeutralInput, sza: float, run: ModelRun) -> tuple[DataFrame, str]:
    """Return the ions to plot and their legend: a TTN table's, or on the day side the published means."""
    from pdsgen.instruments.inms.records import read_ttn
    from pdsgen.instruments.ionosphere.tables import one_leg
    from pdsgen.science.ionosphere import measurements

    table = one_leg(read_ttn(path), run.leg) if path else given.ttn
    ions = None if table is None else measurements.good_ions(table)
    if ions is not None and len(ions):
        angles = ions["sza_t"].dropna()
        where = f", zenith angles {angles.min():.0f}° to {angles.max():.0f}°" if len(angles) else ""
        return measurements.flyby_means(ions), f"ions of the TTN table{where}"
    if path:
        raise click.BadParameter(f"{path} has no good ion records.", param_hint="--measured")
    means = measurements.dayside_means()
    return means if sza <= measurements.SZA_LIMIT else means[:0], "INMS day-side means (Mandt et al. 2012)"


def _summarise(model: Ionosphere, sza: float) -> None:
    """Show the main ions at the peak with their main source and loss, and the model over the measurements."""
    from pdsgen.instruments.inms.results import as_text
    from pdsgen.science.ionosphere.measurements import SZA_LIMIT, dayside_ratios

    peak = model.totals.sort_values("density").iloc[-1]
    if peak["density"] == 0:
        return
    say(
        f"The most ions are at {peak['altitude']:,g} km: {peak['density']:,.0f} cm**-3 "
        f"({peak['density_low']:,.0f} to {peak['density_high']:,.0f} by the rates' errors)."
    )
    ions = model.ions[model.ions["altitude"] == peak["altitude"]].nlargest(_MAIN_IONS, "density")
    budget = model.budget(0, peak["altitude"]).drop_duplicates(["species", "kind"]).set_index("species")
    table = ions[["species", "mass"]].assign(density=[float(f"{value:.3g}") for value in ions["density"]])
    for kind, rows in budget.groupby("kind", sort=False):
        words = rows["process"] + rows["share"].map(" ({:.0%})".format)
        table[f"main {kind}"] = table["species"].map(words)
    click.echo(as_text(table))
    if sza <= SZA_LIMIT:
        for altitude, ratios in dayside_ratios(model).items():
            masses = ", ".join(f"{mass}: {ratios[mass]:.2f}" for mass in _MAIN_MASSES)
            say(
                f"Over the measured day-side mean at {altitude:,} km: "
                f"total {ratios['total']:.2f}; mass {masses}."
            )
