import pyogrio
import pytest

from kusabi.running.formats import LAYER_DRIVERS, RASTER_DRIVERS
from support.sites import CRS, bench, write_surface, write_wedge


@pytest.mark.parametrize("suffix", LAYER_DRIVERS)
def test_a_layer_takes_the_format_of_its_extension(host, tmp_path, suffix):
    found = host.layer(
        "wedgeblocks", **write_wedge(tmp_path), FRICTION=35, OUTPUT=tmp_path / f"blocks{suffix}"
    )
    assert float(found.fs_dry[0]) == pytest.approx(1.6325, rel=1e-4)
    assert found.slides_on[0] == "1 2"
    assert suffix in (".csv", ".xlsx") or found.crs.to_string() == CRS


@pytest.mark.parametrize("suffix", RASTER_DRIVERS)
def test_a_raster_takes_the_format_of_its_extension(host, tmp_path, suffix):
    site = write_wedge(tmp_path)
    blocks = host.run("wedgeblocks", **site).paths["OUTPUT"]
    assert (
        host.run("zones", BLOCKS=[blocks], DEM=site["DEM"], OUTPUT=tmp_path / f"hazard{suffix}")
        .raster()
        .max()
        == 3
    )


def test_an_unknown_extension_is_refused(host, tmp_path):
    assert ".gpkg" in host.refusal("wedges", **write_wedge(tmp_path), OUTPUT=tmp_path / "wedges.doc")


def test_an_old_gdal_does_not_mark_a_geopackage_with_no_crs_as_degrees(command, tmp_path, monkeypatch):
    monkeypatch.setattr(pyogrio, "__gdal_version__", (3, 8, 5))
    site = {**write_wedge(tmp_path), "DEM": write_surface(tmp_path / "local.tif", bench(), crs=None)}
    assert command.layer("wedges", **site).crs.name.lower() == "undefined cartesian srs"
