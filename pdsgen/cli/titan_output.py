"""Start a Titan command from its arguments, and show what it found."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pdsgen.cli.titan_options import OUTPUT, given

if TYPE_CHECKING:
    from pandas import DataFrame

    from pdsgen.instruments.inms.study import Study


@contextmanager
def studying(
    inputs: tuple[Path, ...], options: dict[str, Any], kind: str | None = None, side: Sequence[Path] = ()
) -> Iterator["Study"]:
    """Yield the inputs and science options as a Study, and show its findings at the end.

    With `kind`, the inputs are files of that kind, and not L1A files or folders. `side` names the command's
    further inputs: if one is synthetic, so is the result.
    """
    from pdsgen.errors import DataError
    from pdsgen.findings import Finding
    from pdsgen.instruments.inms.discovery import products_in
    from pdsgen.instruments.inms.study import Study
    from pdsgen.science.titan import InsufficientDataError

    findings: list[Finding] = []
    products = {kind: list(inputs)} if kind else products_in(inputs, findings=findings)
    study = Study({**products, "side": side}, given(options), findings)
    _protect_inputs(study)
    try:
        yield study
        if study.synthetic:
            click.echo("The input is SYNTHETIC: these results are not measurements.", err=True)
    except InsufficientDataError as error:
        raise DataError([Finding.of("titan.no-measurement", study.place, str(error))]) from None
    finally:
        for finding in study.findings:
            click.echo(str(finding), err=True)


def _protect_inputs(study: "Study") -> None:
    context = click.get_current_context()
    inputs = [path for paths in study.products.values() for path in paths]
    outputs = []
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        if value and isinstance(parameter.type, type(OUTPUT)):
            outputs.append((parameter, value))
        elif value:
            values = value if isinstance(value, tuple) else [value]
            inputs += [Path(one) for one in values if isinstance(one, str | Path)]
    prepare_outputs(outputs, inputs)


def prepare_outputs(outputs: Iterable[tuple[click.Parameter, Path]], inputs: Iterable[Path]) -> None:
    """Make each output's folder, refusing an output that would replace an input or another output."""
    taken = {path.resolve() for path in inputs}
    for parameter, path in outputs:
        if path.resolve() in taken:
            raise click.BadParameter(
                f"{path} is an input, or another output. Choose a new name.", param=parameter
            )
        taken.add(path.resolve())
        path.parent.mkdir(parents=True, exist_ok=True)


def say(line: str) -> None:
    """Print a line that may hold a file's name or text, with control characters escaped."""
    from pdsgen.findings.finding import printable

    click.echo(printable(line))


def say_written(product: "DataFrame", out: Path) -> None:
    say(f"Wrote {len(product):,} records, {(product['flag'] != 0).sum():,} of them flagged, to {out}.")


def show(
    study: "Study", table: "DataFrame", out: Path | None, units: Mapping[str, str] | None = None
) -> None:
    """Write the table to `out`, or else to standard output."""
    from pdsgen.instruments.inms.results import as_text, write_result

    if out is None:
        click.echo(as_text(table))
    else:
        write_result(table, out, units, synthetic=study.synthetic)
        say(f"Wrote {len(table):,} rows to {out}.")
