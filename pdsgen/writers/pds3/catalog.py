"""Catalog files: the drop's, else those already released, else true and minimal ones (SIS §3.4)."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.pds3.parser import parse_label
from pdsgen.pds3.write import WIDTH, fixed_records
from pdsgen.profiles.release import Release
from pdsgen.tables.tolerant.source import read_text
from pdsgen.validation.review.minimal import BLANK_SEAL, is_minimal, sealed
from pdsgen.writers.pds3.products import VolumeProduct
from pdsgen.writers.pds3.rendering import render_label
from pdsgen.writers.pds3.state import Volume, VolumeState


def as_label(path: Path) -> bytes:
    """Return a catalog file or label of the drop in 80-byte records. Only padding and line ends change."""
    lines = [line.expandtabs().rstrip() for line in read_text(path).splitlines()]
    faults = [number for number, line in enumerate(lines, 1) if len(line) > WIDTH or not line.isascii()]
    if faults:
        line = lines[faults[0] - 1]
        cause = f"has {len(line)} characters" if line.isascii() else "is not ASCII"
        message = f"The line {cause}; a record holds {WIDTH} of ASCII."
        raise DataError([Finding.of("drop.catalog", path, message, line=faults[0], count=len(faults))])
    content = fixed_records("\n".join(lines))
    if errors := [finding for finding in parse_label(content, path).findings if finding.severity == "error"]:
        raise DataError(errors)
    return content


def supplied_before(state: VolumeState) -> dict[str, bytes]:
    """Return the catalog files that came with earlier drops."""
    places = {
        name.removeprefix("CATALOG/"): state.archive / volume.id / name
        for volume in state.volumes.values()
        for name in volume.checksums
        if name.startswith("CATALOG/") and name.endswith(".CAT")
    }
    return {name: content for name, path in places.items() if not is_minimal(content := path.read_bytes())}


def catalog_files(
    release: Release, volume: Volume, products: Sequence[VolumeProduct], supplied: Mapping[str, bytes]
) -> Iterator[tuple[str, bytes]]:
    """Yield each catalog file's name and bytes. `products` are those of the volume's whole data set."""
    profile = release.profile
    catalog, data_set = profile.catalog, profile.data_sets[volume.data_set]
    templates = {
        catalog.mission: "mission",
        catalog.host: "host",
        catalog.instrument: "instrument",
        catalog.personnel: "personnel",
        **dict.fromkeys(catalog.references, "references"),
        data_set.catalog: "data_set",
    }
    dated = [product for product in products if product.stop]
    values = {
        "data_set": data_set,
        "start": min((product.start for product in dated if product.start), default="UNK"),
        "stop": max((product.stop for product in dated if product.stop), default="UNK"),
        "targets": sorted({target for product in products for target in product.targets}),
        "synthetic": any(product.synthetic for product in products),
        "note": f"First written as a minimal file, pdsgen-{BLANK_SEAL}.",
    }
    others = {each.catalog for each in profile.data_sets.values()} - {data_set.catalog}
    yield from ((name, content) for name, content in supplied.items() if name not in others)
    # The profile's citations stand in the first reference file, so they go when that is supplied.
    cited = catalog.citations if catalog.references and catalog.references[0] not in supplied else {}
    for name, template in templates.items():
        if name not in supplied:
            citations = cited if template != "references" or name == catalog.references[0] else {}
            yield (
                name,
                sealed(render_label(release, f"catalog/{template}.cat", citations=citations, **values)),
            )
