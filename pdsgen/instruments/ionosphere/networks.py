"""Read a reaction network from a user's copy of MC-ChemDB or UMIST."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.instruments.ionosphere import mc_chemdb, umist
from pdsgen.science.ionosphere.reactions import Reaction
from pdsgen.tables.tolerant.source import read_text

_FASTEST = 1e-3  # cm³/s, far above any collision rate
_TRIAL_TEMPERATURES = (50, 300, 20_000)


def read_network(path: Path) -> list[Reaction]:
    """Read the reactions of positive ions, telling the format from the content. Raises DataError."""
    text = re.sub(r"(?m)\A(?:[ \t]*#.*\n)+", lambda comment: "\n" * comment[0].count("\n"), read_text(path))
    first = text.lstrip().partition("\n")[0]
    parse: Callable[[list[str]], Reaction | None]
    if "REACTANTS" in first:
        rows = _rows(path, text, max(",;\t", key=first.count))
        line, names = next(rows)
        if missing := [name for name in mc_chemdb.COLUMNS if names.count(name) != 1]:
            raise _refusal(path, f"An MC-ChemDB table needs one column named {missing[0]}.", line)

        def parse(cells: list[str]) -> Reaction:
            if len(cells) != len(names):
                raise ValueError(f"the row has {len(cells)} fields, and the header {len(names)}")
            return mc_chemdb.parse_reaction(dict(zip(names, cells, strict=True)))

    elif re.match(r"\d+:[A-Z]+:", first):
        # Each line is a row of its own, since free text at its end may leave a quotation open.
        lines = enumerate(text.split("\n"), 1)
        rows = ((number, cells) for number, own in lines for _, cells in _rows(path, own.strip(), ":"))
        parse = umist.parse_reaction
    else:
        raise _refusal(path, "This is neither MC-ChemDB's ionsDB.csv nor a colon-separated UMIST rate file.")

    reactions = []
    seen: dict[str, int] = {}
    for line, cells in rows:
        try:
            reaction = parse(cells)
            if reaction is None:
                continue
            _check(reaction)
        except (ValueError, OverflowError) as error:
            raise _refusal(path, f"In this reaction, {error}. Correct the row or remove it.", line) from None
        # MC-ChemDB gives a pair's whole rate in one row. UMIST gives a row to each outcome.
        if parse is not umist.parse_reaction and seen.setdefault(str(reaction), line) != line:
            raise _refusal(path, f"{reaction} is also on line {seen[str(reaction)]}. Remove one.", line)
        reactions.append(reaction)
    if not reactions:
        raise _refusal(path, "The file has no reaction of a positive ion with a gas or an electron.")
    return reactions


def _rows(path: Path, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each filled row with the line on which it starts."""
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter), 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells) and not cells[0].startswith("#"):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise _refusal(path, f"The row cannot be split into fields: {error}.", line) from None


def _check(reaction: Reaction) -> None:
    for law in reaction.laws:
        if not (0 <= law.alpha < _FASTEST and abs(law.beta) < 50 and math.isfinite(law.gamma)):
            raise ValueError(f"alpha {law.alpha:g}, beta {law.beta:g} and gamma {law.gamma:g} are not a rate")
        if law.form != "kooij" and law.beta < 0:
            raise ValueError(f"beta is {law.beta:g}, and must not be negative for a polar gas")
    for temperature in _TRIAL_TEMPERATURES:
        if not all(map(math.isfinite, reaction.coefficient(temperature))):
            raise ValueError(f"the rate or its error has no finite value at {temperature} K")
    if reaction.is_recombination and reaction.coefficient(300)[0] <= 0:
        raise ValueError("the recombination rate is zero")


def _refusal(path: Path, message: str, line: int | None = None) -> DataError:
    return DataError([Finding.of("ionosphere.network", path, message, line=line)])
