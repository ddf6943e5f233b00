"""Check targets, and gather what every audit finds into one report."""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, starmap
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

from pdsgen.checks.exclusion import Exclusion
from pdsgen.checks.options import Options, Scope, Skip
from pdsgen.checks.task import Audit, Outcome, Task
from pdsgen.errors import PdsgenError
from pdsgen.findings import Finding, Report, Severity, Span, Unchecked, Waived, has_errors, merge
from pdsgen.findings.rule_ids import Family
from pdsgen.findings.waivers import Waiver, apply_waivers, parse_waivers
from pdsgen.validation.copies import once_per_product, waived_in_other_copy
from pdsgen.validation.excluded import without_excluded
from pdsgen.validation.targets import absolute, audits_for, enclosing, is_part, root_of
from pdsgen.workers import Progress, Workers

if TYPE_CHECKING:
    from pdsgen.cache import Cache
    from pdsgen.profiles.model import Profile

__all__ = ["audits_for", "load_waivers", "once_per_product", "report_of", "run_audits", "validate"]

PathLike: TypeAlias = str | os.PathLike[str]

_SKIPPED = {
    "content": "data content",
    "checksum": "checksums",
    "schema": "XSD and Schematron",
    "products": "the products themselves",
    "context": "context references",
}


def validate(
    paths: PathLike | Iterable[PathLike],
    *,
    scope: Scope | None = None,
    skip: Skip | Iterable[Skip] = (),
    schemas: PathLike | Iterable[PathLike] = (),
    context: PathLike | None = None,
    strict_fields: bool = False,
    waivers: PathLike | None = None,
    fail_on: Literal["error", "warning"] = "error",
    profile: PathLike | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: PathLike | None = None,
    progress: Progress | None = None,
    schema_rewrites: Mapping[str, PathLike] | Iterable[tuple[str, PathLike]] = (),
    extra_context: PathLike | Iterable[PathLike] = (),
    checksum_manifest: PathLike | None = None,
    alternate_file_paths: PathLike | Iterable[PathLike] = (),
    label_extension: str | None = None,
    complete_descriptions: bool = False,
    missing_member_is_warning: bool = False,
    context_mismatch_as_info: bool = False,
    skip_context_reference_check: bool = False,
    dictionary: PathLike | None = None,
    exclude: PathLike | Iterable[PathLike] = (),
    checksum_base: PathLike | None = None,
    review: bool | Literal["apart"] = False,
) -> Report:
    """Check archives, volumes, bundles, collections, folders, labels, data files or drops.

    The keywords are the options of `pdsgen validate`. Faults in the data are findings in the report;
    PdsgenError means that the check could not be made. `review="apart"` puts the review's warnings
    in the report's `review` and not in its findings, as a build does.
    """
    given = _as_list(paths)
    if not given or not all(map(os.fspath, given)):
        raise PdsgenError("A target is empty. Give the path of an archive, volume, bundle, label or drop.")
    skipped = frozenset(_as_list(skip))
    _require_choices("scope", [scope] if scope else [], get_args(Scope))
    _require_choices("skip", skipped, get_args(Skip))
    _require_choices("fail_on", [fail_on], ("error", "warning"))
    rewrites = _one_folder_each(schema_rewrites)
    targets = [absolute(path) for path in given]
    root = root_of(targets)
    patterns = [os.fspath(pattern) for pattern in _as_list(exclude)]
    if not all(patterns):
        raise PdsgenError("A pattern to exclude is empty. Give a name, a path, or one with * in it.")
    if checksum_base and not checksum_manifest:
        raise PdsgenError("checksum_base is given without checksum_manifest. Give both, or neither.")
    options = Options(
        skip=skipped,
        schemas=existing_paths("schemas", schemas),
        schema_rewrites=tuple(
            zip(rewrites, existing_paths("schema_rewrites", rewrites.values()), strict=True)
        ),
        context=None if "context" in skipped else _existing_path("context", context),
        extra_context=existing_paths("extra_context", extra_context),
        checksum_manifest=_existing_path("checksum_manifest", checksum_manifest),
        alternate_file_paths=existing_paths("alternate_file_paths", alternate_file_paths),
        label_extension=label_extension.lstrip(".") if label_extension else None,
        strict_fields=strict_fields,
        complete_descriptions=complete_descriptions,
        missing_member_is_warning=missing_member_is_warning,
        context_mismatch_as_info=context_mismatch_as_info,
        skip_context_reference_check=skip_context_reference_check,
        dictionary=_existing_path("dictionary", dictionary),
        checksum_base=_existing_path("checksum_base", checksum_base),
        exclude=Exclusion.of(root, patterns) if patterns else None,
    )
    accepted = load_waivers(Path(waivers)) if waivers else ()
    store = _cache(checked_cache_folder(absolute(cache), targets), options) if cache else None
    with Workers(jobs, scheduler, progress) as workers:
        audits = audits_for(
            targets, options, scope=scope, profile=_profile(profile), default_context="context" not in skipped
        )
        report = once_per_product(run_audits(audits, root, workers, store))
        apart = review == "apart"
        if review:
            from pdsgen.validation.review.targets import with_review

            report = with_review(
                report, targets, options, scope, _profile(profile), workers, apart=apart, waivers=accepted
            )
    if apart or not review:  # Their waivers are not stale, as their rules did not run.
        accepted = tuple(waiver for waiver in accepted if not waiver.rule.startswith(Family.REVIEW))
    if options.exclude:
        report = without_excluded(report, options.exclude, targets)
    left_out = {_SKIPPED[name]: f"Left out by --skip {name}." for name in skipped}
    unchecked = {item for item in report.unchecked if item.blocking or item.check not in left_out}
    unchecked.update(starmap(Unchecked, left_out.items()))
    report = replace(report, fail_on=fail_on, unchecked=tuple(sorted(unchecked)))
    if not accepted:
        return report
    # Where the run saw only part, a waiver may be for a fault in the rest.
    partial = skipped or scope in ("label", "folder") or any(item.blocking for item in report.unchecked)
    partial = partial or bool(patterns) or not all(map(os.path.isdir, targets)) or any(map(is_part, targets))
    return _waive(report, accepted, root, "info" if partial else None)


def _waive(report: Report, waivers: Sequence[Waiver], root: Path, stale: Severity | None) -> Report:
    above = enclosing(root)
    within = root.relative_to(above[0].parent).as_posix() if above else ""
    result = apply_waivers(report, waivers, stale_severity=stale, within=within)
    twins = waived_in_other_copy(result)
    findings = [finding for finding in result.findings if finding not in twins]
    if report.errors and not report.products and not has_errors(findings):
        findings.insert(
            0, Finding.of("run.no-products", ".", "The errors are waived, but no product is left.")
        )
    return replace(result, findings=tuple(findings), waived=(*result.waived, *starmap(Waived, twins.items())))


def _one_folder_each(
    rewrites: Mapping[str, PathLike] | Iterable[tuple[str, PathLike]],
) -> dict[str, PathLike]:
    folders: dict[str, PathLike] = {}
    for prefix, folder in rewrites.items() if isinstance(rewrites, Mapping) else rewrites:
        if absolute(folders.setdefault(prefix, folder)) != absolute(folder):
            raise PdsgenError(f"Two schema rewrites give different folders for {prefix}. Keep one of them.")
    return folders


def _as_list(value: Any) -> list[Any]:
    return [value] if isinstance(value, str | os.PathLike) else list(value)


def _require_choices(option: str, values: Iterable[str], choices: Sequence[str]) -> None:
    if wrong := sorted(set(values) - set(choices)):
        raise PdsgenError(f"{option} is {wrong[0]!r}; choose from {', '.join(choices)}.")


def _existing_path(option: str, path: PathLike | None) -> Path | None:
    return existing_paths(option, path)[0] if path else None


def existing_paths(option: str, paths: PathLike | Iterable[PathLike]) -> tuple[Path, ...]:
    found = _as_list(paths)
    for path in found:
        if not os.path.exists(path):
            raise PdsgenError(f"{os.fspath(path)}, given as {option}, does not exist. Correct the path.")
        # Every worker reads it anew, which a pipe does not allow.
        if not (os.path.isfile(path) or os.path.isdir(path)):
            raise PdsgenError(f"{os.fspath(path)}, given as {option}, is a pipe or a device. Give a file.")
    return tuple(map(absolute, found))


def checked_cache_folder(cache: Path, targets: Sequence[Path]) -> Path:
    """Return the cache folder, unless it lies among the targets. A hidden one beside volumes may."""
    above = enclosing(cache)
    for target in targets:
        hidden = any(name.startswith(".") for name in cache.parts[len(target.parts) :])
        if (above and target.is_relative_to(above[0])) or (
            cache.is_relative_to(target) and (above or not hidden)
        ):
            raise PdsgenError(f"The cache {cache} lies among the files to check. Put it outside them.")
    return cache


def _cache(folder: Path, options: Options) -> Cache:
    from pdsgen.cache import Cache

    return Cache(folder, options)


def _profile(name: PathLike | None) -> Profile | None:
    if name is None:
        return None
    from pdsgen.profiles.load import load_profile

    return load_profile(os.fspath(name))


def load_waivers(path: Path) -> tuple[Waiver, ...]:
    """Read a waiver file in any encoding. Any fault in it stops the run."""
    from pdsgen.tables.tolerant.source import read_text

    try:
        waivers, faults = parse_waivers(read_text(path), path)
    except PdsgenError as error:
        raise PdsgenError(f"The waiver file cannot be read.\n{error}") from None
    if faults:
        raise PdsgenError("\n".join(["The waiver file has faults.", *map(str, faults)]))
    return waivers


def run_audits(audits: Iterable[Audit], root: Path, workers: Workers, cache: Cache | None = None) -> Report:
    """Run the audits, and gather all that they find into one report."""
    total, relative = Outcome(), _relative_to(root)
    for outcome, _ in outcomes_of(audits, workers, cache):
        before = len(total.coverage)
        total.add(outcome)
        # Spans get their final form at once, so that a million of them are never held twice.
        total.coverage[before:] = [_moved(span, relative) for span in outcome.coverage]
    return report_of(total, root)


def outcomes_of(
    audits: Iterable[Audit], workers: Workers, cache: Cache | None = None
) -> Iterator[tuple[Outcome, bool]]:
    """Yield each outcome, and whether it is from an audit's checks across products and not from a task.

    The tasks of all the audits run as one stream, so that no core waits at the end of a volume.
    """
    unfinished = deque(audits)
    owners: deque[Audit] = deque()

    def tasks() -> Iterator[Task[Outcome]]:
        for audit in list(unfinished):
            for task in audit.tasks():
                owners.append(audit)
                yield task

    for outcome in cache.map(tasks(), workers) if cache else workers.map(tasks()):
        owner = owners.popleft()
        while unfinished[0] is not owner:
            yield unfinished.popleft().finish(), True
        owner.collect(outcome)
        yield outcome, False
    while unfinished:
        yield unfinished.popleft().finish(), True


def _relative_to(root: Path) -> Callable[[str], str]:
    prefix = os.path.join(root, "")

    def relative(path: str) -> str:
        if path.startswith(prefix) and f"{os.sep}." not in path[len(prefix) - 1 :]:
            path = path[len(prefix) :]
        elif os.path.isabs(path) and Path(path).anchor == root.anchor:
            path = os.path.relpath(path, root)
        return path.replace(os.sep, "/")

    return relative


def _moved(span: Span, relative: Callable[[str], str]) -> Span:
    path = relative(span.path)
    return span if path == span.path else replace(span, series=sys.intern(span.series), path=path)


def report_of(outcome: Outcome, root: Path) -> Report:
    """Make a report of an outcome: paths relative to `root`, repeats merged, and all in stable order."""
    relative = _relative_to(root)
    spans = sorted(_moved(span, relative) for span in outcome.coverage)
    return Report(
        root=str(root),
        findings=tuple(merge(replace(f, path=relative(f.path)) for f in dict.fromkeys(outcome.findings))),
        checked=tuple(sorted(outcome.checked, key=lambda text: (text.lower(), text))),
        unchecked=tuple(sorted(outcome.unchecked)),
        products=outcome.products,
        records=outcome.records,
        coverage=tuple(span for span, _ in groupby(spans)),
        images=tuple(sorted(set(map(relative, outcome.images)))),
    )
