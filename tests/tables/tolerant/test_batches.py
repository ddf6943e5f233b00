"""The shortcuts for regular records, held to the reading of one record and one value at a time."""

import gzip
import hashlib
from collections import Counter
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import product
from random import Random

import pytest

from pdsgen.checks.digests import FileStamp, knowing
from pdsgen.errors import DataError
from pdsgen.tables.model import Field
from pdsgen.tables.times import parse_time
from pdsgen.tables.tolerant import batches, clocks, columns, conform, conforming, detect, familiar
from pdsgen.tables.tolerant.layout import FileLayout
from pdsgen.tables.tolerant.numbers import is_fill

ODD = [
    *("", " ", "NaN", "n/a", "-999", "-99.90", "9999", "-1e31", "-32768", "007", "1.0", "1.5"),
    *("1e3", "1E12", "1.5e1", "1D3", "12x", "x", "#DIV/0!", "#DIV/1!", "#4", "# note", "3-Jan", " 12", "12 "),
    *('"12"', '""', '" a"', '"a,b"', 'a"b', '"', "'a'", '="1"', "UNK", '"UNK"', "A7", "é", "\0"),
    *("1.234", "1,5", "a1:23", "a 1-2-3", "9999.00", "-1.0e+31", "-0", "\x1a", "\t1"),
    *("2020-02-30T00:00:00.000", "2020-060T24:00:00.000"),
    *("2020-02-29T00:60:00.000", "2020-060T00:00:60.000"),
    *("1" * 19, "total", "2021-02-29T00:00:00", "2020-02-29T00:00:00", "2016-366T23:59:60.000", "2020-001"),
    *("2020-01-01 00:00:00", "2020-01-01T00:00:00.1230", "2020-01-01T00:00:00Z", "13/01/2020 00:00", "2020"),
]  # fmt: skip
CLOCKS = ["%Y-%m-%dT%H:%M:%S", "%Y-%jT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%j %H:%M:%S", "%Y-%m-%d"]
TIMES = ["PDS3_Time", "PDS3_Time", "ASCII_Date_Time_YMD", "ASCII_Date_Time_DOY", "ASCII_Date_Time_YMD_UTC"]


def random_column(random, name):
    """Return a field, and a function that gives its value in a record."""
    kind = random.choice(["time", "integer", "real", "text"])
    constants = (("missing_constant", random.choice(["UNK", "A7", "12x", "-999"])),) * (random.random() < 0.2)
    if kind == "time":
        form, digits = random.choice(CLOCKS), random.choice([0, 0, 2, 4, 4, 4, 7])
        step, zone = random.choice([0.034, 0.1, 1, 40_000]), random.choice(["", "", "Z"])

        def time(row):
            moment = datetime(2020, 2, 28, 23, 59, 30) + timedelta(seconds=row * step)
            return f"{moment:{form}}" + (f"{moment:.%f}"[:digits] + zone) * ("%H" in form)

        return Field(
            name, random.choice(TIMES), length=random.choice([None, None, 19]), constants=constants
        ), time
    if kind == "text":
        form = random.choice(["{}", '"{}"', "A{}", '"A{}"', "on", '"a b"', "'a{}'"])
        return Field(name, "ASCII_String", constants=constants), lambda row: form.format(row % 13)
    if kind == "integer" and random.random() < 0.3:
        return Field(name, "ASCII_Integer", unit="ms"), lambda row: str(86_370_000 + 34 * row)
    forms = ["{:.0f}"] * 6 if kind == "integer" else ["{:.3f}", "{:.1f}", "{:.2e}", "{:.0f}"] * 2
    form = random.choice([*forms, "{:.1f}", "{:.0f}x", "{:7.0f}", '"{:.0f}"'])
    field = Field(name, f"ASCII_{kind.title()}", constants=constants, valid_maximum="980")
    return field, lambda row: form.format(random.uniform(-999, 999))


def random_table(random):
    fields, makers = zip(*(random_column(random, name) for name in "ABCDEF"[: random.randint(1, 6)]))  # noqa: B905
    rows = [[make(row) for make in makers] for row in range(random.randint(30, 90))]
    for _ in range(random.choice([0, 0, 1, 1, 2, 8])):
        rows[random.randrange(24, len(rows))][random.randrange(len(fields))] = random.choice(ODD)
    names = [field.name.lower() for field in fields]
    if random.random() < 0.25:
        rows.insert(random.randrange(24, len(rows)), random.choice([[""], ["# note"], names, ["1"] * 7]))
    rows.insert(0, names)
    if random.random() < 0.1:
        rows = [row[::-1] for row in rows]
    if random.random() < 0.1:
        rows = [[str(number - 1) if number else "", *row] for number, row in enumerate(rows)]
    mark, end = random.choice(",,,,;\t|"), random.choice(["\n", "\n", "\r\n", "\r\n", "\r"])
    lines = [mark.join(row) + (end if random.random() < 0.995 else "\n") for row in rows]
    return fields, "".join(lines)[: random.choice([None] * 9 + [-1])].encode()


@contextmanager
def without_shortcuts():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "regular_batch", lambda *_: None)
        patch.setattr(familiar, "count_familiar", lambda *_: 0)
        patch.setattr(columns, "_sifted", lambda values, *_: values)
        patch.setattr(clocks, "are_iso_times", lambda _: False)
        patch.setattr(conforming._Conformer, "_is_scanned", lambda *_: False)
        yield


@pytest.fixture
def taken(monkeypatch):
    """Make batches small, and count the regular ones."""
    counts, regular_batch = Counter(), batches.regular_batch

    def counted(*arguments):
        batch = regular_batch(*arguments)
        counts[batch is not None] += 1
        return batch

    def passed(*arguments, count_familiar=familiar.count_familiar):
        count = count_familiar(*arguments)
        counts["familiar"] += count > 0
        return count

    monkeypatch.setattr(batches, "regular_batch", counted)
    monkeypatch.setattr(familiar, "count_familiar", passed)
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 200)
    return counts


def conformed(path, fields, sis_form):
    out = path.with_suffix(".out")
    result = conform(path, out, fields, header_rows=1, sis_form=sis_form)
    return result, out.read_bytes() if result.scan else None


def detected(path):
    try:
        table = detect.detect_table(path)
    except DataError as error:
        return error.findings
    return table, [list(column.types) for column in table.columns]


def test_mending_gives_the_same_bytes_and_findings(tmp_path, taken):
    path, written = tmp_path / "table.csv", 0
    for seed in range(200):
        fields, content = random_table(Random(seed))
        path.write_bytes(content)
        with without_shortcuts():
            expected = conformed(path, fields, seed % 3 == 0)
        assert conformed(path, fields, seed % 3 == 0) == expected, seed
        written += expected[1] is not None
    assert written > 60 and taken[True] > 600 and taken[False] > 50


def test_detection_gives_the_same_types_and_doubts(tmp_path, taken):
    path = tmp_path / "table.csv"
    for seed in range(200):
        path.write_bytes(random_table(Random(seed))[1])
        with without_shortcuts():
            expected = detected(path)
        assert detected(path) == expected, seed
    assert taken[True] > 300 and taken["familiar"] > 200 and taken[False] > 50


@pytest.mark.parametrize("mark", ",;\t|")
def test_no_mark_of_missing_values_is_passed_over_in_any_column(mark):
    layout = FileLayout(mark, 3, (0, 1, 2), None)
    types = dict.fromkeys(range(3), ("ASCII_Integer", "ASCII_Real"))
    signs, ends = ("", "-"), ("", ".0", ".9", ".90", ".0e31", ".0E+30")
    numbers = (*range(100), 998, 999, 9998, 9999, 99999, *range(32766, 32770))
    for value in (f"{sign}{number}{end}" for sign, number, end in product(signs, numbers[1:], ends)):
        for place in range(3):
            row = mark.join(value if column == place else "5" for column in range(3))
            count = familiar.count_familiar(f"{mark.join('123')}\n{row}\r\n", layout, types)
            assert count == (0 if is_fill(value) else 2), row


@pytest.mark.parametrize("year", [1900, 2000, 2019, 2020, 2100])
def test_the_quick_check_of_times_knows_the_calendar(year):
    days = [f"{month:02}-{day:02}" for month, day in product(range(14), range(33))]
    for date in (f"{year}-{day}" for day in (*days, *(f"{day:03}" for day in range(400)))):
        left_to_the_full_check = date in ("2000-02-29", "2000-366")
        assert clocks.are_iso_times([date]) == (parse_time(date) is not None and not left_to_the_full_check)
    for clock in ("24:00:00", "00:60:00", "00:00:60", "00:00:00.", "00:00:00+01"):
        assert not clocks.are_iso_times([f"{year}-001T{clock}"])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_digest_taken_ahead_is_used_only_for_the_same_bytes(tmp_path, pack):
    path, out, content = tmp_path / "table.csv", tmp_path / "out.csv", b"a\r\n1\r\n2\r\n"
    path.write_bytes(pack(content))
    with path.open("rb") as file:
        ahead = {FileStamp.of(file.fileno()): hashlib.md5(pack(content)).hexdigest}
    with knowing(ahead):
        for text in (content, content + b"3\r\n"):
            if text != content:
                path.write_bytes(pack(text))
            result = conform(path, out, [Field("A", "ASCII_Integer")], header_rows=1)
            assert (result.scan.md5, result.findings) == (hashlib.md5(text).hexdigest(), ())
