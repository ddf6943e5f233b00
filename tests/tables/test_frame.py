import csv
from datetime import datetime
from random import Random

import numpy as np
import pandas as pd
import pytest

from pdsgen.errors import DataError
from pdsgen.pds3.structure import read_structure
from pdsgen.tables.frame import read_frame
from pdsgen.tables.model import Field, Group
from pdsgen.tables.scan import scan_file
from tests.support import expect, outside
from tests.tables.making import delimited, saved

TABLE = delimited(
    Field("TIME", "PDS3_Time"),
    Field("NAME", "UTF8_String"),
    Field(
        "MASS", "ASCII_Real", unit="Da", aliases=("mass_per_charge",), constants=(("missing_constant", "-9"),)
    ),
    Group(None, 2, (Field("N", "ASCII_Integer", valid_maximum="1"),)),
)
DATA = '2005-048T01:02:03.5," a,é ",28,9007199254740993,1\r\n2005-02-18,,-9.0,,2\r\n'.encode()


@pytest.fixture(autouse=True, params=["off", "on"])
def _either_path(request, monkeypatch):
    monkeypatch.setenv("PDSGEN_SCREEN", request.param)


def test_types_missing_values_and_units(tmp_path):
    frame = read_frame(saved(tmp_path, DATA), TABLE)
    expected = {
        "TIME": np.array(["2005-02-17T01:02:03.5", "2005-02-18"], "M8[ns]"),
        "NAME": ["a,é", None],
        "MASS": [28.0, np.nan],
        "N_0": pd.array([9007199254740993, None], "Int64"),
        "N_1": [1, 2],
    }
    pd.testing.assert_frame_equal(frame, pd.DataFrame(expected), check_exact=True)
    assert frame.attrs["units"] == {"MASS": "Da"}


def test_columns_are_chosen_in_any_case_and_by_alias(tmp_path):
    path = saved(tmp_path, DATA)
    assert list(read_frame(path, TABLE, ["MASS_PER_CHARGE", "time"])) == ["TIME", "MASS"]
    with pytest.raises(DataError) as raised:
        read_frame(path, TABLE, ["speed"])
    expect(raised.value.findings, "table.no-field", line=None, field="speed")


@pytest.mark.parametrize(
    ("old", "new", "rule", "line"),
    [
        (b",28,", b",NaN,", "table.value-type", 1),
        (b",28,", b",2,8,", "table.field-count", 1),
        (b",2\r\n", b",2", "table.line-ending", 2),
        (b",,2\r\n", b"", "table.cut-record", 2),
    ],
)
def test_a_bad_value_never_becomes_a_number(tmp_path, old, new, rule, line):
    with pytest.raises(DataError) as raised:
        read_frame(saved(tmp_path, DATA.replace(old, new)), TABLE, ["mass"])
    expect(raised.value.findings, rule, line=line)


def test_no_reading_depends_on_what_was_read_or_scanned_before(tmp_path):
    names, random = "ABCDE", Random(1)
    table = delimited(*(Field(name, "ASCII_Integer", valid_maximum="99") for name in names))
    rows = [[100 * (n + 1) + row for n in range(len(names))] for row in range(70)]
    path = saved(tmp_path, "".join(",".join(map(str, row)) + "\r\n" for row in rows).encode())
    for _ in range(20):
        chosen = sorted(random.sample(names, random.randint(1, len(names))))
        expected = {name: [row[names.index(name)] for row in rows] for name in chosen}
        assert read_frame(path, table, chosen).to_dict("list") == expected
        found = [(finding.field, finding.count) for finding in scan_file(path, [table]).findings]
        assert found == [(name, len(rows)) for name in names]


def test_other_line_ends_leave_no_doubt(tmp_path):
    assert read_frame(saved(tmp_path, DATA.replace(b"\r", b"")), TABLE)["N_1"].tolist() == [1, 2]


def test_an_empty_table_keeps_its_columns(tmp_path):
    frame = read_frame(saved(tmp_path, b""), TABLE)
    assert (frame.shape, frame["TIME"].dtype.kind) == ((0, 5), "M")


def test_times_beyond_the_reach_of_nanoseconds(tmp_path):
    frame = read_frame(saved(tmp_path, b"1610-01-07\r\n2005-048\r\n"), delimited(Field("T", "PDS3_Time")))
    assert frame["T"].tolist() == [datetime(1610, 1, 7), datetime(2005, 2, 17)]


def test_the_real_hour_equals_what_the_csv_module_reads():
    path = outside("inms/200504800_L1A_05.CSV")
    fields, _ = read_structure(outside("inms/L1A_STRUCT_05.FMT"))
    lines = path.read_bytes().splitlines(keepends=True)
    frame = read_frame(path, delimited(*fields, standard="pds3", offset=sum(map(len, lines[:3]))))
    convert = {
        "PDS3_Time": lambda text: datetime.strptime(text, "%Y-%jT%H:%M:%S.%f"),
        "ASCII_String": str.strip,
    }
    for field, texts in zip(fields, zip(*csv.reader(map(bytes.decode, lines[3:])), strict=True), strict=True):
        expected = [convert.get(field.data_type, float)(text) for text in texts if text]
        assert frame[field.name].dropna().tolist() == expected, field.name
