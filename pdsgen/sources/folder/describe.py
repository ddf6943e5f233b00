"""What a profile and its sheets say of one entry, before its file is read."""

import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from pdsgen.errors import DataError
from pdsgen.findings import Finding
from pdsgen.model.bundle import CollectionSpec
from pdsgen.model.citation import Citation, Publication
from pdsgen.model.product import Product, ProductClass, Reference
from pdsgen.model.times import written_time
from pdsgen.pds4.schemas.store import Store
from pdsgen.pds4.write.mapping import ClassMapping, dictionary_at
from pdsgen.profiles.contexts import ContextFinder
from pdsgen.profiles.model import About, Profile
from pdsgen.profiles.sheets import items_in, merged_cells
from pdsgen.readers import document, spice
from pdsgen.readers.labelled import LabelledReader
from pdsgen.readers.protocol import Reader
from pdsgen.sources.folder.columns import ColumnSheet
from pdsgen.sources.folder.contents import COLLECTION_TYPES, USUAL_COLLECTIONS, FolderEntry, collection_word
from pdsgen.sources.folder.identity import PlacedEntry, alias_of, product_key
from pdsgen.sources.folder.reading import ContentReader, FolderFile
from pdsgen.sources.protocol import InputFile
from pdsgen.tables.times import instant_of
from pdsgen.tables.tolerant.source import read_text

_CLASSES: Mapping[str, ProductClass] = {
    "data": "Observational",
    "ancillary": "Ancillary",
    "browse": "Browse",
    "document": "Document",
    "kernel": "SPICE_Kernel",
}
_PURPOSES = {"Calibration": "Calibration", "Geometry": "Observation Geometry"}
_CONTENTS = {
    "Data": "data",
    "Calibration": "calibration files",
    "Browse": "browse products",
    "Document": "documents",
    "Geometry": "geometry files",
    "Miscellaneous": "ancillary files",
    "SPICE Kernel": "SPICE kernels",
}
_SOURCE_LEVELS = ("Raw", "Partially Processed", "Calibrated", "Derived")


def collection_spec(profile: Profile, name: str) -> CollectionSpec:
    """Its type is the profile's, or else the one that its id begins with, or that of its first file."""
    about, word = profile.collections.get(name, About()), collection_word(name)
    types = (row.cells.get("type", "") for row in profile.sheets.files if row.cells.get("collection") == name)
    kind = about.type or COLLECTION_TYPES[word or USUAL_COLLECTIONS.get(next(types, ""), "data")]
    contents = _CONTENTS[kind] + ("" if name == word else f" ({name})")
    title = about.title or f"{profile.bundle.title}: {contents}"
    description = about.description or f"The {contents} of the bundle {profile.bundle.title}."
    return CollectionSpec(name, kind, title, description, profile.citation_of(about))


def document_keys(delivered: str) -> list[str]:
    """Return the keys that a document may have in the profile's `documents`, in lower case."""
    path = product_key(delivered, document=False).lower()
    stem = posixpath.splitext(path)[0]
    return [path, stem, stem.partition("/")[2], posixpath.basename(stem)]


class EntryDescriber:
    def __init__(
        self,
        profile: Profile,
        contexts: ContextFinder,
        lids: Mapping[str, str],
        schemas: Sequence[Path],
        *,
        whole: bool = True,
    ) -> None:
        """`lids` are by product key. Unless they are the `whole` bundle's, references may lapse."""
        self._schemas, self._whole = schemas, whole
        self._profile, self._contexts, self._lids = profile, contexts, lids
        self._documents = {key.lower(): about for key, about in profile.documents.items()}
        self._collections: dict[str, CollectionSpec] = {}

    def input_file(self, placed: PlacedEntry) -> InputFile:
        """Raises DataError if the entry's row cannot be followed."""
        entry, profile = placed.entry, self._profile
        product = Product(placed.lid, placed.label, version=placed.version, folder=placed.folder)
        if entry.type == "label":
            product = replace(product, revision=placed.revision, observation=self._contexts.observation())
            reader = LabelledReader(placed.lid, f"{placed.label}.xml")
            return InputFile(path=entry.path, reader=reader, product=product, versioned=True)
        rows = tuple(profile.sheets.column_rows(entry.delivered))
        readers: dict[str, Reader] = {"document": document.READER, "kernel": spice.READER}
        content = ContentReader(ColumnSheet(rows, entry.path).stated, tables_only=entry.type == "data")
        starts = (name.start for row in entry.rows if (name := row.match(entry.delivered)) and name.start)
        return FolderFile(
            path=entry.path,
            reader=readers.get(entry.type, content),
            product=self._described(product, entry),
            versioned=placed.versioned,
            delivered=entry.delivered,
            names=tuple(placed.names),
            editions=tuple(entry.editions),
            repeated=placed.released is not None,
            cells=entry.cells,
            column_rows=rows,
            contexts=self._contexts,
            mappings=tuple(self._mappings_for(entry)),
            named_start=next(map(instant_of, starts), None),
        )

    def _described(self, product: Product, entry: FolderEntry) -> Product:
        profile, cells = self._profile, entry.cells
        if entry.collection not in self._collections:
            self._collections[entry.collection] = collection_spec(profile, entry.collection)
        holder = self._collections[entry.collection].type
        needed = {"Document": "document", "SPICE Kernel": "kernel"}.get(holder, entry.type)
        if needed != entry.type:
            message = (
                f"The collection {entry.collection} takes only the type {needed}. Choose another for it."
            )
            raise DataError([Finding.of("sheet.type", entry.path, message)])
        about, citation = About(), Citation()
        if entry.type == "document":
            about = next(filter(None, map(self._documents.get, document_keys(entry.delivered))), about)
            citation = profile.citation_of(about)
        level = cells.get("level") or (profile.processing_level if entry.type == "data" else None)
        observation = replace(
            self._contexts.observation(*(items_in(cells.get(key, "")) for key in ("instruments", "targets"))),
            start=written_time(cells.get("start")),
            stop=written_time(cells.get("stop")),
            levels=(level,) if level else (),
            purpose=cells.get("purpose") or _PURPOSES.get(holder, "Science"),
            facets=profile.facets if entry.type == "data" else (),
        )
        dois = [item for item in items_in(cells.get("sources", "")) if re.fullmatch(r"10\.\d+/[!-~]+", item)]
        cited = (Publication(f"A source of this product: https://doi.org/{doi}", doi) for doi in dois)
        return replace(
            product,
            product_class=_CLASSES[entry.type],
            title=_title(entry) or about.title or "",
            description=cells.get("description") or about.description or "",
            observation=observation,
            synthetic=entry.synthetic,
            citation=replace(citation, references=(*citation.references, *cited)),
            aliases=(alias_of(entry.delivered),),
            references=tuple(ref for ref in self._references(entry, dois) if ref.identifier != product.lid),
        )

    def _references(self, entry: FolderEntry, dois: list[str]) -> Iterator[Reference]:
        role, cells = "spice_kernel" if entry.type == "kernel" else entry.type, entry.cells
        shared = self._profile.collections.get(entry.collection, About()).documents
        for lid, _ in self._identified(entry, [*shared, *items_in(cells.get("documents", ""))]):
            yield Reference(lid, f"{role}_to_{'associate' if entry.type == 'document' else 'document'}")
        sources = [name for name in items_in(cells.get("sources", "")) if name not in dois]
        for lid, key in self._identified(entry, sources):
            said = merged_cells(self._profile.sheets.file_rows(key)) if key else {}
            level = said.get("level", self._profile.processing_level if said.get("type") == "data" else None)
            kind = f"{level}_product".lower().replace(" ", "_") if level in _SOURCE_LEVELS else "associate"
            yield Reference(lid, f"{role}_to_{kind if entry.type == 'data' else 'data'}")

    def _identified(self, entry: FolderEntry, names: list[str]) -> list[tuple[str, str | None]]:
        found = []
        for name in names:
            try:
                found.append(self._identify(entry, name))
            except DataError:
                if self._whole:
                    raise
        return list(dict.fromkeys(found))

    def _identify(self, entry: FolderEntry, name: str) -> tuple[str, str | None]:
        """Return the LID that a name stands for, and the product's key if it is of this bundle."""
        if re.fullmatch(r"urn(:[a-z0-9._-]+){3,5}(::\d+\.\d+)?", name):
            return name, None
        for key in (product_key(name, document=False), product_key(name, document=True)):
            if key in self._lids:
                return self._lids[key], key
        short = self._by_short_name
        keys = short.get(name.lower()) or short.get(posixpath.splitext(name.lower())[0], [])
        if len({self._lids[key] for key in keys}) == 1:
            return self._lids[keys[0]], keys[0]
        cause = f"may be {' or '.join(keys[:3])}" if keys else "is no file of the bundle"
        raise DataError([Finding.of("sheet.reference", entry.path, f"It refers to {name}, which {cause}.")])

    @cached_property
    def _by_short_name(self) -> dict[str, list[str]]:
        keys: dict[str, list[str]] = {}
        for key in self._lids:
            for short in dict.fromkeys((*document_keys(key), posixpath.basename(key).lower())):
                keys.setdefault(short, []).append(key)
        return keys

    def _mappings_for(self, entry: FolderEntry) -> Iterator[tuple[ClassMapping, bool]]:
        if entry.type == "document":
            return
        for mapping in self.mappings:
            patterns = self._profile.dictionaries[mapping.dictionary.prefix].files
            if any(one.match(entry.delivered) for one in patterns) if patterns else entry.type == "data":
                yield mapping, bool(patterns)

    @cached_property
    def mappings(self) -> list[ClassMapping]:
        """Raises PdsgenError if one has a mistake."""
        mappings, store = [], Store.open(self._schemas) if self._profile.dictionaries else None
        for prefix, settings in self._profile.dictionaries.items():
            schema = store.find(settings.schema) if store else None
            found = dictionary_at(prefix, settings.schema, schema)
            dictionary = replace(
                found, namespace=settings.namespace or found.namespace, area=settings.area or found.area
            )
            file = self._profile.find(f"templates/{settings.template}") if settings.template else None
            template = read_text(file) if file else ""
            mappings.append(ClassMapping(dictionary, tuple(settings.values.items()), template, schema))
            mappings[-1].check()
        return mappings


def _title(entry: FolderEntry) -> str:
    """A pattern's title is followed by the file's stem, so that each product has one of its own."""
    row = next((row for row in entry.rows if "title" in row.cells), None)
    if row and row.match(entry.delivered):
        return f"{row.cells['title']}: {posixpath.splitext(posixpath.basename(entry.delivered))[0]}"
    return row.cells["title"] if row else ""
