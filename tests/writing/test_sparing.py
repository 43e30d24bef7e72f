"""A result changes only its own dataset, or its own layer."""

import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import geopandas
import openpyxl
import pyogrio
import pyproj
import pytest
import rasterio.shutil

import kusabi
from support.hosts import command_words, contents
from support.sites import CRS, EAST, NORTH, bench, joint_row, write_surface, write_table, write_wedge


@pytest.fixture
def site(tmp_path):
    return write_wedge(tmp_path)


@pytest.fixture
def zoning(site, tmp_path):
    kusabi.wedgeblocks(*site.values(), tmp_path / "blocks.gpkg")
    return {"BLOCKS": [tmp_path / "blocks.gpkg"], "DEM": site["DEM"]}


def refused(host, folder, tool, **given):
    """The message of a run that is refused, and changes nothing."""
    before = contents(folder)
    message = host.refusal(tool, **given)
    assert contents(folder) == before
    return message


def roads(path, **options):
    frame = geopandas.GeoDataFrame({"name": ["A1"]}, geometry=geopandas.points_from_xy([9], [47]), crs=4326)
    frame.to_file(path, **options)
    return frame


def vrt(path, source):
    with rasterio.open(source) as dataset:
        place = f"<SRS>{CRS}</SRS><GeoTransform>{str(dataset.transform.to_gdal())[1:-1]}</GeoTransform>"
        path.write_text(
            f'<VRTDataset rasterXSize="{dataset.width}" rasterYSize="{dataset.height}">{place}'
            '<VRTRasterBand dataType="Float64" band="1"><SimpleSource>'
            f'<SourceFilename relativeToVRT="1">{source.name}</SourceFilename>'
            "</SimpleSource></VRTRasterBand></VRTDataset>"
        )
    return path


@pytest.mark.parametrize("layer", ["|layername=blocks", "|layername=My-Blocks", ""])
def test_a_sqlite_database_keeps_its_other_tables(host, qgis, site, tmp_path, layer):
    path = tmp_path / "db.sqlite"
    roads(path, driver="SQLite", layer="roads")
    with closing(sqlite3.connect(path)) as database:
        database.executescript("CREATE TABLE notes (text); INSERT INTO notes VALUES ('precious')")
    for friction in (20, 35):
        host.run("wedgeblocks", **site, FRICTION=friction, OUTPUT=f"{path}{layer}")
    name = layer.partition("=")[2].lower().replace("-", "_") or "db"
    assert geopandas.read_file(path, layer=name).hazard.tolist() == [3]
    assert geopandas.read_file(path, layer="roads").name.tolist() == ["A1"]
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT * FROM notes").fetchall() == [("precious",)]
    assert "4: fails dry" in qgis.call("opened", f"{path}|layername={name}")["legend"]
    assert "4: fails dry" not in qgis.call("opened", f"{path}|layername=roads")["legend"]
    assert "35.0 degrees" in kusabi.report([f"{path}|layername={name}"])


def test_a_database_that_is_not_spatial_keeps_its_tables(host, site, tmp_path):
    with closing(sqlite3.connect(path := tmp_path / "db.sqlite")) as database:
        database.executescript("CREATE TABLE notes (text); INSERT INTO notes VALUES ('precious')")
    host.run("wedgeblocks", **site, OUTPUT=f"{path}|layername=blocks")
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("SELECT text, hazard FROM notes, blocks").fetchall() == [("precious", 3)]


def test_a_file_that_cannot_take_a_layer_keeps_what_it_has(host, site, tmp_path):
    book = openpyxl.Workbook()
    book.create_sheet("costs")
    book.save(tmp_path / "book.xlsx")
    roads(tmp_path / "site.geojson")
    for name in ("book.xlsx", "book.xlsx|layername=blocks", "site.geojson|layername=blocks"):
        assert "would be lost" in refused(host, tmp_path, "wedges", **site, OUTPUT=tmp_path / name)
    for _ in range(2):
        host.run("wedges", **site, OUTPUT=tmp_path / "own.xlsx|layername=first")
    assert "holds first" in refused(
        host, tmp_path, "wedges", **site, OUTPUT=tmp_path / "own.xlsx|layername=second"
    )


def test_a_raster_in_a_geopackage_is_not_replaced_by_a_layer(host, site, tmp_path):
    small = write_surface(tmp_path / "small.tif", lambda x, y: bench()(x, y).astype("float32"))
    rasterio.shutil.copy(small, path := tmp_path / "site.gpkg", driver="GPKG")
    assert "is a raster" in refused(host, tmp_path, "wedges", **site, OUTPUT=path)
    assert len(host.layer("wedges", **{**site, "DEM": path}, OUTPUT=f"{path}|layername=wedges")) == 1
    with rasterio.open(path) as dem:
        assert dem.read(1).max() == 110


def test_no_file_that_an_input_draws_on_is_replaced(host, zoning, site, tmp_path):
    tile = zoning["DEM"]
    nested = vrt(tmp_path / "region.vrt", vrt(tmp_path / "mosaic.vrt", tile))
    (tmp_path / "link.tif").symlink_to(tile)
    for dem in (tmp_path / "mosaic.vrt", nested, tmp_path / "link.tif"):
        message = refused(host, tmp_path, "zones", **{**zoning, "DEM": dem}, OUTPUT=tile)
        assert "replace the input" in message and "Zones in m2" not in message
    kusabi.joints(site["JOINTS"], tmp_path / "survey.shp", crs=CRS)
    (tmp_path / "joints.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="survey"><SrcDataSource relativeToVRT="1">survey.shp'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    given = {"JOINTS": tmp_path / "joints.vrt", "OUTPUT": tmp_path / "survey.shp"}
    assert "replace the input" in refused(host, tmp_path, "joints", **given)


def test_a_dem_with_an_open_option_is_read_and_not_replaced(plugin, zoning, tmp_path):
    given = {**zoning, "DEM": {"raster": f"{zoning['DEM']}|option:NUM_THREADS=2"}}
    assert "replace the input" in refused(plugin, tmp_path, "zones", **given, OUTPUT=zoning["DEM"])
    assert plugin.run("zones", **given).raster().max() == 3


def test_no_part_of_a_namesake_is_changed(host, site, zoning, tmp_path):
    roads(tmp_path / "s3.shp")
    assert "share s3.prj with s3.shp" in refused(
        host, tmp_path, "zones", **zoning, OUTPUT=tmp_path / "s3.asc"
    )
    rasterio.shutil.copy(site["DEM"], tmp_path / "site.asc", driver="AAIGrid")
    assert "share site.prj with site.asc" in refused(
        host, tmp_path, "wedges", **site, OUTPUT=tmp_path / "site.shp"
    )
    (tmp_path / "costs.dbf").write_text("a table of its own")
    assert "costs.dbf" in refused(host, tmp_path, "wedges", **site, OUTPUT=tmp_path / "costs.shp")
    (tmp_path / "dem.qml").write_text("the user's own style")
    assert "share dem.qml with dem.tif" in refused(
        host, tmp_path, "wedges", **site, OUTPUT=tmp_path / "dem.fgb"
    )


def test_two_kinds_of_result_never_share_a_style(host, site, zoning, tmp_path):
    both = {"OUTPUT": tmp_path / "hz.tif", "ZONES": tmp_path / "hz.shp"}
    assert "share hz.qml" in refused(host, tmp_path, "zones", **zoning, **both)
    host.run("zones", **zoning, OUTPUT=both["OUTPUT"], ZONES=tmp_path / "hz.gpkg")
    assert "share hz.qml" in refused(host, tmp_path, "wedges", **site, OUTPUT=tmp_path / "hz.shp")


def test_namesakes_that_harm_nothing_are_written_again_and_again(host, qgis, site, tmp_path):
    for _ in range(2):
        host.run("wedges", **site, OUTPUT=tmp_path / "joints.shp")
        host.run("joints", JOINTS=site["JOINTS"], CRS=CRS, OUTPUT=tmp_path / "joints.shp", SKIPPED="")
        host.run("joints", JOINTS=site["JOINTS"], OUTPUT=tmp_path / "a.geojson", SKIPPED=tmp_path / "a.csv")
        host.run("wedgeblocks", **site, FRICTION=21, OUTPUT=tmp_path / "b.shp")
        assert "b.fgb.qmd" in host.run("wedgeblocks", **site, FRICTION=34, OUTPUT=tmp_path / "b.fgb").log
    assert "inclined" in qgis.call("opened", tmp_path / "a.geojson")["legend"]
    for name, own, other in (("b.shp", "21.0", "34.0"), ("b.fgb", "34.0", "21.0")):
        page = kusabi.report([tmp_path / name])
        assert f"{own} degrees" in page and f"{other} degrees" not in page
    (tmp_path / "joints.shp").unlink()
    host.run("wedges", **site, OUTPUT=tmp_path / "joints.shp")


def test_one_path_spelt_two_ways_is_one_path(host, site, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "link").symlink_to(tmp_path / "out")
    for name in ("a.csv", "a.gpkg"):
        for other in (f"out/../out/{name}", f"link/{name}", f"out/A{name[1:]}"):
            given = {"OUTPUT": tmp_path / "out" / name, "SKIPPED": tmp_path / other}
            assert "same file" in refused(host, tmp_path, "joints", JOINTS=site["JOINTS"], **given)
    given = {
        "OUTPUT": tmp_path / "out/a.gpkg|layername=one",
        "SKIPPED": tmp_path / "link/a.gpkg|layername=two",
    }
    host.run("joints", JOINTS=site["JOINTS"], **given)
    assert {"one", "two"} <= set(pyogrio.list_layers(tmp_path / "out/a.gpkg")[:, 0])


def test_two_outputs_of_a_model_cannot_have_one_place(qgis, site, tmp_path):
    given, path = {name: str(value) for name, value in site.items()}, tmp_path / "both.gpkg"
    steps = [("lines", "kusabi:wedges", given), ("blocks", "kusabi:wedgeblocks", given)]
    qgis.call("save_model", model := tmp_path / "two.model3", steps, 2)
    reply = qgis.call("run_model", model, path, f"{tmp_path}/./both.gpkg")
    assert "Two outputs of the model" in reply["error"] + reply["log"]
    for _ in range(2):
        layers = (f"ogr:dbname='{path}' table=\"{name}\" (geom)" for name in "ab")
        assert "error" not in qgis.call("run_model", model, *layers)
    assert {"a", "b"} <= set(pyogrio.list_layers(path)[:, 0])
    path.unlink()
    outputs = {"reach:Reach": tmp_path / "r.tif", "zones:Hazard": tmp_path / "h.tif"}
    outputs.update(
        dict.fromkeys(("wedgeblocks:Wedge blocks", "keyblocks:Key blocks", "zones:Hazard zones"), path)
    )
    assert "Two outputs of the model" in qgis.call("run", "kusabi:sitezoning", {**site, **outputs})["error"]
    assert not path.exists()


@pytest.mark.parametrize("suffix", [".gpkg", ".sqlite"])
def test_a_layer_that_is_saved_during_a_run_stays(site, tmp_path, suffix):
    """The other run starts at each moment in turn, and waits if the first is saving."""
    others, path = [], tmp_path / f"site{suffix}"

    def meddle(share):
        if share >= 0.9 and len(others) < 3:
            words = command_words("wedges", {**site, "OUTPUT": f"{path}|layername=other{len(others)}"})
            others.append(subprocess.Popen([sys.executable, "-m", "kusabi", *words, "--quiet"]))
            with suppress(subprocess.TimeoutExpired):
                others[-1].wait(3)

    kusabi.wedgeblocks(*site.values(), f"{path}|layername=first")
    kusabi.wedgeblocks(*site.values(), f"{path}|layername=second", progress=meddle)
    assert [each.wait(60) for each in others] == [0, 0, 0]
    assert {"first", "second", "other0", "other1", "other2"} <= set(pyogrio.list_layers(path)[:, 0])


@pytest.mark.parametrize("name", ["n/a!b", "x!y/a;b", "Val d'Isere/q?r#s t", "a.zip!/b"])
def test_a_result_lies_where_it_was_asked_for(host, site, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    before = set(contents(tmp_path))
    for suffix in (".csv", ".shp", ".gpkg", ".gpkg"):
        host.run("wedgeblocks", **site, OUTPUT=(path := tmp_path / "out" / f"{name}{suffix}"))
        raster = path.with_name(f"{path.stem} zoned.tif")
        host.run("zones", BLOCKS=[path], DEM=site["DEM"], OUTPUT=raster, ZONES="")
        assert kusabi.reach(site["DEM"], [raster]).values.max() == 3 and path.exists()
    assert {each.parent for each in set(contents(tmp_path)) - before} == {path.parent}


def test_an_apostrophe_survives_save_to_geopackage(plugin, site, tmp_path):
    (folder := tmp_path / "Val d'Isere").mkdir()
    escaped = str(folder / "site.gpkg").replace("'", "\\'")
    plugin.run("wedges", **site, OUTPUT=f"ogr:dbname='{escaped}' table=\"wedges\" (geom)")
    assert list(tmp_path.glob("Val*/*")) == [folder / "site.gpkg"]


@pytest.mark.parametrize("crs", ["+proj=tmerc +lat_0=46.1 +lon_0=11.3 +k=1 +ellps=GRS80 +units=m", None])
def test_geojson_without_an_epsg_code_is_not_read_as_degrees(host, qgis, tmp_path, crs):
    dem = write_surface(tmp_path / "dem.tif", bench(), crs=crs)
    joints = write_table(tmp_path / "joints.csv", [joint_row("119/50"), joint_row("241/50")])
    blocks = host.layer("wedgeblocks", DEM=dem, JOINTS=joints, OUTPUT=(path := tmp_path / "blocks.geojson"))
    assert not blocks.crs.is_geographic and blocks.total_bounds[:2] == pytest.approx([EAST, NORTH], abs=20)
    assert qgis.call("opened", path)["crs"] != "EPSG:4326"
    assert host.run("zones", BLOCKS=[path], DEM=dem).raster().max() == 3
    if crs:
        assert blocks.crs.equals(pyproj.CRS(crs))
        assert "GML cannot hold" in host.run("wedges", DEM=dem, JOINTS=joints, OUTPUT=tmp_path / "w.gml").log


def test_a_shapefile_in_capitals_is_not_hidden_by_a_result(host, site, tmp_path):
    kusabi.joints(site["JOINTS"], tmp_path / "SURVEY.shp", crs=CRS)
    for part in list(tmp_path.glob("SURVEY.*")):
        part.rename(part.with_name(part.name.upper()))
    path = tmp_path / "SURVEY.SHP"
    assert "SURVEY.SHP" in refused(host, tmp_path, "wedges", DEM=site["DEM"], JOINTS=path, OUTPUT=path)


def test_a_namesake_that_cannot_own_the_style_stops_nothing(host, site, tmp_path):
    roads(tmp_path / "mine.shp")
    for name in ("mine.qml", "mine.qgz", "mine.pdf", "old.png", "old.txt"):
        (tmp_path / name).write_text("the user's")
    assert len(host.layer("wedges", **site, OUTPUT=tmp_path / "mine.shp")) == 1
    host.run("wedges", **site, OUTPUT=tmp_path / "old.shp")
    unsigned = (tmp_path / "old.qmd").read_text().partition("<!-- for")[0]  # as 0.1.0 writes it
    (tmp_path / "old.qmd").write_text(unsigned)
    assert "volume" in host.layer("wedgeblocks", **site, OUTPUT=tmp_path / "old.shp")


@pytest.mark.parametrize("name", ["hz.csv", "hz.xlsx"])
def test_a_layer_that_is_saved_as_a_table_may_have_a_rasters_name(host, zoning, tmp_path, name):
    for _ in range(2):
        host.run("zones", **zoning, OUTPUT=tmp_path / "hz.tif", ZONES=tmp_path / name)
    assert "rasterrenderer" in (tmp_path / "hz.qml").read_text() and (tmp_path / f"{name}.qmd").exists()


def test_a_folder_of_shapefiles_keeps_the_one_that_is_read(host, site, tmp_path):
    kusabi.joints(site["JOINTS"], path := tmp_path / "field" / "survey.shp", crs=CRS)
    given = {"DEM": site["DEM"], "JOINTS": path.parent}
    assert "replace the input" in refused(host, tmp_path, "wedges", **given, OUTPUT=path)
    assert len(host.layer("wedges", **given, OUTPUT=path.with_name("wedges.shp"))) == 1


def test_a_vrt_by_another_ending_is_followed(host, zoning, tmp_path):
    dem = vrt(tmp_path / "region.vrt", vrt(tmp_path / "mosaic.xml", zoning["DEM"]))
    assert "replace the input" in refused(
        host, tmp_path, "zones", **{**zoning, "DEM": dem}, OUTPUT=zoning["DEM"]
    )


def test_a_vrt_holds_only_its_own_table_of_a_geopackage(host, site, tmp_path):
    kusabi.joints(site["JOINTS"], f"{tmp_path / 'site.gpkg'}|layername=survey", crs=CRS)
    (tmp_path / "joints.vrt").write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="joints"><SrcDataSource relativeToVRT="1">site.gpkg'
        "</SrcDataSource><SrcLayer>Survey</SrcLayer></OGRVRTLayer></OGRVRTDataSource>"
    )
    given, path = {**site, "JOINTS": tmp_path / "joints.vrt"}, tmp_path / "site.gpkg"
    for _ in range(2):
        assert len(host.layer("wedges", **given, OUTPUT=f"{path}|layername=wedges")) == 1
    assert "replace the input" in host.refusal("wedges", **given, OUTPUT=f"{path}|layername=survey")


def test_a_spatialite_database_keeps_its_index_and_its_own_tables(host, site, tmp_path):
    roads(path := tmp_path / "db.sqlite", driver="SQLite", layer="roads", SPATIALITE="YES")
    with closing(sqlite3.connect(path)) as database:  # a GDAL without SpatiaLite makes none
        database.execute("CREATE VIRTUAL TABLE IF NOT EXISTS idx_roads_GEOMETRY USING rtree(id, a, b, c, d)")
    for name in ("idx_roads_geometry", "idx_roads_geometry_node", "spatialite_history"):
        message = refused(host, tmp_path, "wedges", **site, OUTPUT=f"{path}|layername={name}")
        assert "part of the file itself" in message


def test_a_name_that_only_starts_like_an_inner_tables_is_free(host, site, tmp_path):
    for _ in range(2):
        assert len(host.layer("wedges", **site, OUTPUT=tmp_path / "rtree_trial.gpkg")) == 1
