"""Browse and derived products: decide which are due, and run their makers."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from pdsgen.archive.makers import Job, Made, Source, load_maker
from pdsgen.checks.files import md5_of
from pdsgen.checks.task import Task
from pdsgen.errors import DataError, PdsgenError
from pdsgen.findings import Finding, has_errors
from pdsgen.model.product import Product, SourceProduct, versions_of
from pdsgen.model.state import Plan, PreparedProduct
from pdsgen.pipeline.prepare import Labelling, prepare_product
from pdsgen.pipeline.run import Pipeline
from pdsgen.profiles.products import with_targets, with_times
from pdsgen.profiles.release import Release
from pdsgen.profiles.stored import is_file_option
from pdsgen.sources.drop.contents import DropFile
from pdsgen.sources.drop.inputs import TypedInput, typed_input
from pdsgen.spelling import ascii_text
from pdsgen.store.damage import check_intact
from pdsgen.tables.times import instant_of


@dataclass(frozen=True)
class DueJob:
    maker: str
    job: Job
    sources: tuple[Product, ...]
    earlier: tuple[Product, ...]
    """Every released version of what this job makes."""
    options: str
    released: dict[Path, str]
    """The MD5 of each source that the archive already holds."""


class JobPlanner:
    """Decides which derived products to make: those whose sources differ from the last build's."""

    def __init__(
        self, release: Release, plan: Plan, options: Mapping[str, str], options_of: Callable[[Product], str]
    ) -> None:
        self._kinds, self._plan = release.profile.products, plan
        self._options, self._options_of = options, options_of
        self.used_options: set[str] = set()
        self.findings: list[Finding] = []
        self.baseless: list[Product] = []
        """Released products that no job calls for any longer."""
        held = [p for p in plan.state.products if p.kind and not self._kinds[p.kind].maker]
        self._released = {product.file_name for product in held}
        added = (each.product for each in plan.added if not self._kinds[each.product.kind].maker)
        self._products = {product.file_name: product for product in (*held, *added)}
        self._sources: dict[str, Source] = {}
        self._after = self._current(list(self._products.values()))
        self._before = self._current(held)

    def due(self, *, compare_with_last: bool) -> Iterator[DueJob]:
        """With `compare_with_last`, say so if new products get other options than the last one made."""
        offered_again = {product.file_name for product in self._plan.unchanged}
        for name in sorted({kind.maker for kind in self._kinds.values() if kind.maker}):
            maker = load_maker(name)
            own = [p for p in self._plan.state.products if p.kind and self._kinds[p.kind].maker == name]
            made: dict[datetime | None, list[Product]] = {}
            for product in own:
                made.setdefault(product.period, []).append(product)
            done = {job.period: _names(job) for job in maker.plan(self._before, self._options)}
            for job in maker.plan(self._after, self._options):
                self.used_options |= job.options.keys()
                names, earlier = _names(job), made.pop(job.period, [])
                same = done.get(job.period) == names
                if same and (not earlier or offered_again.isdisjoint(names)):
                    continue
                options = _summary(job.options)
                if (
                    not self._options_changed(earlier or (own[-1:] if compare_with_last else []), options)
                    and same
                ):
                    continue
                sources = tuple(self._products[each] for each in names)
                held = (source.files[0] for source in sources if source.file_name in self._released)
                yield DueJob(name, job, sources, tuple(earlier), options, {f.path: f.md5 for f in held})
            for period in made.keys() & done.keys():
                self.baseless += [versions[-1] for versions in versions_of(made[period]).values()]

    def _options_changed(self, earlier: Sequence[Product], options: str) -> bool:
        latest = max(earlier, key=lambda product: product.version, default=None)
        if latest is None or latest.status == "WITHDRAWN":
            return False
        recorded = self._options_of(latest)
        if recorded == options:
            return False
        message = f"It was made with the options {recorded or 'none'}; this build has {options or 'none'}."
        self.findings.append(Finding.of("archive.options-changed", latest.files[0].path, message))
        return True

    def _current(self, products: list[Product]) -> list[Source]:
        newest = [versions[-1] for versions in versions_of(products).values()]
        newest.sort(key=lambda product: (product.period or datetime.min, product.file_name))
        return [self._source(product) for product in newest]

    def _source(self, product: Product) -> Source:
        if product.file_name not in self._sources:
            path, start, stop = product.files[0].path, product.observation.start, product.observation.stop
            self._sources[product.file_name] = Source(
                product.kind,
                path,
                path.with_suffix(".LBL"),
                product.period,
                start.as_datetime() if start else None,
                stop.as_datetime() if stop else None,
                product.target_names,
                product.synthetic,
            )
        return self._sources[product.file_name]


def derive(pipeline: Pipeline, release: Release, planner: JobPlanner, *, compare_with_last: bool) -> None:
    """Run the jobs that are due. Plan their products, and withdraw those that have lost their basis."""
    plan, due = pipeline.plan, list(planner.due(compare_with_last=compare_with_last))
    findings, baseless = list(planner.findings), list(planner.baseless)
    # A maker with few jobs goes first: it loads its own libraries, and would finish alone if it came last.
    # For the same reason, small jobs come last.
    jobs = Counter(each.maker for each in due)
    sizes = [sum(s.path.stat().st_size for s in each.job.sources if s.path.exists()) for each in due]
    order = sorted(range(len(due)), key=lambda number: (jobs[due[number].maker], -sizes[number]))
    tasks = (
        Task(
            _make,
            (pipeline.labelling, release, due[number], pipeline.scratch / f"made-{number}"),
            sizes[number],
        )
        for number in order
    )
    results = dict(zip(order, pipeline.workers.map(tasks), strict=True))
    made: list[PreparedProduct] = []
    for number, each in enumerate(due):
        products, found = results[number]
        made += products
        findings += found
        renewed = {one.product.lid for one in products}
        baseless += [v[-1] for lid, v in versions_of(each.earlier).items() if lid not in renewed]
    # New labels for a version that is no longer current would serve nobody.
    outgoing = {product.lid for product in (*baseless, *(one.product for one in made))}
    plan.added = [one for one in plan.added if not (one.relabelled and one.product.lid in outgoing)] + made
    if not has_errors(findings):
        plan.withdrawn += [product for product in baseless if product.status != "WITHDRAWN"]
    message = "Its sources have changed, and no new version can be made from them."
    findings += (Finding.of("archive.stale-product", one.files[0].path, message) for one in plan.withdrawn)
    pipeline.log.add(findings)


def _names(job: Job) -> list[str]:
    return [source.path.name for source in job.sources]


def _summary(options: Mapping[str, str]) -> str:
    """Return the options as a label records them. A file counts by its content, wherever it lies."""
    shown = {name: f"MD5:{md5_of(Path(v))}" if is_file_option(v) else v for name, v in options.items()}
    return ascii_text("; ".join(f"{name}={value}" for name, value in sorted(shown.items())))


def _make(
    labelling: Labelling, release: Release, due: DueJob, folder: Path
) -> tuple[list[PreparedProduct], list[Finding]]:
    (folder / "work").mkdir(parents=True, exist_ok=True)
    products, findings, maker = [], [], load_maker(due.maker)
    try:
        for path, md5 in due.released.items():
            check_intact(path, md5)
        for made in maker.make(due.job, folder / "work"):
            if isinstance(made, Finding):
                findings.append(made)
            elif made.kind in release.profile.products or made.kind not in getattr(
                maker, "optional_kinds", ()
            ):
                earlier = sorted((p for p in due.earlier if p.kind == made.kind), key=lambda p: p.version)
                one = _as_input(release, due, made, earlier[-1].version + 1 if earlier else 1)
                result = prepare_product(labelling, one, earlier, due.sources, folder / made.kind)
                products += [result.new] if result.new else []
                # Warnings are found again, under the file's own name, when the stage is verified.
                findings += [finding for finding in result.findings if finding.severity == "error"]
    except DataError as error:
        findings += error.findings
    return products, findings


def _as_input(release: Release, due: DueJob, made: Made, version: int) -> TypedInput:
    profile = release.profile
    kind = profile.products.get(made.kind)
    if kind is None or kind.maker != due.maker:
        raise PdsgenError(
            f'Add products.{made.kind}, with maker = "{due.maker}", to the profile: it makes those.'
        )
    file_name = kind.file_name.format(due.job.period, version)
    name = kind.file_name.match(file_name)
    if name is None:
        raise PdsgenError(
            f"{file_name} is past the last version that its name can hold. Build a new archive."
        )
    used = {source.path.name for source in made.sources or due.job.sources}
    sources = [source for source in due.sources if source.file_name in used]
    file = DropFile(made.path, made.kind, file_name, name, synthetic=any(p.synthetic for p in sources))
    one = typed_input(release, file, None, profile.find(kind.structure) if kind.structure else None)
    product = replace(
        one.product,
        observation=replace(one.product.observation, parameters=made.parameters),
        sources=tuple(SourceProduct(p.lidvid, p.observation.levels[0]) for p in sources),
        options=due.options,
    )
    if not kind.target:
        product = with_targets(product, profile, (name for p in sources for name in p.target_names))
    if made.start and made.stop:
        product = with_times(product, instant_of(made.start), instant_of(made.stop))
    return replace(one, product=product, shares_structure=bool(kind.structure_name))
