"""The parts of a GeoPackage that are plain SQLite: safe copies, styles and metadata."""

from __future__ import annotations

import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from ..errors import OutputError

_QGIS_METADATA = "http://mrcc.com/qgis.dtd"

# QGIS's table of styles, and the metadata extension of the GeoPackage standard.
_TABLES = """
CREATE TABLE IF NOT EXISTS layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),
    f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256),
    styleName TEXT(30), styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT,
    owner TEXT(30), ui TEXT(30), update_time DATETIME);
CREATE TABLE IF NOT EXISTS gpkg_metadata (
    id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, md_scope TEXT NOT NULL DEFAULT 'dataset',
    md_standard_uri TEXT NOT NULL, mime_type TEXT NOT NULL DEFAULT 'text/xml',
    metadata TEXT NOT NULL DEFAULT '');
CREATE TABLE IF NOT EXISTS gpkg_metadata_reference (
    reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT, row_id_value INTEGER,
    timestamp DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    md_file_id INTEGER NOT NULL REFERENCES gpkg_metadata(id),
    md_parent_id INTEGER REFERENCES gpkg_metadata(id));
CREATE TABLE IF NOT EXISTS gpkg_extensions (
    table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL,
    scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name));
INSERT OR IGNORE INTO gpkg_contents (table_name, data_type, identifier)
    VALUES ('layer_styles', 'attributes', 'layer_styles');
DELETE FROM gpkg_extensions WHERE extension_name = 'gpkg_metadata';
INSERT INTO gpkg_extensions
    SELECT name, NULL, 'gpkg_metadata', 'http://www.geopackage.org/spec120/#extension_metadata', 'read-write'
    FROM sqlite_master WHERE name IN ('gpkg_metadata', 'gpkg_metadata_reference');
"""


def layer_names(path: Path) -> list[str]:
    """The layers of a GeoPackage, none if there is no such file."""
    if not path.exists() or not path.stat().st_size:
        return []
    try:
        with closing(sqlite3.connect(path)) as database:
            rows = database.execute("SELECT table_name FROM gpkg_contents").fetchall()
    except sqlite3.Error as error:
        raise OutputError(
            f"{path} cannot be opened as a GeoPackage ({error}). Choose another name."
        ) from None
    return [name for (name,) in rows if name != "layer_styles"]


def copy_database(source: Path, target: Path) -> None:
    """Copy in one transaction. Unlike a file copy, this is safe while QGIS has either one open."""

    def give_up_if_locked(status: int, remaining: int, total: int) -> None:
        if status in (5, 6):  # SQLITE_BUSY and SQLITE_LOCKED, which would be retried for ever
            raise sqlite3.OperationalError("another program is writing to it")

    with closing(sqlite3.connect(source)) as old, closing(sqlite3.connect(target)) as new:
        old.backup(new, progress=give_up_if_locked)


def describe_layer(path: Path, layer: str, style: str, metadata: str) -> None:
    """Store a layer's default QML style and its QGIS metadata. The user's own styles stay."""
    with closing(sqlite3.connect(path)) as database, database:
        run = database.execute
        database.executescript(_TABLES)
        column = run("SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ?", [layer]).fetchone()
        run("DELETE FROM layer_styles WHERE f_table_name = ? AND styleName = 'Kusabi'", [layer])
        run("UPDATE layer_styles SET useAsDefault = 0 WHERE f_table_name = ?", [layer])
        run(
            "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, "
            "styleName, styleQML, styleSLD, useAsDefault, description, owner, update_time) "
            "VALUES ('', '', ?, ?, 'Kusabi', ?, '', 1, '', '', strftime('%Y-%m-%dT%H:%M:%fZ','now'))",
            [layer, column[0] if column else "", style],
        )
        added = run(
            "INSERT INTO gpkg_metadata (md_standard_uri, metadata) VALUES (?, ?)", [_QGIS_METADATA, metadata]
        )
        run(
            "INSERT INTO gpkg_metadata_reference (reference_scope, table_name, md_file_id) VALUES ('table', ?, ?)",
            [layer, added.lastrowid],
        )


def stored_metadata(path: Path, layer: str) -> str:
    """A layer's latest QGIS metadata, or nothing."""
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as database,
    ):
        for (xml,) in database.execute(
            "SELECT metadata FROM gpkg_metadata JOIN gpkg_metadata_reference ON id = md_file_id WHERE "
            "table_name = ? AND md_standard_uri = ? ORDER BY id DESC",
            [layer, _QGIS_METADATA],
        ):
            return str(xml)
    return ""
