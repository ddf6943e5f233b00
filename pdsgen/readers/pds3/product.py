"""The reader of a product on a PDS3 volume. No byte of its files is changed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from pdsgen.checks.files import md5_of
from pdsgen.errors import LeftOut
from pdsgen.findings import Finding
from pdsgen.findings.rule_ids import Family
from pdsgen.model.objects import FileObject, Header, Image
from pdsgen.model.product import DataFile
from pdsgen.pds3.corrections import Corrections
from pdsgen.pds3.job import has_label
from pdsgen.pds3.objects import LabelledProduct, describe
from pdsgen.pds3.tree import tree_of
from pdsgen.pds4 import write
from pdsgen.readers.pds3.files import objects_in, require_checksum, require_sound
from pdsgen.readers.pds3.keywords import product_keywords
from pdsgen.readers.protocol import Description
from pdsgen.tables.model import Table

Kind = Literal["data", "image", "document", "structure"]
"""Tables and arrays; an encoded image; a document; a structure file."""


@dataclass(frozen=True)
class VolumeReader:
    root: Path
    """Of the volume."""
    kind: Kind
    names: Mapping[Path, str]
    """Each file's path from the PDS4 label's folder. A detached label is among them."""
    digests: Mapping[Path, str]
    """What the volume's checksum table says of the data files."""
    detached: bool
    table_name: str | None = None
    """Where a profile knows the product: what `build` calls its table."""
    corrections: Corrections | None = None

    def recognises(self, path: Path) -> bool:
        return path.suffix.lower() == ".lbl" or has_label(path)

    def read(self, path: Path, scratch: Path) -> Description:
        """Describe the product whose label, or only file, is `path`. Raise LeftOut if that cannot be true."""
        files = {one: DataFile(one, name=name, md5=md5_of(one)) for one, name in self.names.items()}
        label = path if self.detached else None
        for one, digest in self.digests.items():
            if files[one].md5 != digest:
                raise LeftOut(
                    f"The MD5 of {one.name} is {files[one].md5}, but the checksum table says {digest}."
                )
        product = None
        if self.detached or self.kind == "data":
            product = describe(path, tree_of(path, self.root), corrections=self.corrections)
        data = [file for file in files.values() if file.path != label]
        for file in data if product else ():
            assert product
            require_checksum(product, file.path, file.md5)
        findings: list[Finding] = []
        if product and product.corrections:
            message, count = str(product.corrections[0]), len(product.corrections)
            findings.append(Finding.of("migrate.corrected", path, message, count=count))
        if self.kind in ("document", "structure"):
            described = _document(list(files.values()), label, product, findings)
        else:
            if product and self.kind == "data":
                require_sound(product, findings)
            described = [replace(file, objects=self._objects(product, file.path, findings)) for file in data]
            if label and (text := write.text_object(label, "The PDS3 label of this product.", pds3=True)):
                described.append(replace(files[label], objects=[text], role="supplement"))
        for file in described:
            if (name := file.name.rpartition("/")[2]) != file.path.name:
                findings.append(Finding.of("migrate.renamed", file.path, f"Its copy is called {name}."))
        keywords = product_keywords(product.label) if product and self.kind in ("data", "image") else {}
        return Description(described, keywords=keywords, findings=findings)

    def _objects(
        self, product: LabelledProduct | None, path: Path, findings: list[Finding]
    ) -> list[FileObject]:
        if product is None or self.kind == "image":
            return [Image(write.image_standard(path) or "")]
        objects: list[FileObject] = list(
            objects_in(product, path, findings, trial_formats=not self.table_name)
        )
        if not objects:
            raise LeftOut(f"Nothing in {path.name} can be described in PDS4.")
        return [self._as_built(one) for one in objects] if self.table_name else objects

    def _as_built(self, one: FileObject) -> FileObject:
        if isinstance(one, Header) and one.name == "HEADER":
            return replace(one, name=None, description=None)
        return replace(one, name=self.table_name) if isinstance(one, Table) else one


def _document(
    files: list[DataFile], label: Path | None, product: LabelledProduct | None, findings: list[Finding]
) -> list[DataFile]:
    standards = {file.path: write.document_standard(file.path) for file in files}
    if not any(standard for path, standard in standards.items() if path != label):
        raise LeftOut(
            "It is neither ASCII nor UTF-8 text, nor in another format that PDS4 allows for documents."
        )
    for path in (path for path, standard in standards.items() if standard is None):
        message = "The file has no format that PDS4 allows for documents."
        findings.append(Finding.of("migrate.not-carried", path, message))
    for fault in product.findings if product else ():
        if fault.rule.startswith(Family.FILE):
            message = f"{fault.message} The document is migrated without it."
            findings.append(Finding.of("migrate.not-carried", label or fault.path, message, line=fault.line))
    return [
        replace(file, standard=standards[file.path], edition="PDS3 label" if file.path == label else None)
        for file in files
        if standards[file.path]
    ]
