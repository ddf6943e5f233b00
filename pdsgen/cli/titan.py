"""`pdsgen titan`: the group of the Titan commands."""

import click

from pdsgen.cli.groups import LazyGroup

_COMMANDS = {
    "titan_densities": "composition densities temperature",
    "titan_diffusion": "diffusion eddy",
    "titan_ionosphere": "ionosphere",
    "titan_ions": "calibrate compare ibs ion-means",
    "titan_minors": "isotopes minors",
    "titan_survey": "constants flybys geometry spectrum summary",
    "titan_totals": "ion-peaks ion-totals",
}
_HOMES = dict(sorted((name, module) for module, names in _COMMANDS.items() for name in names.split()))


@click.group(cls=LazyGroup, homes=_HOMES)
def titan() -> None:
    """Analyse Titan's upper atmosphere from Cassini INMS counts.

    L1A stands for L1A files, or for a drop or archive, whose CAL, POT and WND files are then used too.
    """
