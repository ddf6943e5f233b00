"""The screen's shortcut against the plain check, on tables whose columns are as regular as real ones."""

import platform
from dataclasses import replace
from random import Random

import pandas as pd
import pytest

from pdsgen.errors import DataError
from pdsgen.tables import plain, screen, source
from pdsgen.tables.frame import read_frame
from pdsgen.tables.model import Field, Group, Table
from pdsgen.tables.scan import scan_file
from pdsgen.tables.screen import kernel, proof, run
from pdsgen.tables.screen.machine import compile_screen
from pdsgen.tables.screen.memory import BATCH
from tests.tables.making import delimited, mutated, saved

ODD = [
    "",
    " ",
    "-",
    ".",
    "-.",
    "1.",
    ".5",
    "-0",
    "-0.0",
    "+1",
    "1e1",
    "1 ",
    "1 1",
    "- 1",
    "--1",
    "1-",
    "1.2.3",
]
ODD += ['"1"', '""', '" "', 'a"b"', '"a"b', ' "a"', '"a\\"', "é", "\t", "\0", "1\0", "\x7f", "/", ":", "N/A"]
ODD += ["9" * 15, "9" * 16, "." + "9" * 14, "-" + "9" * 14, "12345678", "1234567.", "12345678."]
FORMATS = ["%4d", "%15d", "%8.2f", "%15.9f", "%15f", "%9s", "%15s", "%15.3e"]


def column(random, name):
    """A field, and a function that gives its values. Limits lie among those, at their ends, or far off."""
    kind = random.choice(["Real", "Real", "Real", "Integer", "NonNegative_Integer", "String"])
    decimals = random.randrange(9) if kind == "Real" or random.random() < 0.05 else 0
    scale = 10.0 ** random.randint(-decimals, 13 - decimals)
    low = random.choice([0, 0, 1, -1, -3] if "Negative" not in kind else [0, 0, 0, 1, -1]) * scale
    spread, trimmed, padded = random.choice([0, 1, 2]) * scale, random.random() < 0.4, random.random() < 0.2
    words = random.sample(["a", "Off", " a b", "a  ", "  ", "-9", "x" * 13, "seven 7", "eight 88"], 3)
    quote, odd, empty = random.choice(["", '"']), random.choice([0, 0, 0.01]), random.choice([0, 0, 0.3, 1])

    def usual():
        if kind == "String":
            return quote + random.choice(words) + quote
        text = f"{low + spread * random.random():.{decimals}f}"
        return (text.rstrip("0") if trimmed and decimals else text).rjust(12 * padded)

    def value():
        return random.choice(ODD) if random.random() < odd else "" if random.random() < empty else usual()

    def maybe(choices, chance=0.25):
        return random.choice(choices) if random.random() < chance else None

    limits = [usual().strip(' "') or "0", f"{low:.{decimals}f}", "0", "-1E32", "1e30", "0.5"]
    field = Field(
        name,
        f"ASCII_{kind}",
        length=maybe([0, 3, 8, 9, 15, 200]),
        format=maybe(FORMATS),
        validation_format=maybe(FORMATS, 0.03),
        constants=tuple(("missing_constant", random.choice(limits)) for _ in range(random.choice([0, 0, 1]))),
        **{key: maybe(limits) for key in ("valid_minimum", "valid_maximum", "minimum", "maximum")},
    )
    return field, value


def regular_table(random):
    layout = random.choice(["delimited", "delimited", "delimited", "character", "binary"])
    fixed, ending = layout != "delimited", b"" if layout == "binary" else b"\r\n"
    members, cells, location = [], [], 0
    for number in range(random.randint(1, 5)):
        (field, value), repetitions = column(random, f"F{number}"), random.choice([1, 1, 3])
        length = random.choice([4, 8, 9, 15, 16]) if fixed else 0
        field = replace(field, location=0, length=length) if fixed else field
        members.append(Group(None, repetitions, (field,), *((location, length + 1) if fixed else ())))
        cells += [(value, length)] * repetitions
        location += repetitions * (length + 1)
    rows = [
        b",".join(value().encode().rjust(length)[-length:] for value, length in cells) + ending
        for _ in range(random.choice([BATCH, 3 * BATCH + 5]))
    ]
    table = Table(
        random.choice(["pds3", "pds4"]),
        layout,
        tuple(members),
        record_length=location - 1 + len(ending) if fixed else None,
        record_delimiter=ending,
    )
    return table, b"".join(rows)


def compare(folder, monkeypatch, seed):
    random = Random(seed)
    table, data = regular_table(random)
    path = saved(folder, mutated(random, data) if seed % 5 == 0 else data)

    def results(setting):
        monkeypatch.setenv("PDSGEN_SCREEN", setting)
        scan = scan_file(path, [table], statistics=seed % 3 > 0, distinct=["f4"])
        try:
            return scan, read_frame(path, table) if seed % 4 == 1 else None
        except DataError as error:
            return (scan, error.findings), None

    (expected, frame), (found, screened) = results("off"), results("on")
    assert found == expected, seed
    if frame is not None:
        pd.testing.assert_frame_equal(screened, frame, check_exact=True, obj=f"seed {seed}")


def test_findings_statistics_and_values_are_identical(tmp_path, monkeypatch):
    for seed in range(700):
        compare(tmp_path, monkeypatch, seed)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names an x86 processor")
def test_a_processor_without_wide_vectors_gives_the_same(tmp_path, monkeypatch):
    machine = compile_screen("x86-64")
    monkeypatch.setattr(screen, "_compiled", lambda: machine)
    for seed in range(1000, 1100):
        compare(tmp_path, monkeypatch, seed)


@pytest.mark.parametrize("kind", ["Real", "Integer", "NonNegative_Integer", "String"])
@pytest.mark.parametrize("standard", ["pds3", "pds4"])
def test_one_odd_value_among_plain_ones(tmp_path, monkeypatch, kind, standard):
    table = delimited(Field("A", f"ASCII_{kind}"), Field("B", "ASCII_String"), standard=standard)
    for row, odd in enumerate(ODD):
        rows = [f"{odd if n == row % BATCH else n},x\r\n" for n in range(BATCH)]
        path, scans = saved(tmp_path, "".join(rows).encode()), []
        for setting in ("off", "on"):
            monkeypatch.setenv("PDSGEN_SCREEN", setting)
            scans.append(scan_file(path, [table], statistics=True))
        assert scans[0] == scans[1], odd


@pytest.fixture
def shortcut_alone(tmp_path, monkeypatch):
    """A screen that ignores each batch its shortcut leaves, so what it gives is the shortcut's."""
    monkeypatch.setattr("pdsgen.native.compiler._FOLDER", tmp_path)
    monkeypatch.setattr(kernel, "_examine", lambda _: None)
    machine = compile_screen()
    monkeypatch.setattr(screen, "_compiled", lambda: machine)
    monkeypatch.setenv("PDSGEN_SCREEN", "on")
    return machine


def test_the_shortcut_rounds_as_python_does_and_takes_its_part_of_the_proof(
    tmp_path, monkeypatch, shortcut_alone
):
    random, texts = Random(1), []
    for _ in range(600):
        size = random.randint(1, 13)
        for _ in range(BATCH):
            digits, point = "".join(random.choices("01234567890", k=size)), random.randint(0, size)
            texts.append(
                random.choice(["", "-", " "]) + digits[:point] + random.choice(["", "."]) + digits[point:]
            )
    monkeypatch.setattr(source, "BLOCK_BYTES", 1 << 21)
    path = saved(tmp_path, "".join(f"{text}\r\n" for text in texts).encode())
    read = read_frame(path, delimited(Field("X", "ASCII_Real")))["X"].tolist()
    assert [value.hex() for value in read] == [float(text).hex() for text in texts]

    plan = proof.plan_of(Table("pds4", "delimited", proof._SHORT_FIELDS), statistics=True)
    given = (
        plan,
        plain.Framing(b"\r\n", 0),
        plain.RecordBlock(0, proof._SHORT_RECORDS, len(proof._SHORT_RECORDS)),
    )
    assert run.check_block(shortcut_alone, *given) == plain.check_block(*given)
