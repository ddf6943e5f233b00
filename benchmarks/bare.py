"""XSD and Schematron alone, on one core: the least that any validator must do to a PDS4 label.

Run as `python benchmarks/bare.py FOLDER`. The schemas are those of the first label, compiled once.
A number after the folder shares the labels among so many processes, to show what more cores can give.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from lxml import etree

from pdsgen.pds4.label import read_label
from pdsgen.pds4.schemas import schematron
from pdsgen.pds4.schemas.named import named_schemas
from pdsgen.pds4.schemas.store import Store
from pdsgen.pds4.schemas.xsd import grammar_for


def main(folder: Path, processes: int) -> None:
    labels = sorted(folder.rglob("product_*.xml"))
    shares = [labels[first::processes] for first in range(min(processes, len(labels)))]
    if len(shares) == 1:
        _check(labels)
    else:
        with ProcessPoolExecutor(len(shares)) as pool:
            list(pool.map(_check, shares))


def _check(labels: list[Path]) -> None:
    store, named = Store.open((), ()), named_schemas(read_label(labels[0]))
    schema, rules = grammar_for(store, named.xsd).schema, schematron.rule_sets_for(store, named.schematron)
    if schema is None or not rules.compiled:
        sys.exit(3)
    saxon = schematron._processor()
    for label in labels:
        text = label.read_bytes()
        schema.assertValid(etree.fromstring(text))
        node = saxon.parse_xml(xml_text=text.decode(), encoding="UTF-8")
        for _, executable in rules.compiled:
            executable.transform_to_string(xdm_node=node)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 1)
