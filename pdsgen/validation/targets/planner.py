"""From paths to audits. Each standard's code is imported only when a target calls for it."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pdsgen.checks.options import Options, Scope
from pdsgen.checks.task import Audit, Outcome
from pdsgen.checks.tree import Listing, is_volume
from pdsgen.findings import Unchecked
from pdsgen.store.journal import check_state
from pdsgen.store.names import BUNDLE, OWN_FILES
from pdsgen.validation.targets.guards import FixedResultAudit, NonEmptyAudit, UncheckedFilesAudit
from pdsgen.validation.targets.hybrid import HybridAudit
from pdsgen.validation.targets.omissions import omissions
from pdsgen.validation.targets.recognise import absolute, pds4_suffixes
from pdsgen.validation.targets.survey import Survey, TargetsByKind

if TYPE_CHECKING:
    from pdsgen.profiles.model import Profile

_Planned = Iterator[tuple[Audit, Path | None]]
"""Audits, each with the target in which it must find a product, if there is one."""

_DEFAULTS = Options()
_WIDEST_FIRST: tuple[Scope, ...] = ("bundle", "collection", "folder")


def audits_for(
    paths: Iterable[str | os.PathLike[str]],
    options: Options = _DEFAULTS,
    *,
    scope: Scope | None = None,
    profile: Profile | None = None,
    check_journal: bool = True,
    check_copies: bool = True,
    only_pds4: bool = False,
    default_context: bool = False,
) -> list[Audit]:
    """Return the audits of every target. Neither the targets' order nor their overlap changes the result.

    `only_pds4` takes every target as PDS4. With `default_context`, the environment's or the cache's list of
    context products is used where the options name none.
    """
    survey = Survey(scope, profile, options)
    # Inner targets come first, so that an outer one has the last word on what they share.
    targets = {absolute(path) for path in paths}
    for target in sorted(targets, reverse=True):
        survey.add(target, only_pds4=only_pds4)
    found = survey.found
    if default_context and found.pds4:
        from pdsgen.pds4.context.registry import list_path

        options = replace(options, context=list_path(options.context))
    if check_journal:
        found.findings += (finding for folder in found.builds for finding in check_state(folder))
    unchecked_files = UncheckedFilesAudit(set() if options.skip & {"content", "products"} else found.loose)
    planned = [
        *_volumes(found, options, profile),
        *_pds3_labels(survey, targets, options),
        *_pds4(found, options, inferred=scope is None),
        *_drops(found, options),
        *(() if scope or not check_copies else _archives(targets, found, options)),
    ]
    found.unchecked.update(omissions(found, options, profile))
    known = FixedResultAudit(Outcome(found.findings, set(_kinds(found)), found.unchecked))
    guarded = [(audit, NonEmptyAudit(audit, target, unchecked_files), target) for audit, target in planned]
    return [*_joining_hybrids(guarded, found), known, unchecked_files]


def _joining_hybrids(audits: Sequence[tuple[Audit, Audit, Path | None]], found: TargetsByKind) -> list[Audit]:
    """Return the guarded audits, with those of volumes and PDS4 trees that share folders joined in one."""
    trees = {
        path: path if path.is_dir() else path.parent
        for path, scope in found.pds4.items()
        if scope in ("bundle", "collection")
    }
    pairs = [
        (root, path)
        for root in found.volumes
        for path, tree in trees.items()
        if root.is_relative_to(tree) or tree.is_relative_to(root)
    ]
    if not pairs:
        return [guarded for _, guarded, _ in audits]
    from pdsgen.pds3.audit import VolumeAudit
    from pdsgen.pds4.audit import Pds4Audit

    roots, pds4_targets = map(set, zip(*pairs, strict=True))
    volumes, pds4, rest = [], [], []
    for audit, guarded, target in audits:
        if isinstance(audit, VolumeAudit) and target in roots:
            volumes.append((guarded, audit.volume))
        elif isinstance(audit, Pds4Audit) and target in pds4_targets:
            pds4.append(guarded)
        else:
            rest.append(guarded)
    return [HybridAudit(volumes, pds4), *rest]


def _kinds(found: TargetsByKind) -> Iterator[str]:
    """Say what the targets were taken for, so that a wrong guess or an absent volume shows."""
    scopes = Counter(scope for scope in found.pds4.values() if scope in ("bundle", "collection"))
    drops = sum(path.is_dir() and found.drops.keys().isdisjoint(path.parents) for path in found.drops)
    counts = {"PDS3 volume": len(found.volumes), "PDS4 bundle": scopes["bundle"], "drop": drops}
    for noun, count in (
        counts | {"PDS4 collection": 0 if scopes["bundle"] else scopes["collection"]}
    ).items():
        if count:
            yield f"Targets: {count:,} {noun}{'s' * (count > 1)}"


def _volumes(found: TargetsByKind, options: Options, chosen: Profile | None) -> _Planned:
    if not found.volumes:
        return
    from pdsgen.pds3.audit import VolumeAudit
    from pdsgen.validation.sis.audit import ProfileAudit, VolumeSetAudit, matching_profile

    # Profiles that differ only in layout describe the same volume sets.
    sets: dict[tuple[Path, tuple[str, ...]], tuple[Profile, list[Path]]] = {}
    for root in sorted(found.volumes):
        if profile := chosen or matching_profile(root):
            yield ProfileAudit(root, profile, options), root
            key = (root.parent, tuple(data_set.id for data_set in profile.data_sets.values()))
            sets.setdefault(key, (profile, []))[1].append(root)
        else:
            yield VolumeAudit(root, options), root
            reason = "No built-in profile describes the volume; --profile names one."
            found.unchecked.add(Unchecked("layout and names against a SIS", reason))
    for (parent, _), (profile, roots) in sets.items():
        if parent in found.archives:
            yield VolumeSetAudit(roots, profile, options), None


def _archives(targets: set[Path], found: TargetsByKind, options: Options) -> _Planned:
    """Hold the parts of each archive that pdsgen built against one another."""
    for folder in sorted(found.archives | targets):
        if options.excludes(folder) or not any(
            os.path.exists(folder / name) for name in (BUNDLE, *OWN_FILES)
        ):
            continue
        from pdsgen.validation.archive.audit import ArchiveAudit, is_archive

        if not is_archive(folder):
            continue
        parts = (folder / BUNDLE, *filter(is_volume, Listing.of(folder).visible_folders()))
        if any(map(options.excludes, parts)):
            reason = "A volume or the bundle is excluded."
            found.unchecked.add(Unchecked("the archive's parts against one another", reason))
        else:
            yield ArchiveAudit(folder, options), None


def _pds3_labels(survey: Survey, targets: set[Path], options: Options) -> _Planned:
    found, by_root = survey.found, defaultdict(list)
    for label, folder in sorted(found.pds3_labels.items()):
        if found.volumes.isdisjoint(label.parents):
            above = survey.enclosing(folder)
            by_root[above[0] if above else folder].append(label)
            if above and above[1] == "volume":
                reason = "Only part of the volume was given."
                found.unchecked.add(Unchecked("the volume's layout, index and checksum table", reason))
    for root, labels in by_root.items():
        from pdsgen.pds3.audit import LabelsAudit

        # Catalog files and notes have labels too, but a folder of nothing else holds no product.
        alone = root in targets and root not in found.archives and root not in found.pds4
        yield LabelsAudit(labels, root, options), root if alone else None


def _pds4(found: TargetsByKind, options: Options, *, inferred: bool) -> _Planned:
    if not found.pds4:
        return
    from pdsgen.pds4.audit import Pds4Audit

    for (_, scope), targets in _pds4_groups(found.pds4, pds4_suffixes(options.label_extension)).items():
        yield Pds4Audit(targets, scope, options, inferred=inferred), targets[0]
        if scope in ("label", "folder"):
            reason = "They are resolved only where a bundle or a collection is the target."
            found.unchecked.add(Unchecked("membership and references between products", reason))


def _pds4_groups(
    targets: dict[Path, Scope], suffixes: tuple[str, ...]
) -> dict[tuple[Path | None, Scope], list[Path]]:
    """Group the targets by their audit's folder and scope. A target within a wider one joins it."""
    folders = {path: path if path.is_dir() else path.parent for path in targets}
    trees = {(folders[path], scope) for path, scope in targets.items() if scope != "label"}
    groups: defaultdict[tuple[Path | None, Scope], list[Path]] = defaultdict(list)
    for path, scope in sorted(targets.items()):
        # Two bundles are two audits, even if one lies inside the other.
        wider = _WIDEST_FIRST[: {"bundle": 0, "collection": 1}.get(scope)]
        around = ((folder, outer) for outer in wider for folder in reversed(path.parents))
        tree = next((candidate for candidate in around if candidate in trees), None)
        if tree is None:
            groups[None if scope == "label" else folders[path], scope].append(path)
        elif not path.is_dir() and (scope == "collection" or not path.name.lower().endswith(suffixes)):
            groups[tree].append(path)  # The wider audit might pass over it.
    return groups


def _drops(found: TargetsByKind, options: Options) -> _Planned:
    if not found.drops:
        return
    from pdsgen.validation.drop import DropAudit

    files = defaultdict(list)
    for path, profile in sorted(found.drops.items()):
        if not found.drops.keys().isdisjoint(path.parents):
            continue
        if path.is_dir():
            yield DropAudit(path, profile, options), path
        else:
            files[path.parent, profile.name].append(path)
    for (folder, _), paths in files.items():
        yield DropAudit(folder, found.drops[paths[0]], options, only=paths), paths[0]
