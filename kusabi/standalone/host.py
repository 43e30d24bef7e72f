"""Files in and out with rasterio, GeoPandas, Shapely and pyproj."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import pyproj
import rasterio
import rasterio.features
import shapely
from rasterio.transform import Affine

from ..arrays import Array
from ..catalog.formats import TEXT_SUFFIXES, TIFF_OPTIONS
from ..errors import InputError, KusabiError
from ..feedback import Feedback
from ..host import Crs, Grid, RawLayer, RawRaster
from ..products import Layer, Raster
from .frames import crs_of, frame_of, read_frames


@contextmanager
def _writing() -> Iterator[None]:
    """GDAL's failures come in many classes, and the engine expects an OSError."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*'crs' was not provided.*")
            yield
    except (KusabiError, MemoryError):
        raise
    except Exception as error:
        raise OSError(str(error)) from error


@lru_cache(maxsize=16)
def _transformer(source: str, target: str) -> pyproj.Transformer:
    return pyproj.Transformer.from_crs(source, target, always_xy=True)


class StandaloneHost:
    """The engine's ``Host`` outside QGIS."""

    def is_raster(self, source: Any) -> bool:
        if isinstance(source, Raster):
            return True
        try:
            return (
                isinstance(source, str)
                and not source.lower().endswith(TEXT_SUFFIXES)
                and self.open_raster(source).bands > 0
            )
        except InputError:
            return False

    def open_raster(self, source: Any) -> RawRaster:
        if isinstance(source, Raster):  # an earlier result

            def held(band: int, rows: slice, cols: slice) -> Array:
                values = source.bands[band - 1, rows, cols]
                return np.where(values == source.nodata, np.nan, values)

            return RawRaster("the raster", source.grid, len(source.bands), held)
        source = getattr(source, "name", source) if not isinstance(source, str) else source
        if not isinstance(source, str):
            raise InputError(f"A raster is given as the path of a file, not as a {type(source).__name__}.")
        name = Path(source).name

        @contextmanager
        def opened() -> Iterator[Any]:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                    with rasterio.open(source) as dataset:
                        yield dataset
            except rasterio.errors.RasterioError as error:
                raise InputError(
                    f"{name} cannot be read as a raster: {error.__cause__ or error}. Check the path and the file."
                ) from None

        def read(band: int, rows: slice, cols: slice) -> Array:
            with opened() as dataset:
                window = ((rows.start, rows.stop), (cols.start, cols.stop))
                values = dataset.read(band, window=window, masked=True).astype(float).filled(np.nan)
                return values * dataset.scales[band - 1] + dataset.offsets[band - 1]

        with opened() as dataset:
            grid = Grid(dataset.transform.to_gdal(), dataset.shape, crs_of(dataset.crs or None))
            return RawRaster(
                name, grid, dataset.count, read, Path(source), [unit or "" for unit in dataset.units]
            )

    def read_layers(self, source: Any) -> list[RawLayer] | Path:
        return read_frames(source)

    def parse_wkt(self, texts: Sequence[str]) -> list[bytes | None]:
        return shapely.to_wkb(shapely.from_wkt(np.array(texts, object), on_invalid="ignore")).tolist()

    def crs(self, definition: str) -> Crs:
        crs = crs_of(definition)
        if crs is None:
            raise InputError(f"{definition} is not a CRS. Give a code such as EPSG:6677.")
        return crs

    def transform(self, points: Array, source: Crs, target: Crs) -> Array:
        try:
            return np.column_stack(_transformer(source.wkt, target.wkt).transform(*points.T.tolist()))
        except pyproj.exceptions.ProjError:
            return np.full(points.shape, np.nan)

    def rasterize(self, shapes: Sequence[bytes], values: Sequence[int], grid: Grid, touched: bool) -> Array:
        cells = np.zeros(grid.shape, np.uint8)
        if shapes:
            transform = Affine.from_gdal(*grid.transform)
            pairs = zip(shapely.from_wkb(shapes), values)
            rasterio.features.rasterize(pairs, out=cells, transform=transform, all_touched=touched)
        return cells

    def polygonize(self, raster: Raster) -> list[tuple[bytes, int]]:
        transform = Affine.from_gdal(*raster.grid.transform)
        found = rasterio.features.shapes(raster.values, raster.values != raster.nodata, transform=transform)
        return [(shapely.geometry.shape(shape).wkb, int(value)) for shape, value in found]

    def write_layer(self, layer: Layer, path: Path, name: str, driver: str, feedback: Feedback) -> None:
        frame = frame_of(layer)
        feedback.progress(0.3)
        options: dict[str, Any] = {"geometry_type": layer.geometry_type} if layer.shapes else {}
        if driver == "GPKG":
            options["dataset_options"] = {"VERSION": "1.2"}  # a newer one makes QGIS 3.22 warn
        elif driver == "CSV" and layer.shapes:
            options["layer_options"] = {"GEOMETRY": "AS_WKT"}
        with _writing():
            pyogrio.write_dataframe(frame, path, layer=name, driver=driver, encoding="UTF-8", **options)

    def write_raster(self, raster: Raster, path: Path, driver: str) -> None:
        grid, (rows, cols) = raster.grid, raster.grid.shape
        place = {"crs": grid.crs and grid.crs.wkt, "transform": Affine.from_gdal(*grid.transform)}
        options = {name.lower(): value for name, value in TIFF_OPTIONS.items()} if driver == "GTiff" else {}
        bands = raster.bands
        with _writing():
            with rasterio.open(
                path,
                "w",
                driver,
                cols,
                rows,
                len(bands),
                dtype=bands.dtype,
                nodata=raster.nodata,
                **place,
                **options,
            ) as dataset:
                dataset.write(bands)
                for number, name in enumerate(raster.names, 1):
                    dataset.set_band_description(number, name)
            # GDAL only logs a failure that comes as the file is closed, so read it back.
            with rasterio.open(path) as dataset:
                if not all(
                    np.array_equal(dataset.read(number), band) for number, band in enumerate(bands, 1)
                ):
                    raise OSError("the file is incomplete")
