"""Nothing is guessed or dropped in silence."""

import gzip
import io
import sys

import numpy as np
import pandas as pd
import pytest

import seismobook as sb
from seismobook.catalogs._parsing import files


def read(text, **options):
    return sb.read_catalog(io.StringIO(text), **options)


def utc(text):
    return pd.Timestamp(text, tz="UTC")


@pytest.mark.parametrize(
    ("text", "options", "field", "value"),
    [
        ("date,mag\n01/02/2024,2\n", {"day_first": True}, "time", utc("2024-02-01")),
        ("date,mag\n01/02/2024,2\n", {"day_first": False}, "time", utc("2024-01-02")),
        ("date,mag\n13/02/24,2\n", {"time_format": "%d/%m/%y"}, "time", utc("2024-02-13")),
        ("time,mag\n45292.5,2\n", {"time_format": "excel"}, "time", utc("2024-01-01 12:00")),
        (
            "Date,Time,mag\n45292,0.25,2\n",
            {"time_format": "excel"},
            "time",
            utc("2024-01-01 06:00"),
        ),
        ("ML,Mw\n2.1,2.4\n", {"columns": {"magnitude": "mw"}}, "magnitude", 2.4),
        ("ML,Mw\n2.1,\n3,4\n", {"columns": {"magnitude": ["Mw", "ML"]}}, "magnitude_type", "ML"),
        ("MD,ML\n0.0,2.4\n3,0.0\n", {"columns": {"magnitude": ["MD", "ML"]}}, "magnitude", 2.4),
        (
            "time,Timezone,mag\n2024-07-01 12:00,AEST,2\n",
            {"timezone": "+10"},
            "time",
            utc("2024-07-01 02:00"),
        ),
        (
            "Date (Manila Time),mag\n2024-07-01 12:00,2\n",
            {"timezone": "+08"},
            "time",
            utc("2024-07-01 04:00"),
        ),
        ("M,ML\n2.1,2.4\n", {"columns": {"magnitude": "M"}}, "magnitude", 2.1),
        ("lat,size\n10,2.4\n", {"columns": {"magnitude": "size"}}, "magnitude", 2.4),
        ("a;b\n10;2.4\n", {"columns": {"magnitude": "b"}}, "magnitude", 2.4),
        ("\ufeff2024-01-05 10.5 2.4\n", {"names": "date lat mag"}, "latitude", 10.5),
        ("depth/km,mag\n7500,2\n300,3\n", {"depth_unit": "m"}, "depth", 7.5),
        (
            "Hora local,mag\n2024-07-01 12:00,2\n",
            {"timezone": "America/Santiago"},
            "time",
            utc("2024-07-01 16:00"),
        ),
        (
            "Time (JST),mag\n2024-07-01 12:00,2\n",
            {"timezone": "+09:00"},
            "time",
            utc("2024-07-01 03:00"),
        ),
        (
            "time,origin time,mag\n2024-07-01 12:00,2024-07-01 13:00,2\n",
            {"columns": {"time": "origin time"}},
            "time",
            utc("2024-07-01 13:00"),
        ),
        ("time,mag\n45123.5,2\n", {"columns": {"time": None}}, "magnitude", 2),
    ],
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(text, options, field, value):
    with pytest.raises(sb.CatalogError, match=f"{next(iter(options))}="):
        read(text)
    assert read(text, **options)[field][0] == value


def test_depths_in_miles_are_converted():
    assert read("Depth (mi),mag\n10,2\n")["depth"][0] == 16.09344


def test_two_sheets_with_magnitudes():
    file = io.BytesIO()
    with pd.ExcelWriter(file) as workbook:
        for year in (2023, 2024):
            pd.DataFrame({"mag": [year / 1000]}).to_excel(workbook, sheet_name=str(year))
    with pytest.raises(sb.CatalogError, match=r"'2023', '2024'.*sheet="):
        sb.read_catalog(io.BytesIO(file.getvalue()))
    assert sb.read_catalog(io.BytesIO(file.getvalue()), sheet="2024")["magnitude"][0] == 2.024


MIXED = """id,time,mag,magType,type
a,2020-01-01T00:00:00,0.0,ml,earthquake
b,2020-01-02T00:00:00,,ml,earthquake
c,2020-01-03T00:00:00,0.0,Unk,eq
d,2020-01-04T00:00:00,2.0,ml,Quarry Blast
a,2020-01-01T00:00:02,0.1,ml,earthquake
e,,2.5,ml,earthquake
f,2020-01-06T00:00:00,-0.5,ml,
"""


def test_every_row_is_kept_or_counted():
    with pytest.warns(UserWarning, match="Kept 2 of 7 rows.*no magnitude: 2"):
        catalog = read(MIXED)
    assert catalog["magnitude"].tolist() == [0.0, -0.5]
    assert catalog.attrs["reading"]["set_aside"] == {
        "not an earthquake": 1,
        "no magnitude": 2,
        "no time": 1,
        "repeated id": 1,
    }
    with pytest.warns(UserWarning, match="Kept 3 of 7"):
        assert read(MIXED, all_types=True)["event_type"][1] == "Quarry Blast"


def test_files_that_each_number_their_rows_from_one_lose_nothing(tmp_path):
    for year in (2021, 2020):
        (tmp_path / f"{year}.csv").write_text(f"id,date,mag\n1,{year}-05-01,3\n")
    with pytest.warns(UserWarning, match="id of a different event"):
        assert sb.read_catalog(tmp_path.glob("*.csv"))["time"].dt.year.tolist() == [2020, 2021]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("2.1\n2.5\n", {}, "taken to hold magnitudes"),
        ("lat,lon,mag\n0,0,2\n", {}, "exactly 0°, 0°"),
        ("depth,mag\n-5,2\n-9,2\n-7,2\n", {}, "Are they heights"),
        ("Latitud epicentral,mag\n5,2\n", {}, "Found no latitude"),
        ("date,mag\n1402-10-12,3\n", {}, "Only Gregorian"),
        ("mag\n9.8\n", {}, "largest ever"),
        ("mag,type\n2,tremor\n", {}, "unknown type were kept: 'tremor'"),
        ("lat,mag\n,2\n3,2\n", {}, "1 event with no latitude"),
        ("depth,mag\n-30,2\n-45,2\n", {}, "negative downward"),
        ("mag\n" + "0\n" * 5 + "2\n", {}, "may stand for 'unknown'"),
        ("mag\nNaN\n2\n\n3\nNaN\n\n", {}, "no magnitude: 3"),
        ("name,mag\na,2\nb,\n,\nc,3\n", {}, "no magnitude: 1"),
        ("year,month,day,mag\n1530,0,,6\n", {}, "A part is missing from 1 time,"),
        ("lat,mag\n1,2\n#3,4\n5,6\n", {}, "1 line starting with #"),
        ("time,mag\n2023-10-29 02:30,2\n", {"timezone": "Europe/Rome"}, "change of the clocks"),
    ],
)
def test_what_needs_checking_is_a_warning(text, options, message):
    with pytest.warns(UserWarning, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2020-01-02,95,10,2", "line 4: '95' in 'lat' is not a latitude"),
        ("2020-01-02,about 5,10,2", "'about 5' in 'lat'"),
        ("2020-01-02,5 E,10,2", "'5 E' in 'lat'"),
        ("2020-01-02,5,-999,2", "'-999' in 'depth'"),
        ("2020-01-02,5,10 mi,2", "'10 mi' in 'depth'"),
        ("2020-01-02,5,10,99", "'99' in 'mag'"),
        ("2020-01-02,5,10,9.9", "'9.9' in 'mag'"),
        ("2020-01-02,5,999,2", "'999' in 'depth'"),
        ("2020-01-02,5,10,inf", "'inf' in 'mag'"),
        ("2020-01-02,5,10,#DIV/0!", "'#DIV/0!' in 'mag'"),
        ("2020-02-30,5,10,2", "'2020-02-30' in 'time'"),
        ("2020-01-02 25:00,5,10,2", "'2020-01-02 25:00' in 'time'"),
        ("2020-01-02,5,10", "Line 4 has 3 cells"),
        ("2020-01-02,5,10,2,5", "Line 4 has 5 cells"),
    ],
)
@pytest.mark.parametrize("after", ["", "\n2020-01-03,5,10,2"])
def test_a_bad_value_is_shown_with_its_line_and_can_be_passed(row, message, after):
    text = f"time,lat,depth,mag\n2020-01-01,5,10,2\n\n{row}{after}"
    with pytest.raises(sb.CatalogError, match=f"{message}.*unreadable='missing'"):
        read(text)
    with pytest.warns(UserWarning):
        catalog = read(text, unreadable="missing")
    account = catalog.attrs["reading"]
    assert len(catalog) + sum(account["set_aside"].values()) == account["rows"] == 2 + bool(after)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("time,lat,mag\n", {}, "no events"),
        ("lat,mag\n1,\n2,\n", {}, "magnitude column is empty"),
        ("mag,type\n2,qb\n", {}, "No event is left of 1 row: not an earthquake: 1"),
        ('mag,place\n2,"a\n3,b\n4,"c"\n', {}, "unclosed quotation"),
        ("lat,,,,\n1,2\n", {}, "magnitude"),
        ("<!DOCTYPE html><html>Error 500</html>", {}, "web page"),
        ('{"features": [', {}, "looks like JSON"),
        ("date,mag\n13/01/2020,2\n01/13/2020,2\n", {}, "only be one and some only the other"),
        ("lat,mag\n1,2\n", {"columns": {"magnitude": "ML"}}, "asks for 'ML'.*'lat', 'mag'"),
        ("lat,mag\n1,2\n", {"columns": {"ML": "magnitude"}}, "maps fields"),
        ("1 2 3\n", {"names": "lat mag"}, "2 names, but line 1 has 3"),
        ("mag\n2\n", {"timezone": "Mars"}, "not a zone"),
        ("mag\n2\n", {"encoding": "runes"}, "does not fit"),
        ("mag\n2\n", {"depth_unit": "ft"}, "depth_unit must be one of"),
    ],
)
def test_errors_name_the_cause(text, options, message):
    with pytest.raises(sb.CatalogError, match=message):
        read(text, **options)


def test_sources_that_are_no_catalog(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(b"mag\n2\n" * 100)[:-12])
    for source, message in [
        (tmp_path / "absent.csv", "absent.csv.*No such file"),
        (tmp_path, "Is a directory"),
        (tmp_path / "cut.gz", "cut short"),
        ([], "list of sources is empty"),
        (np.ones(3), "from a ndarray"),
    ]:
        with pytest.raises(sb.CatalogError, match=message):
            sb.read_catalog(source)


def test_the_size_limit_applies_after_unpacking(tmp_path, monkeypatch):
    frame = pd.DataFrame({"mag": np.full(3000, 2.0), "place": "x" * 50})
    frame.to_csv(tmp_path / "a.csv")
    frame.to_csv(tmp_path / "a.csv.gz")
    frame.to_parquet(tmp_path / "a.parquet")
    frame.to_excel(tmp_path / "a.xlsx")
    monkeypatch.setattr(files, "MAX_BYTES", 100_000)
    for path in tmp_path.iterdir():
        with pytest.raises(sb.CatalogError, match="larger than the limit"):
            sb.read_catalog(path)


def test_without_obspy_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(sb.CatalogError, match=r"QuakeML.*pip install obspy"):
        read('<?xml version="1.0"?><q:quakeml></q:quakeml>')
