"""The label that came with a file: what it promises, and what of it the archive's labels carry."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pdsgen.errors import DataError
from pdsgen.findings import Finding, has_errors
from pdsgen.model.product import Keyword, Product
from pdsgen.pds3.columns import describe_members, member_blocks
from pdsgen.pds3.keywords import TABLES, class_of
from pdsgen.pds3.label import Block, Label, Statement
from pdsgen.pds3.parser import parse_label, read_label
from pdsgen.pds3.statements import same_time
from pdsgen.pds3.write import block_text, value_text
from pdsgen.profiles.consistency import unspellable
from pdsgen.profiles.naming import check_times
from pdsgen.profiles.products import with_targets, with_times
from pdsgen.profiles.release import Release
from pdsgen.profiles.vocabulary import SYNTHETIC_NOTE
from pdsgen.spelling import ascii_text
from pdsgen.tables.model import Field, columns
from pdsgen.tables.times import parse_time
from pdsgen.tables.tolerant.source import read_text

# What describes the bytes. The archive's label says these anew, of the bytes that it holds.
_FORM = frozenset(
    {
        *("PDS_VERSION_ID", "RECORD_TYPE", "RECORD_BYTES", "FILE_RECORDS", "LABEL_RECORDS", "FILE_NAME"),
        *("MD5_CHECKSUM", "INTERCHANGE_FORMAT", "ROWS", "ROW_BYTES", "FIELDS", "COLUMNS", "FIELD_DELIMITER"),
        *("^STRUCTURE", "DOCUMENT_FORMAT"),
    }
)
_TIMES = ("START_TIME", "STOP_TIME", "PRODUCT_CREATION_TIME")


def read_team_label(path: Path) -> Label:
    """Read the label, however it was saved. Raise DataError for a broken one."""
    label = read_label(path)
    if has_errors(label.findings):  # It may only have been saved another way, such as with gzip.
        label = parse_label(read_text(path).encode(), path)
    if has_errors(label.findings):
        raise DataError(finding for finding in label.findings if finding.severity == "error")
    if not label.ended:
        raise DataError([Finding.of("pds3.syntax", path, "The label has no END. Was its copy cut short?")])
    return label


def first_value(label: Block, keyword: str) -> str | None:
    return next(filter(None, (block.text(keyword) for block in label.walk())), None)


def stated_rows(label: Block | None) -> int | None:
    rows = (label and first_value(label, "ROWS")) or ""
    return int(rows) if rows.isdecimal() else None


def table_block(label: Block) -> Block | None:
    return next((block for block in label.walk() if block is not label and class_of(block) in TABLES), None)


def listed_fields(label: Block) -> tuple[Field, ...]:
    """Return the fields that the label lists itself, in place of a structure file."""
    table = table_block(label)
    if table is None or "^STRUCTURE" in table.keywords or not (blocks := member_blocks(table)):
        return ()
    described = describe_members(blocks, "delimited")
    if described.members is None or has_errors(described.findings):
        raise DataError(finding for finding in described.findings if finding.severity == "error")
    return tuple(columns(described.members))


def own_values(release: Release, product: Product) -> dict[str, str | None]:
    """Return what the archive's label says in any case, from the profile and the file's name."""
    profile = release.profile
    kind = profile.products[product.kind]
    return {
        "DATA_SET_ID": profile.data_sets[kind.data_set].id,
        "DATA_SET_NAME": profile.data_sets[kind.data_set].name,
        "STANDARD_DATA_PRODUCT_ID": kind.id,
        "PRODUCT_ID": product.name,
        "PRODUCT_VERSION_ID": f"{product.version:02}",
        "MISSION_NAME": profile.mission.name,
        "INSTRUMENT_HOST_NAME": profile.host.name,
        "INSTRUMENT_HOST_ID": profile.host.id,
        "INSTRUMENT_NAME": profile.instrument.name,
        "INSTRUMENT_ID": profile.instrument.id,
    }


def default_values(release: Release, product: Product) -> dict[str, str | None]:
    """Return what the archive's label says unless the team's says otherwise."""
    kind = release.profile.products[product.kind]
    return {
        "DESCRIPTION": kind.description,
        "PRODUCER_FULL_NAME": release.config.producer,
        "NOTE": SYNTHETIC_NOTE,
        "TARGET_NAME": kind.target or release.profile.targets[0].name,
        "DOCUMENT_NAME": kind.title,
        "DOCUMENT_TOPIC_TYPE": "BROWSE IMAGE",
    }


@dataclass
class LabelMerge:
    """Carries a team's keywords into a product. Where the data or the profile disagree, those stand."""

    release: Release
    product: Product
    from_data: Mapping[str, str]
    """The keywords whose values the records give."""
    outdated: Mapping[str, str | None] = field(default_factory=dict)
    """What earlier settings put into a released label, and what is therefore not the team's."""
    findings: list[Finding] = field(default_factory=list)

    def run(self, label: Label) -> Product:
        own, defaults = own_values(self.release, self.product), default_values(self.release, self.product)
        objects = {block.name for block in label.walk()}
        keywords: list[Keyword] = []
        for item in _contents(label):
            if isinstance(item, Block):
                keywords.append(Keyword(item.name, block_text(item), "block"))
            elif item.name in _FORM or item.name[1:] in objects or not item.value.known:
                continue
            elif not any(_same(item, known.get(item.name)) for known in (self.outdated, defaults)) or (
                item.name in self.from_data and not self.outdated
            ):
                keywords += self._take(item, own, {keyword.name for keyword in keywords})
        taken = {keyword.name for keyword in keywords if keyword.place == "label"}
        own_keywords = (keyword for keyword in self.product.keywords if keyword.name not in taken)
        return replace(self.product, keywords=(*own_keywords, *keywords))

    def _take(self, item: Statement, own: Mapping[str, str | None], taken: set[str]) -> Iterator[Keyword]:
        name = item.name
        if letters := unspellable(item.value.text):
            message = f"{letters!r} cannot be spelled in ASCII, and PDS3 labels hold nothing else."
            self.findings.append(Finding.of("drop.catalog", item.path, message, line=item.line, field=name))
        elif name in taken:
            yield Keyword(name, value_text(item.value), "comment")
        elif name[0] == "^":
            yield self._overruled(item, "that file does not travel with the product")
        elif name in self.from_data:
            if not self._agrees_with_data(item):
                yield self._overruled(item, f"the records give {self.from_data[name]}")
            elif name not in (*_TIMES, "TARGET_NAME"):  # The team's form of a clock count says more.
                yield Keyword(name, value_text(item.value))
        elif own.get(name) not in (None, "UNK"):
            if not _same(item, own[name]) and not self._other_form_of_name(item):
                yield self._overruled(item, f"the profile and the file's name give {own[name]}")
        elif name in _TIMES:
            yield from self._take_time(item)
        else:
            yield from self._take_words(item)

    def _take_words(self, item: Statement) -> Iterator[Keyword]:
        value = item.value
        if item.name == "TARGET_NAME":
            names = [ascii_text(one.text) for one in value.scalars() if one.known]
            self.product = with_targets(
                self.product, self.release.profile, names or self.product.target_names
            )
            return
        if item.name == "RELEASE_ID" and _same(item, self.release.id):
            return
        if item.name == "DESCRIPTION":
            self.product = replace(self.product, description=value.text)
        if item.name == "NOTE" and self.product.synthetic and "SYNTHETIC DATA" not in value.text:
            value = value._replace(kind="text", written=f'"{SYNTHETIC_NOTE} {value.text}"', items=())
        yield Keyword(item.name, value_text(value, max(len(item.name), 28) + 3))

    def _take_time(self, item: Statement) -> Iterator[Keyword]:
        time, product, profile = parse_time(item.value.text.upper()), self.product, self.release.profile
        start, stop = product.observation.start, product.observation.stop
        kind = profile.products[product.kind]
        name = kind.file_name.match(product.file_name)
        if time is None:
            yield self._overruled(item, "that is not a time")
        elif item.name == "PRODUCT_CREATION_TIME":
            self.product = replace(product, created=time)
        elif name and check_times(item.path, kind, name, time, time, profile.layout.slack_seconds):
            yield self._overruled(item, "the file's name stands for another time")
        elif item.name == "START_TIME":
            self.product = with_times(product, time, stop)
        elif "T" in item.value.text.upper():
            self.product = with_times(product, start, time)
        else:  # A day without a time of day lasts to its end.
            self.product = with_times(
                product, start, time._replace(hour=23, minute=59, second=59, fraction="999")
            )

    def _agrees_with_data(self, item: Statement) -> bool:
        found, text = self.from_data[item.name], item.value.text
        if item.name == "TARGET_NAME":
            return {one.text.upper() for one in item.value.scalars()} == set(self.product.target_names)
        if time := parse_time(found) if item.name in _TIMES else None:
            return same_time(text, time)
        try:  # A clock count may begin with its partition.
            return float(text.rpartition("/")[2]) == float(found)
        except ValueError:
            return False

    def _other_form_of_name(self, item: Statement) -> bool:
        if item.name == "PRODUCT_VERSION_ID":
            return item.value.text.upper().lstrip("V0").removesuffix(".0") == str(
                self.product.version
            ).lstrip("0")
        return item.name == "PRODUCT_ID" and _same(item, self.product.file_name)

    def _overruled(self, item: Statement, cause: str) -> Keyword:
        message = f"The label says {item.value.text[:80]}, but {cause}. It is kept as a comment."
        self.findings.append(
            Finding.of("drop.label-conflict", item.path, message, line=item.line, field=item.name)
        )
        return Keyword(item.name, value_text(item.value), "comment")


def _same(item: Statement, text: str | None) -> bool:
    return text is not None and ascii_text(item.value.text).upper() == ascii_text(text).upper()


def _contents(block: Block) -> Sequence["Statement | Block"]:
    """Return the statements and groups that speak of the product, also from inside its data objects."""
    found: list[Statement | Block] = []
    for item in block.children:
        kind = class_of(item) if isinstance(item, Block) and item.kind == "OBJECT" else ""
        if isinstance(item, Block) and kind.endswith("FILE"):
            found += _contents(item)
        elif isinstance(item, Block) and (kind in TABLES or kind == "DOCUMENT"):
            # A table's own DESCRIPTION stays with the table.
            said = ("DESCRIPTION", "PUBLICATION_DATE")
            found += (one for one in item.children if isinstance(one, Statement) and one.name not in said)
        elif kind != "HEADER":
            found.append(item)
    return found
