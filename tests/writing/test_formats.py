import pytest

from kusabi.running.formats import LAYER_DRIVERS, RASTER_DRIVERS
from support.sites import CRS, write_wedge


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
