"""Text that does not name its encoding."""

from pathlib import Path

import geopandas
import pytest

from kusabi.reading.tables.encodings import doubt_of, encoding_of

NOTES = [
    ("cp1251", "Трещина-1", "сухая"),
    ("cp1251", "ТР1", "ГЛИНА"),
    ("gbk", "节理1", "泥质充填"),
    ("gbk", "裂隙1", ""),
    ("cp949", "절리1", "점토 충전"),
    ("cp949", "단층1", ""),
    ("gbk", "北坡A", ""),
    ("cp949", "가1", ""),
    ("big5", "節理1", "風化"),
    ("cp932", "節1", ""),
]


def csv(name, note):
    return f"id,dip,dip_dir,note\n{name},50,120,{note}\n"


def test_cyrillic_ids(host):
    assert host.layer("joints", JOINTS=Path(__file__).parent / "cases/code-page/joints.csv").id.tolist() == [
        "\u04221",
        "\u04222",
    ]


@pytest.mark.parametrize(("encoding", "name", "note"), NOTES)
def test_a_code_page_is_detected_and_named(host, tmp_path, encoding, name, note):
    (path := tmp_path / "joints.csv").write_text(csv(name, note), encoding)
    result = host.run("joints", JOINTS=path)
    assert result.layer().id.tolist() == [name] and "set ENCODING" in result.log
    assert "set ENCODING" not in host.run("joints", JOINTS=path, ENCODING=encoding).log


@pytest.mark.parametrize(
    "note",
    [
        "fenêtre à côté, été",
        "Größe, Klüfte",
        "São João, ação",
        "45°, ±2, 3 m², nº 4",
        "Ø 5 “wet”…",
        "á í það",
    ],
)
def test_western_text_is_not_doubted(note):
    text = csv("é1", note)
    assert encoding_of(text.encode("cp1252")) == "cp1252" and not doubt_of(text, "cp1252")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "\u04221"), ("cp1250", "Skała"), ("cp1253", "Διάκλαση"), ("euc_jp", "節理")],
)
def test_what_cannot_be_told_is_doubted(encoding, name):
    data = csv(name, "").encode(encoding)
    assert doubt_of(data.decode(found := encoding_of(data)), found)


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Трещина"), ("gbk", "节理")])
def test_a_shapefile_that_names_no_encoding(host, tmp_path, encoding, name):
    columns = {"id": [name], "dip": 50, "dip_dir": 120}
    layer = geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy([5e5], [5e6]), crs=32632)
    layer.to_file(path := tmp_path / "joints.shp", encoding=encoding)
    path.with_suffix(".cpg").unlink()
    result = host.run("joints", JOINTS=path)
    assert result.layer().id.tolist() == [name] and "set ENCODING" in result.log


def test_a_shapefile_with_japanese_names_of_columns_and_no_encoding(host, tmp_path):
    columns = {"id": ["節理1"], "傾斜": 50, "傾斜方位": 120}
    layer = geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy([5e5], [5e6]), crs=32632)
    layer.to_file(path := tmp_path / "joints.shp", encoding="cp932")
    path.with_suffix(".cpg").unlink()
    assert host.layer("joints", JOINTS=path)[["id", "dip", "dip_dir"]].values.tolist() == [["節理1", 50, 120]]
