"""Schematron run by Saxon, because the PDS rules need XPath 2."""

import copy
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple, cast

from lxml import etree

from pdsgen.findings import Finding
from pdsgen.findings.finding import shorten
from pdsgen.native.resident import release_pages
from pdsgen.pds4.label import Element, Label, local_name, text_of
from pdsgen.pds4.schemas.documents import SchemaFile, Unusable, absent, load, unusable
from pdsgen.pds4.schemas.store import Store, dictionary_of, name_of
from pdsgen.pds4.schemas.stylesheet import FAILED, stylesheet
from pdsgen.tables.objections import nasa_only

_ADDRESS_SPACE = 34 << 30
"""Saxon reserves 32 GiB of addresses, which it does not use, and ends the process if it cannot."""
_MESSAGE_LENGTH = 600
_VALUE_LENGTH = 120
_PADDED = etree.XPath(
    "//*[not(*)][. != normalize-space()][local-name() != 'description' and local-name() != 'comment']"
)
_UNTIDY_VALUE = re.compile(
    r"<(?!/|description>|comment>)[^>]*+>(?!(?:[^\s<>&]++(?: [^\s<>&]++)*+)?<)[^<]*+</"
)
"""An element whose text is anything but plain words with one space between them."""


class _Failure(NamedTuple):
    schema: str
    role: str
    element: Element
    message: str


@dataclass
class RuleSets:
    """The Schematron files for one list of URLs."""

    compiled: list[tuple[str, Any]] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)
    lacking: list[str] = field(default_factory=list)
    stand_ins: list[tuple[str, str]] = field(default_factory=list)
    words: set[str] = field(default_factory=set)
    """The element names that the rules mention."""

    def check(self, label: Label) -> list[Finding]:
        """Apply the rules to values as the XSD leaves them: all its types but prose collapse white space.

        NASA's tool applies them to values as they are written, so what fails only then gives a warning.
        """
        if not self.compiled:
            return []
        text = etree.tostring(label.root, encoding="unicode")
        padded = cast(list[Element], _PADDED(label.root)) if _may_be_padded(text) else []
        failures = self._failures(label, _with_values(label.root, text_of) if padded else text)
        findings = [_finding(label, *failure) for failure in failures]
        padded = [
            item for item in padded if local_name(item) in self.words and _written(item) != text_of(item)
        ]
        if not padded:
            return findings
        failed = {failure.element for failure in failures if not _only_warns(failure.role)}
        for _, role, element, message in self._failures(label, _with_values(label.root, _written)):
            if element not in failed and not _only_warns(role):
                named = (item for item in padded if local_name(item) in message)
                culprit = next(
                    (item for item in named if element in (item, *item.iterancestors())), padded[0]
                )
                name, written = local_name(culprit), shorten(_written(culprit), _VALUE_LENGTH)
                message = nasa_only(f"The value {written!r} has spare spaces or a line break.")
                findings.append(label.finding("nasa.padding", culprit, message, name))
        return findings

    def _failures(self, label: Label, text: str) -> list[_Failure]:
        # Saxon gets the text of the tree that was read safely, never the file.
        from saxonche import PySaxonApiError

        try:
            node = _processor().parse_xml(xml_text=text, encoding="UTF-8")
        except PySaxonApiError as error:  # Its parser allows fewer letters in names than libxml2 does.
            return [_Failure(self.compiled[0][0], FAILED, label.root, " ".join(str(error).split()))]
        failures = []
        children: dict[Element, list[Element]] = {}
        for name, executable in self.compiled:
            output = executable.transform_to_string(xdm_node=node) or ""
            for line in filter(None, output.split("\n")):
                role, positions, message = line.split("|", 2)
                element = label.root
                for position in positions.split():
                    if element not in children:
                        children[element] = list(element.iterchildren("*"))
                    element = children[element][int(position)]
                failures.append(_Failure(name, role, element, message))
        return failures


def _may_be_padded(text: str) -> bool:
    """Return False only if _PADDED would find nothing in the label of this text. It is far quicker."""
    # The description of a record is most of a label, and is mostly the same as in the last one.
    head, tag, rest = text.partition("<Record_")
    return _is_untidy.__wrapped__(head) or _is_untidy(tag + rest)


@lru_cache(maxsize=1)
def _is_untidy(text: str) -> bool:
    return "<!" in text or "<?" in text or _UNTIDY_VALUE.search(text) is not None


def _with_values(root: Element, rewrite: Callable[[Element], str]) -> str:
    """Return the text of a label, with each value that has spare white space rewritten."""
    root = copy.deepcopy(root)
    for element in cast(list[Element], _PADDED(root)):
        text = rewrite(element)
        del element[:]
        element.text = text
    return etree.tostring(root, encoding="unicode")


def _written(element: Element) -> str:
    """Return a value as NASA's tool takes it, which forgives only a closing tag on a line of its own."""
    text = "".join(cast(list[str], element.xpath("text()")))
    kept = text.rstrip()
    return kept + text[len(kept) :].partition("\n")[0]


def _only_warns(role: str) -> bool:
    return role.startswith(("warn", "info"))


def _finding(label: Label, name: str, role: str, element: Element, message: str) -> Finding:
    if role == FAILED:
        return label.finding("schema.schematron", element, f"A rule of {name} cannot be applied: {message}")
    found = _offending_value(element, message)
    if len(message) > _MESSAGE_LENGTH:
        message = message[:_MESSAGE_LENGTH] + "..."
    message = message or f"A rule of {name} fails."
    if found:
        message = f"{message}{'.' * (message[-1] != '.')} The label has {found[0]} {found[1]!r}."
    rule = "schema.schematron-warning" if _only_warns(role) else "schema.schematron"
    return replace(label.finding(rule, element, message, local_name(element)), value=found and found[1])


def _offending_value(element: Element, message: str) -> tuple[str, str] | None:
    """Return the name and value that a failed rule is about.

    That is an XML attribute that the message names, or the element's own value, or for a class the first of
    its attributes that the message names.
    """
    words = re.findall(r"@?\w+", message)
    for word in words:
        if word[0] == "@" and (text := element.get(word[1:])) is not None:
            return word[1:], shorten(text, _VALUE_LENGTH)
    leaves = {
        local_name(item): item for item in element.iterchildren("*", reversed=True) if item.find("*") is None
    }
    leaf = element if element.find("*") is None else next((leaves[w] for w in words if w in leaves), None)
    return None if leaf is None else (local_name(leaf), shorten(text_of(leaf), _VALUE_LENGTH))


@lru_cache(maxsize=64)
def rule_sets_for(store: Store, urls: tuple[str, ...]) -> RuleSets:
    rules = RuleSets()
    singles: dict[str, Path] = {}
    for file in store.singles(".sch"):
        singles.setdefault(dictionary_of(file.name)[0], file)
    paths = []
    for url in urls:
        name, path = name_of(url), store.find(url)
        given = singles.pop(dictionary_of(name)[0], None)
        if given and path not in store.singles(".sch"):
            path = given
            rules.stand_ins.append((given.name, name))
        if path is None:
            rules.lacking.append(str(absent(name)))
        else:
            paths.append(path)
    for path in dict.fromkeys([*paths, *singles.values()]):
        rules.files.add(path)
        try:
            document = load(path)
            rules.compiled.append((path.name, _compile(document)))
            rules.words.update(re.findall(r"(?<=:)[a-z]\w*", document.data.decode("latin-1")))
        except Unusable as error:
            rules.lacking.append(str(error))
    return rules


@cache
def _processor() -> Any:
    if sys.platform == "linux":
        import resource

        if 0 <= resource.getrlimit(resource.RLIMIT_AS)[0] < _ADDRESS_SPACE:
            raise Unusable(
                "Schematron needs 34 GiB of address space, though little memory. "
                "Lift `ulimit -v`, and limit memory with `ulimit -d` or a cgroup."
            )
    from saxonche import PySaxonProcessor

    processor = PySaxonProcessor(license=False)
    processor.set_configuration_property("http://saxon.sf.net/feature/allowedProtocols", "")
    return processor


@lru_cache(maxsize=128)
def _compile(document: SchemaFile) -> Any:
    processor = _processor()
    from saxonche import PySaxonApiError

    try:
        text = stylesheet(document.root())
        executable = processor.new_xslt30_processor().compile_stylesheet(stylesheet_text=text)
    except (ValueError, PySaxonApiError) as error:
        raise unusable(document.name, " ".join(str(error).split())[:_MESSAGE_LENGTH]) from None
    release_pages()
    return executable
