"""ERRATA.TXT, which only grows: supersessions, replaced documents and the reasons for waivers (SIS §3.1)."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from pdsgen.checks.files import md5_of
from pdsgen.errors import DataError
from pdsgen.findings import Finding, Waived
from pdsgen.model.product import versions_of
from pdsgen.model.state import Plan
from pdsgen.pds3.write import WIDTH
from pdsgen.profiles.consistency import unspellable
from pdsgen.profiles.release import Release
from pdsgen.sources.drop.contents import archived_name
from pdsgen.store.stage import Stage
from pdsgen.tables.tolerant.source import read_text
from pdsgen.writers.pds3.rendering import as_records, fill, render_text
from pdsgen.writers.pds3.state import VolumeState

_SUPERSESSION = re.compile(
    r"\d{4}-\d\d-\d\d\n  (\S+\s+supersedes\s+\S+,\s+which\s+is\s+kept|Do not use\s+\S+:\s+its)"
)


def changes_of(plan: Plan, homes: Mapping[str, str]) -> Iterator[str]:
    """Yield the entries on superseded, relabelled and withdrawn products. `homes` gives the volumes."""
    new = {
        one.product.file_name: one.product for one in plan.added if one.product.kind and not one.relabelled
    }
    products = [product for product in plan.products() if product.kind]
    names = {(product.lid, product.version): product.name for product in products}
    for versions in versions_of(products).values():
        newest = versions[-1]
        for older, higher in pairwise(versions):
            if older.file_name in new or higher.file_name in new:
                sources = (
                    [names[one.version_key] for one in newest.sources] if newest.file_name in new else ()
                )
                origin = f" It was derived anew, from {', '.join(sources)}." if sources else ""
                kept = f"{older.file_name}, which is kept on {homes[older.file_name]}"
                yield f"{newest.file_name} supersedes {kept}.{origin}"
    if relabelled := [one.product for one in plan.added if one.product.kind and one.relabelled]:
        listed = ", ".join(f"{product.file_name} (revision {product.revision})" for product in relabelled)
        yield f"New labels, with no change to the data: {listed}."
    for product in plan.withdrawn:
        yield f"Do not use {product.file_name}: its sources have changed, and give no such product."


def fault_of(finding: Finding) -> tuple[str, str]:
    """Return a finding's rule and file, the same in a drop and in an archive."""
    return finding.rule, archived_name(Path(finding.path))


def liens(waived: Iterable[Waived]) -> Iterator[str]:
    """Yield one entry for each reason and rule, naming the fields and files that it covers."""
    covered: dict[tuple[str, str], tuple[set[str], set[str]]] = {}
    for item in waived:
        fields, files = covered.setdefault((item.finding.rule, item.reason), (set(), set()))
        fields.update(filter(None, [item.finding.field]))
        files.add(fault_of(item.finding)[1])
    for (rule, reason), (fields, files) in sorted(covered.items()):
        where = f" in {', '.join(sorted(fields))}" if fields else ""
        yield f"Known fault, waived: {rule}{where} of {', '.join(sorted(files))}. Reason: {reason}"


def paragraphs_of(path: Path) -> list[str]:
    """Return the text of a drop's own ERRATA.TXT, without its attached label, in lines that fit a record.

    What another build said of its versions is left out: this one numbers derived products by itself.
    """
    whole = read_text(path)
    for number, line in enumerate(whole.split("\n"), 1):
        if letters := unspellable(line):
            message = f"{letters!r} cannot be spelled in ASCII."
            raise DataError([Finding.of("drop.catalog", path, message, line=number)])
    body = re.sub(r"\A\s*PDS_VERSION_ID.*?^\s*END *$", "", whole, flags=re.S | re.M)
    lines = (line.expandtabs().rstrip() for line in body.splitlines())
    fitting = (
        line if len(line) <= WIDTH and line.isascii() and line.isprintable() else fill(line) for line in lines
    )
    paragraphs = (text.strip("\n") for text in "\n".join(fitting).split("\n\n"))
    return [text for text in paragraphs if text and not _SUPERSESSION.match(text)]


def write_errata(
    release: Release, stage: Stage, state: VolumeState, supplied: Sequence[str], entries: Sequence[str]
) -> None:
    """Every volume gets the supplied paragraphs and the entries that it lacks. A new one copies an old."""
    released = [volume.id for volume in state.volumes.values() if "ERRATA.TXT" in volume.checksums]
    today = release.time.date().isoformat()
    additions = [("", text) for text in supplied] + [
        (f"{today}\n", fill(entry, "  ", "  ")) for entry in entries
    ]
    for volume in state.volumes:
        source = volume if volume in released else next(iter(released), None)
        path = stage.archive / (source or volume) / "ERRATA.TXT"
        content = path.read_bytes() if source else render_text(release, "errata.txt")
        content = re.sub(rb"(PUBLICATION_DATE *= )\S+", rb"\g<1>" + today.encode(), content, count=1)
        said = b"".join(content.split())
        for heading, text in additions:
            if (essence := "".join(text.split()).encode()) not in said:
                content += as_records(f"\n{heading}{text}\n")
                said += essence
        # A team may write in its errata itself. The checksum table then follows.
        edited = volume in released and md5_of(path) != state.volumes[volume].checksums["ERRATA.TXT"]
        stage.write(f"{volume}/ERRATA.TXT", content, anyway=edited)
