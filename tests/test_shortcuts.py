"""A shortcut never changes a finding: each is held to the plain way, on seeded and damaged data."""

import hashlib
import re
import sys
from random import Random

import numpy as np
import pytest
from lxml import etree

from benchmarks import data
from pdsgen import validate
from pdsgen.checks import compact, digests, files
from pdsgen.pds3 import audit as pds3_audit
from pdsgen.pds4 import audit as pds4_audit
from pdsgen.pds4 import members
from pdsgen.pds4.schemas import schematron
from pdsgen.tables import elements
from pdsgen.tables.arrays import Array
from pdsgen.workers import dispatch


def test_the_text_of_a_label_shows_every_padded_value():
    random, skipped = Random(1), 0
    pieces = ["a", "b c", "é"] * 6 + [" ", "\n", "\t", "&#13;", "&gt;", "<!-- -->", "<?p?>", "<![CDATA[ ]]>"]

    def element(depth):
        name = random.choice(["v", "p:v", "Record_Binary", "description", "descriptions", "comment"])
        attribute = random.choice(["", "", ' u="&gt;a&lt;"', ' u=" "'])
        if depth < 2 and random.random() < 0.4:
            inside = "\n ".join(["", *(element(depth + 1) for _ in range(random.randint(1, 2))), ""])
        else:
            inside = "".join(random.choices(pieces, k=random.randrange(4)))
        return f"<{name}{attribute}>{inside}</{name}>"

    for _ in range(5000):
        root = etree.fromstring(f'<r xmlns:p="urn:p">{element(0)}</r>')
        if not schematron._may_be_padded(etree.tostring(root, encoding="unicode")):
            assert schematron._PADDED(root) == []
            skipped += 1
    assert 1000 < skipped < 4000


@pytest.mark.parametrize(
    ("data_type", "code"),
    [("IEEE754LSBSingle", "f4"), ("IEEE754LSBDouble", "f8"), ("SignedLSB8", "i8"), ("UnsignedByte", "u1")],
)
def test_the_extremes_of_a_block_hide_no_departure(monkeypatch, data_type, code):
    random = Random(code)
    values = {"f": [np.nan, np.inf, -np.inf, -0.0, 0.1, 2.50001], "i": [-3, 2**53 + 1], "u": [255]}[code[0]]
    limits = [
        None,
        None,
        "0",
        "-1",
        "0.1",
        "2.5000",
        "300",
        "9007199254740992",
        "9007199254740992.0",
        "1e400",
    ]
    cases = []
    for _ in range(600):
        numbers = np.array(random.choices([0, 1, 2, *values], k=random.randrange(4)), code)
        names = ("valid_minimum", "valid_maximum", "minimum", "maximum")
        array = Array(data_type, (1,), **{name: random.choice(limits) for name in names})
        cases.append((numbers, array, numbers.itemsize))
    quick = [elements.departures(*case, exact=True) for case in cases]
    monkeypatch.setattr(elements, "_all_within", lambda *_: False)
    assert quick == [elements.departures(*case, exact=True) for case in cases]
    assert any(quick) and not all(quick)


def test_a_path_without_links_resolves_within_its_root(tmp_path):
    random, folders = Random(1), [tmp_path / "in", tmp_path / "out"]
    for folder in [*folders, *(folder / "a" for folder in folders)]:
        folder.mkdir()
        (folder / "up").symlink_to("..")
        (folder / "away").symlink_to(folders[1])
    names = ["a", "a", "a", "up", "away", "..", "in", "absent"]
    quick = 0
    for _ in range(3000):
        root = folders[0].joinpath(*random.choices(names, k=random.randrange(2)))
        path = random.choice([root, root, tmp_path]).joinpath(*random.choices(names, k=random.randrange(4)))
        if files._has_no_link(path, root):
            assert files._resolves_within(path, root), (path, root)
            quick += 1
    assert 500 < quick < 2500


def damage(folder, random):
    labels = sorted(folder.rglob("product_*.xml"))
    inventory = folder / "data" / "collection_data.csv"
    rows = inventory.read_bytes().splitlines(keepends=True)
    for label in random.sample(labels, 6):
        text, other = label.read_text(), random.choice(labels).stem
        match random.randrange(8):
            case 0:
                label.unlink()
            case 1:
                label.rename(label.with_suffix(".lblx"))
            case 2:
                label.write_text(text.replace(f":{label.stem}<", f":{other}<"))
            case 3:
                label.write_text(text.replace(f">{label.stem}.csv<", f">{other}.csv<"))
            case 4:
                label.with_name(f"{label.stem.upper()}.csv").write_text("stray")
            case 5:
                label.write_text(re.sub("(?<=<lid_reference>)[^<]+", f"{data._LID}:{other}9", text, count=1))
            case 6:
                label.write_text(text.replace("<version_id>1.0", "<version_id>2.0"))
            case 7:
                rows.append(random.choice(rows).replace(b"::1.0", random.choice([b"::1.0", b"::2.0", b""])))
    inventory.write_bytes(b"".join(rows))
    label = inventory.with_suffix(".xml")
    label.write_text(re.sub(r"<records>\d+", f"<records>{len(rows)}", label.read_text()))


@pytest.mark.parametrize("seed", range(8))
def test_a_bundle_has_one_report_however_its_index_is_kept(tmp_path, monkeypatch, seed):
    data.small_products(tmp_path, 12)
    damage(tmp_path, Random(seed))
    target = tmp_path / "bundle.xml" if seed % 2 else tmp_path
    with monkeypatch.context() as patch:
        patch.setattr(members, "_with_repeats", lambda listed: ((member, True) for member in listed))
        plain = validate(target, scope="bundle", skip=["schema"], jobs=1)
    monkeypatch.setattr(compact, "MOST_IN_MEMORY", seed)
    monkeypatch.setattr(compact, "CHUNK_ITEMS", 3)
    assert validate(target, scope="bundle", skip=["schema"], jobs=1) == plain
    assert len({finding.rule for finding in plain.findings}) > 2


def pds3_files(folder, random):
    """A volume of files of many sizes, each with its MD5 in its label."""
    (folder / "VOLDESC.CAT").write_bytes(b"PDS_VERSION_ID = PDS3\r\nEND\r\n")
    for number in range(9):
        content = random.randbytes(random.randrange(1000, 3000))
        (folder / f"F{number}.DAT").write_bytes(content)
        lines = ["PDS_VERSION_ID = PDS3", "RECORD_TYPE = UNDEFINED", f'^HEADER = "F{number}.DAT"']
        lines += [f'MD5_CHECKSUM = "{hashlib.md5(content).hexdigest()}"', "OBJECT = HEADER", "BYTES = 10"]
        (folder / f"F{number}.LBL").write_text("\r\n".join([*lines, "END_OBJECT = HEADER", "END", ""]))
    return sorted(folder.glob("*.DAT"))


def pds4_tables(folder, _):
    data.small_products(folder, 9)
    return sorted(folder.rglob("product_*.csv"))


@pytest.mark.skipif(sys.platform != "linux", reason="files are hashed ahead only on Linux")
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("make", [pds3_files, pds4_tables])
def test_hashing_ahead_finds_the_files_that_were_altered(tmp_path, monkeypatch, make, jobs):
    altered = Random(jobs).sample(make(tmp_path, Random(jobs)), 3)
    for path in altered:
        path.write_bytes(path.read_bytes().replace(b"1", b"2", 1))
    plain = validate(tmp_path, skip=["schema"], jobs=1)
    for module in (digests, pds3_audit, pds4_audit):
        monkeypatch.setattr(module, "LEAST_BYTES", 1000)
    monkeypatch.setattr(digests, "_COMPILE_BYTES", 1)
    monkeypatch.setattr(dispatch, "POOL_SECONDS", 1e9)
    known = []
    monkeypatch.setattr(dispatch, "knowing", lambda ahead: known.extend(ahead) or digests.knowing(ahead))
    assert validate(tmp_path, skip=["schema"], jobs=jobs) == plain
    assert {tmp_path / f.path for f in plain.findings if f.rule == "file.checksum"} == set(altered)
    assert known or jobs == 1  # Not every processor has lanes.
