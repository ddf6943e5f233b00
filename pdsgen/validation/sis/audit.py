"""The audit of a volume against a profile, and the choice of that profile."""

from itertools import islice
from pathlib import Path

from pdsgen.checks.files import walk
from pdsgen.checks.options import Options
from pdsgen.checks.task import Outcome, Task
from pdsgen.findings import Finding
from pdsgen.pds3.audit import VolumeAudit
from pdsgen.pds3.job import LabelJob
from pdsgen.pds3.label import Block
from pdsgen.pds3.volume import read_volume_object, volume_id_of
from pdsgen.profiles.load import builtin_profiles, load_profile
from pdsgen.profiles.model import Profile
from pdsgen.profiles.naming import volume_in_profile
from pdsgen.validation.archive.profile import remembered_profile
from pdsgen.validation.archive.volume import check_has_checksums
from pdsgen.validation.sis.layout import LayoutCheck
from pdsgen.validation.sis.volume_set import VolumeSetAudit

__all__ = ["ProfileAudit", "VolumeSetAudit", "matching_profile"]

_SAMPLE = 50


class ProfileAudit(VolumeAudit):
    """Everything that holds for any volume, and what the profile adds."""

    strict = True

    def __init__(self, root: Path, profile: Profile, options: Options) -> None:
        super().__init__(root, options)
        self.profile = profile

    def task(self, job: LabelJob, size: int) -> Task[Outcome]:
        return Task(_check_product, (job, self.profile), size)

    def check_layout(self, described: Block | None) -> list[Finding]:
        data = self.profile.layout.data.text.partition("/")[0].upper()
        self.volume.science = {key for key in self.volume.science if key.partition("/")[0] == data}
        return LayoutCheck(self.volume, self.profile, described).findings() + super().check_layout(described)

    def finish(self) -> Outcome:
        outcome = super().finish()
        outcome.checked.add(f"Profile {self.profile.name}: layout and file names")
        outcome.findings += check_has_checksums(self.volume.root)
        return outcome


def _check_product(job: LabelJob, profile: Profile) -> Outcome:
    # Imported here, so that a run which the cache answers never loads the checks.
    from pdsgen.validation.sis.product import check_profile_product

    return check_profile_product(job, profile)


def matching_profile(root: Path) -> Profile | None:
    """Return the profile that the volume's archive remembers, or else a built-in one that knows the volume.

    Of several built-in ones, it is the one that fits the volume's layout.
    """
    root = root.absolute()
    if (own := remembered_profile(root.parent)) and own.data_set_of(root.name):
        return own
    names = [volume_id_of(read_volume_object(root)) or "", root.name]
    profiles = [load_profile(name) for name in builtin_profiles()]
    known = [profile for profile in profiles if volume_in_profile(profile, *names)]
    if len(known) < 2:
        return next(iter(known), None)
    return max(known, key=lambda profile: _fit(root, profile))


def _fit(root: Path, profile: Profile) -> int:
    """How many of the first data products lie where the profile puts them."""
    named = ((path, profile.identify(path.name)) for path in walk(root, []))
    data = ((path, found) for path, found in named if found and profile.products[found[0]].area == "data")
    return sum(
        profile.folder_of(kind).admits(path.parent.relative_to(root).as_posix(), name.start)
        for path, (kind, name) in islice(data, _SAMPLE)
    )
