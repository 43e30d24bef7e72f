"""The engine's ``Host`` inside QGIS. It uses QGIS's own GDAL, never rasterio or pyproj."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr, osr
from qgis.core import QgsGeometry, QgsRasterLayer

from ..kusabi.arrays import Array
from ..kusabi.catalog.formats import TIFF_OPTIONS
from ..kusabi.errors import InputError
from ..kusabi.host import Crs, Grid
from ..kusabi.products import Raster
from . import reading, writing

_GDAL_TYPES = {"uint8": gdal.GDT_Byte, "float32": gdal.GDT_Float32}


class QgisHost:
    """Reads, reprojects, rasterises and writes."""

    open_raster = staticmethod(reading.open_raster)
    read_layers = staticmethod(reading.read_layers)
    write_layer = staticmethod(writing.write_layer)

    def is_raster(self, source: object) -> bool:
        return isinstance(source, QgsRasterLayer)

    def parse_wkt(self, texts: Sequence[str]) -> list[bytes | None]:
        return [reading.wkb_of(QgsGeometry.fromWkt(text)) for text in texts]

    def crs(self, definition: str) -> Crs:
        crs = reading.crs_of(definition)
        if crs is None:
            raise InputError(f"{definition} is not a CRS. Give a code such as EPSG:6677.")
        return crs

    def transform(self, points: Array, source: Crs, target: Crs) -> Array:
        moved = np.full(points.shape, np.nan)
        # Each of these errors means that there is no way between the two systems.
        with _quietly(), suppress(RuntimeError, TypeError, NotImplementedError):
            change = osr.CoordinateTransformation(
                *(reading.spatial_reference(c.wkt) for c in (source, target))
            )
            for start in range(0, len(points), 100_000):
                part = slice(start, start + 100_000)
                moved[part] = np.array(change.TransformPoints(points[part].tolist()))[:, :2]
        return moved

    def rasterize(self, shapes: Sequence[bytes], values: Sequence[int], grid: Grid, touched: bool) -> Array:
        cells = _in_memory(np.zeros(grid.shape, np.uint8), grid)
        _store, layer = _scratch_layer()
        for wkb, value in zip(shapes, values):
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetField(0, value)
            feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(wkb))
            layer.CreateFeature(feature)
        with _quietly():  # about the CRS, which neither needs
            failed = gdal.RasterizeLayer(
                cells, [1], layer, options=["ATTRIBUTE=value", f"ALL_TOUCHED={touched}"]
            )
        if failed:
            raise InputError(
                f"The blocks cannot be rasterised: {gdal.GetLastErrorMsg()}. Check their geometry."
            )
        return np.frombuffer(cells.ReadRaster(), np.uint8).reshape(grid.shape)

    def polygonize(self, raster: Raster) -> list[tuple[bytes, int]]:
        cells = _in_memory(raster.values, raster.grid, raster.nodata)
        _store, layer = _scratch_layer()
        band = cells.GetRasterBand(1)
        gdal.Polygonize(band, band.GetMaskBand(), layer, 0)
        return [(bytes(feature.GetGeometryRef().ExportToIsoWkb()), feature.GetField(0)) for feature in layer]

    def write_raster(self, raster: Raster, path: Path, driver: str) -> None:
        cells = _in_memory(raster.values, raster.grid, raster.nodata)
        if raster.grid.crs:
            cells.SetProjection(raster.grid.crs.wkt)
        for number, name in enumerate(raster.names, 1):
            cells.GetRasterBand(number).SetDescription(name)
        options = [f"{name}={value}" for name, value in TIFF_OPTIONS.items()] if driver == "GTiff" else []
        try:
            gdal.GetDriverByName(driver).CreateCopy(str(path), cells, options=options)
            # A failure as the file is closed is only logged, so read it back.
            written = gdal.Open(str(path))
            if (
                written is None
                or written.ReadRaster(buf_type=cells.GetRasterBand(1).DataType) != cells.ReadRaster()
            ):
                raise OSError(gdal.GetLastErrorMsg() or "the file is incomplete")
        except RuntimeError as error:
            raise OSError(str(error)) from error


def _in_memory(values: Array, grid: Grid, nodata: float | None = None) -> gdal.Dataset:
    rows, cols = grid.shape
    bands = values.reshape(-1, rows, cols)
    dataset = gdal.GetDriverByName("MEM").Create("", cols, rows, len(bands), _GDAL_TYPES[values.dtype.name])
    dataset.SetGeoTransform(grid.transform)
    for number, band in enumerate(bands, 1):
        dataset.GetRasterBand(number).WriteRaster(0, 0, cols, rows, band.tobytes())
        if nodata is not None:
            dataset.GetRasterBand(number).SetNoDataValue(nodata)
    return dataset


def _scratch_layer() -> tuple[ogr.DataSource, ogr.Layer]:
    """A layer with one whole-number field, and the store that must outlive it."""
    store = (ogr.GetDriverByName("Memory") or ogr.GetDriverByName("MEM")).CreateDataSource("")
    layer = store.CreateLayer("shapes")
    layer.CreateField(ogr.FieldDefn("value", ogr.OFTInteger))
    return store, layer


@contextmanager
def _quietly() -> Iterator[None]:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()
