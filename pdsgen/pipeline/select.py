"""Decide which input files are new to the archive, which it already holds, and which it must refuse."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from pdsgen.checks.digests import LEAST_BYTES
from pdsgen.checks.task import Task
from pdsgen.findings import Finding, has_errors
from pdsgen.model.product import Product, versions_of
from pdsgen.model.state import Plan
from pdsgen.pipeline.prepare import Labelling, Preparation, prepare_product
from pdsgen.sources.protocol import InputFile
from pdsgen.workers import Workers


@dataclass
class InputFindings:
    findings: list[tuple[InputFile, list[Finding]]] = field(default_factory=list)
    """On the files that were taken."""
    refusals: list[tuple[InputFile, list[Finding]]] = field(default_factory=list)


def select_new_products(
    files: Sequence[InputFile], plan: Plan, labelling: Labelling, scratch: Path, workers: Workers
) -> InputFindings:
    """Prepare every file, so that all faults are found at once, and add the new products to the plan."""
    selection, released = InputFindings(), plan.state.versions
    drafts = versions_of(one.product for one in files if one.versioned and not one.released)
    by_version = {(product.lid, product.version): product for product in plan.state.products}

    def task(number: int, one: InputFile) -> Task[Preparation]:
        draft = one.product
        lower = {p.version: p for p in drafts.get(draft.lid, ()) if (p.lid, p.version) not in by_version}
        sources = (by_version.get(source.version_key) for source in draft.sources)
        related = [*(p for p in lower.values() if p.version < draft.version), *filter(None, sources)]
        arguments = labelling, one, released.get(draft.lid, ()), related, scratch / str(number)
        size = one.size()
        hashes = (str(one.path),) if size >= LEAST_BYTES else ()
        # Copying a file and rendering its labels take as long as checking it, and use one core.
        return Task(prepare_product, arguments, size, hashes, threaded=False)

    first: dict[tuple[str, int], tuple[InputFile, Product]] = {}
    for one, result in zip(files, workers.map(task(*each) for each in enumerate(files)), strict=True):
        if result.new is None and one.released:
            selection.findings.append((one, list(_not_relabelled(one, result))))
        elif result.new is None and result.unchanged is None:
            selection.refusals.append((one, result.findings))
        elif result.new is None:
            selection.findings.append((one, result.findings))
            plan.unchanged += filter(None, [result.unchanged])
        else:
            product = result.new.product
            rival, taken = first.setdefault((product.lid, product.version), (one, product))
            if rival is one:
                plan.added.append(result.new)
                found = [] if one.released else result.findings
                selection.findings.append((one, [*found, *_outdated(one, product, released)]))
            elif _digests(taken) != _digests(product):
                message = (
                    f"{_shown(rival.path, one.path)} would be the same product, with other bytes. Keep one."
                )
                selection.refusals.append((one, [Finding.of("drop.conflict", one.path, message)]))
    return selection


def _digests(product: Product) -> list[tuple[str, str]]:
    return [(file.name, file.md5) for file in product.files]


def _shown(path: Path, beside: Path) -> str:
    common = next((folder for folder in path.parents if beside.is_relative_to(folder)), path.parent)
    return path.relative_to(common).as_posix()


def _outdated(one: InputFile, product: Product, released: dict[str, list[Product]]) -> Iterable[Finding]:
    newest = released.get(product.lid, [product])[-1]
    if newest.version > product.version:
        yield Finding.of("drop.superseded", one.path, f"{newest.file_name} stays the current version.")


def _not_relabelled(one: InputFile, result: Preparation) -> Iterator[Finding]:
    """A released file that the new settings do not fit keeps its labels, which are still true."""
    if result.unchanged is None and has_errors(result.findings):
        cause = next(finding for finding in result.findings if finding.severity == "error")
        message = (
            f"The changed settings do not fit this released file, so it keeps its labels. {cause.message}"
        )
        yield Finding.of("archive.not-relabelled", one.path, message, field=cause.field)
