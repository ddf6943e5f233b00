"""`pdsgen titan diffusion` and `eddy`: the neutral side of the model."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pdsgen.cli.output import INPUT
from pdsgen.cli.titan_model_run import FiniteRange, model_options, modelling
from pdsgen.cli.titan_options import OUTPUT, plot_option
from pdsgen.cli.titan_output import say

if TYPE_CHECKING:
    from pdsgen.science.ionosphere.diffusion import DiffusionProfiles

_ARGON_ALTITUDE = 1050.0  # km, where Mandt et al. (2012) check the eddy coefficient against Ar

_temperature_option = click.option(
    "--temperature", type=float, metavar="K", help="[default: the table's, or else fitted to its N2]"
)


@click.command()
@click.argument("neutrals", type=INPUT, required=False)
@click.option("--out", type=OUTPUT, required=True, help="The CSV file to write, which `ionosphere` can read.")
@plot_option
@click.option("--eddy", type=float, metavar="CM2_S", help="The eddy coefficient.  [default: 3e7]")
@_temperature_option
@click.option("--step", type=FiniteRange(1, 100), default=10, show_default=True, metavar="KM")
@model_options
def diffusion(neutrals: Path | None, out: Path, plot: Path | None, step: float, **options: Any) -> None:
    """Model the steady diffusion of N2, CH4, H2, Ar and 14N15N, with eddy mixing and escape.

    With NEUTRALS (a TTN table, or altitude and a column for each gas) the model is fitted to its N2.
    Without, it is at 150 K, and starts from a reference atmosphere at 600 km.
    """
    import numpy as np

    from pdsgen.science.ionosphere.diffusion import diffuse
    from pdsgen.science.ionosphere.eddy import match_nitrogen, nitrogen_notes

    with modelling(neutrals or out, options) as run:
        c = run.constants
        atmosphere = run.read_neutrals(neutrals).atmosphere if neutrals else None
        model = match_nitrogen(atmosphere, c, run.chosen) if atmosphere else diffuse(c)
        run.note(nitrogen_notes(model, atmosphere) if atmosphere else ())
        _describe(model)
        run.write(model.table(np.arange(c.bottom, c.top + 1e-6, step, dtype=float)), out)
        run.write_parameters(model.constants)
        if plot:
            from pdsgen.plots.ionosphere import plot_diffusion

            plot_diffusion(model, atmosphere, plot, synthetic=run.synthetic)


@click.command()
@click.argument("neutrals", type=INPUT)
@click.option(
    "--ratios", type=INPUT, required=True,
    help="14N/15N: a table of altitude, ratio and ratio_error, such as `pdsgen titan isotopes` writes.",
)  # fmt: skip
@click.option("--out", type=OUTPUT, help="Write the measured and the fitted ratios to this CSV file.")
@plot_option
@_temperature_option
@model_options
def eddy(neutrals: Path, ratios: Path, out: Path | None, plot: Path | None, **options: Any) -> None:
    """Fit the eddy coefficient to a profile of 14N/15N.

    NEUTRALS is a TTN table, or altitude and a column for each gas. It gives N2 and the temperature.
    """
    from pdsgen.instruments.ionosphere.tables import read_nitrogen_ratios
    from pdsgen.science.ionosphere.eddy import fit_eddy

    with modelling(ratios, options) as run:
        if "eddy" in run.chosen:
            raise click.UsageError("This command fits eddy. To set it, use `pdsgen titan diffusion --eddy`.")
        atmosphere = run.read_neutrals(neutrals).atmosphere
        table, findings = read_nitrogen_ratios(ratios, run.leg)
        run.findings += findings
        fit = fit_eddy(atmosphere, table, run.constants, run.chosen)
        run.note(fit.notes)
        value, factor = fit.model.constants.eddy, math.exp(fit.errors["eddy"])
        basis = f"from {len(fit.points)} ratios with a reduced chi-square of {fit.reduced_chi_square:.2f}"
        if math.isfinite(factor):
            span = f"{value / factor:.3g} to {value * factor:.3g}, one standard deviation"
            say(f"Eddy coefficient: {value:.3g} cm2/s ({span}), {basis}.")
            say("It goes inversely as the neutral densities, so their calibration error adds to this one.")
        else:
            say(f"Eddy coefficient: none found {basis}. What follows is for {value:.3g} cm2/s.")
        _describe(fit.model)
        run.write(fit.points, out)
        run.write_parameters(fit.model.constants)
        if plot:
            from pdsgen.plots.ionosphere import plot_diffusion

            plot_diffusion(fit.model, atmosphere, plot, fit, synthetic=run.synthetic)


def _describe(model: DiffusionProfiles) -> None:
    import numpy as np

    c, (cold, warm) = model.constants, (model.temperature.min(), model.temperature.max())
    temperature = f"{cold:.1f}" if cold == warm else f"{cold:.1f} to {warm:.1f}"
    homopause = "outside the model" if math.isnan(model.homopause) else f"at {model.homopause:,.0f} km"
    say(
        f"Temperature {temperature} K; {c.bottom_density:.3g} cm**-3 at {c.bottom:,g} km; "
        f"homopause {homopause}."
    )
    if c.bottom <= _ARGON_ALTITUDE <= c.top:
        level = np.array([_ARGON_ALTITUDE])
        shares = ", ".join(f"{gas} {model.fraction(gas, level)[0]:.3g}" for gas in model.escape)
        say(f"Mole fractions at {_ARGON_ALTITUDE:,g} km: {shares}.")
    say(f"Escape, per cm2 of surface and second: H2 {model.escape['H2']:.3g}, CH4 {model.escape['CH4']:.3g}.")
