import contextlib
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kusabi
from kusabi.basics.attitude import angle_between
from kusabi.reading.attitudes.notation import Unreadable, read_azimuth, read_dip, read_side, split_pair
from kusabi.reading.tables.cells import as_number

DIPS = st.integers(1, 899).map(lambda tenths: tenths / 10)
DIRECTIONS = st.integers(0, 3599).map(lambda tenths: tenths / 10)
LIKELY_TEXT = st.text("0123456789NSEWnsew .,/-+°e;\t\"'#\n北東０．", max_size=14)


def quadrant(azimuth):
    azimuth = round(azimuth % 360, 1)
    from_north = min(azimuth, 360 - azimuth)
    return f"{'NS'[from_north > 90]}{min(from_north, 180 - from_north):.1f}{'EW'[azimuth > 180]}"


def side(direction):
    return ["N", "NE", "E", "SE", "S", "SW", "W", "NW"][round(direction / 45) % 8]


def full_width(text):
    wide = "".join(chr(ord(c) + 0xFEE0) if "!" <= c <= "~" else c for c in text)
    assert unicodedata.normalize("NFKC", wide) == text
    return wide


# A header, a row from the dip and the dip direction, and the convention.
NOTATIONS = [
    ("dip;dip_dir", lambda d, a: f"{d};{a}", "auto"),
    ("dip;dip_dir", lambda d, a: f"{d}°;{a - 360:.1f}°", "auto"),
    ("dip;dip_dir", lambda d, a: f"{d};{quadrant(a)}", "auto"),
    ("strike;dip", lambda d, a: f"{(a - 90) % 360:05.1f};{d}", "auto"),
    ("strike;dip", lambda d, a: f"{(a + 90) % 360:.1f};{d}", "left_hand"),
    ("strike;dip", lambda d, a: f"{(a + 90) % 180:.1f};{d}{side(a)}", "auto"),
    ("strike;dip;dip_dir", lambda d, a: f"{quadrant(a + 90)};{d};{side(a)}", "auto"),
    ("attitude", lambda d, a: f"{quadrant(a - 90)} {d}{side(a)}", "auto"),
    ("走向傾斜", lambda d, a: f"{quadrant(a + 90)}{d}°{side(a)}", "auto"),
    ("dip/dip_dir", lambda d, a: f"{d}/{a}", "auto"),
    ("dipdir/dip", lambda d, a: f"{a} / {d}", "auto"),
    ("trend;plunge", lambda d, a: f"{(a + 180) % 360:.1f};{90 - d:.1f}", "poles"),
]


@pytest.mark.parametrize(("header", "row", "convention"), NOTATIONS)
@settings(max_examples=25)
@given(
    planes=st.lists(st.tuples(DIPS.filter(lambda dip: 2 < dip < 88), DIRECTIONS), min_size=1, max_size=8),
    style=st.sampled_from([str, str.lower, full_width, lambda text: text.replace(".", ",")]),
)
def test_every_notation_round_trips(tmp_path_factory, header, row, convention, planes, style):
    path = tmp_path_factory.getbasetemp() / "notation.csv"
    rows = (";".join(map(style, row(*plane).split(";"))) for plane in planes)
    path.write_text("\n".join([header, *rows]), encoding="utf-8")
    found = kusabi.joints(path, convention=convention)
    assert found.dip.tolist() == pytest.approx([dip for dip, _ in planes])
    assert max(map(angle_between, found.dip_dir, (direction for _, direction in planes))) < 1e-9


@settings(max_examples=2000)
@given(st.one_of(st.text(), LIKELY_TEXT))
def test_any_cell_is_read_in_range_or_refused(text):
    for cell in (text, *split_pair(text)):
        with contextlib.suppress(Unreadable):
            assert 0 <= read_azimuth(cell)[0] < 360
        with contextlib.suppress(Unreadable):
            assert 0 <= read_dip(cell)[0] <= 90
        assert read_side(cell) is None or 0 <= read_side(cell) < 360
        assert abs(as_number(cell)) != float("inf")


@settings(max_examples=400)
@given(
    header=st.sampled_from(["", "x,y,dip,dip_dir\n", "strike dip\n", "attitude\n", "dip;azimuth;radius\n"]),
    body=st.one_of(
        st.binary(max_size=60), st.lists(LIKELY_TEXT, max_size=8).map(lambda cells: ",".join(cells).encode())
    ),
    convention=st.sampled_from(["auto", "left_hand", "poles"]),
)
def test_any_file_is_read_in_range_or_refused(tmp_path_factory, header, body, convention):
    path = tmp_path_factory.getbasetemp() / "anything.csv"
    path.write_bytes(header.encode() + body)
    with contextlib.suppress(kusabi.InputError):
        found = kusabi.joints(path, convention=convention)
        assert found.dip.between(0, 90).all() and found.dip_dir.between(0, 360).all()


@pytest.mark.parametrize(
    "text",
    [
        "5151645.07",
        "5151645,07",
        "5,151,645.07",
        "5.151.645,07",
        "5 151 645,07",
        "5'151'645.07",
        "5.15164507E+06",
    ],
)
def test_numbers(text):
    assert as_number(text) == pytest.approx(5151645.07, abs=1e-6)
    assert as_number("−" + text) == -as_number(text)
