"""Lines that come as rows of a table, or among the other things of a drawing."""

from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely

CASES = Path(__file__).parent / "cases"


def arc(dip_dir, dip, centre=(5, 4, 196)):
    """Six points of a plane."""
    a, d, turn = np.radians(dip_dir), np.radians(dip), np.linspace(0, 2.5, 6)[:, None]
    strike, down = (np.cos(a), -np.sin(a), 0), (np.sin(a) * np.cos(d), np.cos(a) * np.cos(d), -np.sin(d))
    return centre + 3 * (np.cos(turn) * strike + np.sin(turn) * down)


ARCS = {"A": arc(120, 50), "B": arc(200, 65)}
VERTICES = [(name, i, *point) for name, points in ARCS.items() for i, point in enumerate(points.tolist())]


def fits(result):
    return [(each.id, round(each.dip_dir), round(each.dip)) for each in result.layer().itertuples()]


def written(folder, header, rows):
    (path := folder / "traces.csv").write_text("\n".join([header, *rows]), "utf-8")
    return path


def test_compass_traces(host):
    assert fits(host.run("tracefit", TRACES=CASES / "trace-table" / "cut_traces.csv")) == [("1", 120, 50)]


@pytest.mark.parametrize(
    ("header", "form", "order"),
    [
        ("Name,X,Y,Z", "{0},{2},{3},{4}", range(12)),
        ("id,line,Easting,Northing,Elevation", "{0}{1},{0},{2},{3},{4}", range(12)),
        ("trace_id,vertex_index,x,y,z", "{0},{1},{2},{3},{4}", (7, 3, 0, 11, 5, 1, 9, 2, 6, 4, 10, 8)),
    ],
)
def test_a_row_for_each_vertex(host, tmp_path, header, form, order):
    result = host.run(
        "tracefit", TRACES=written(tmp_path, header, [form.format(*VERTICES[i]) for i in order])
    )
    assert sorted(fits(result)) == [("A", 120, 50), ("B", 200, 65)]
    for line in result.layer().itertuples():
        assert shapely.get_coordinates(line.geometry, include_z=True) == pytest.approx(ARCS[line.id])


def test_a_row_for_each_straight_trace_bounds_a_block_as_lines_do(host, tmp_path):
    rows = ["-1,0,5,0,30,180", "-0.5,-1,2.5,5,70,120", "4.5,-1,1.5,5,70,240"]
    lines = ['"LINESTRING ({} {}, {} {})",{},{}'.format(*row.split(",")) for row in rows]
    face = {"FACE_DIP": 80, "FACE_DIP_DIR": 180}
    drawn = host.layer("keyblocks", TRACES=written(tmp_path, "WKT,dip,dip_dir", lines), **face)
    listed = host.layer("keyblocks", TRACES=written(tmp_path, "x1,y1,x2,y2,dip,dip_dir", rows), **face)
    assert len(drawn) == 1 and listed.volume.tolist() == pytest.approx(drawn.volume.tolist())


def test_pieces_that_share_only_a_name_are_traces_of_their_own(host, tmp_path):
    path = written(tmp_path, "name,x1,y1,z1,x2,y2,z2", ["set1,0,0,1,4,0,2", "set1,0,3,1,4,3,5"])
    assert len(host.layer("tracefit", TRACES=path)) == 2


def test_a_row_of_no_line_does_not_join_the_last(host, tmp_path):
    rows = ["{0},{2},{3},{4}".format(*each) for each in VERTICES]
    result = host.run("tracefit", TRACES=written(tmp_path, "trace,x,y,z", [*rows, ",60,48,2352"]))
    assert fits(result) == [("A", 120, 50), ("B", 200, 65)] and "skipped row 13" in result.log


def test_a_trace_with_a_bad_vertex_is_skipped_whole(host, tmp_path):
    rows = ["{0},{2},{3},{4}".format(*each) for each in VERTICES]
    rows[8] = "B,5.o,4,196"
    result = host.run("tracefit", TRACES=written(tmp_path, "trace,x,y,z", rows))
    assert fits(result) == [("A", 120, 50)] and "in its row 9, x is 5.o" in result.log


def test_points_that_are_no_vertices_are_refused_with_the_way_to_lines(host, tmp_path):
    assert "line_id" in host.refusal(
        "tracefit", TRACES=written(tmp_path, "x,y,z", ["0,0,1", "1,2,3", "4,1,2"])
    )
    joints = written(tmp_path, "name,x,y,z,dip,dip_dir", ["a,0,0,1,50,120", "a,1,2,3,60,200"])
    assert "JOINTS" in host.refusal("tracefit", TRACES=joints)


def test_a_label_in_a_drawing_is_skipped_by_name(host):
    result = host.run("tracefit", TRACES=CASES / "dxf-mixed" / "traces.dxf")
    assert fits(result) == [("1", 120, 50)] and "skipped row 2: it is the label J1" in result.log


@pytest.mark.parametrize("suffix", [".dxf", ".gpkg"])
def test_lines_among_points_and_polygons(host, tmp_path, suffix):
    others = [shapely.Point(1, 2, 3), shapely.Point(2, 2, 3), shapely.force_3d(shapely.box(0, 0, 1, 1))]
    shapes = [*others, *map(shapely.LineString, ARCS.values())]
    geopandas.GeoSeries(shapes, crs="EPSG:32632").to_file(path := tmp_path / f"traces{suffix}")
    result = host.run("tracefit", TRACES=path)
    assert fits(result) == [("4", 120, 50), ("5", 200, 65)] and "3 skipped" in result.log


def test_a_circle_in_a_drawing_is_no_trace(host, tmp_path):
    drawing = (CASES / "dxf-mixed" / "traces.dxf").read_text().splitlines()
    at = [line.strip() for line in drawing].index("ENTITIES") + 1
    circle = ["0", "CIRCLE", "100", "AcDbEntity", "8", "0", "100", "AcDbCircle"]
    circle += ["10", "5", "20", "5", "30", "195", "40", "1"]
    (path := tmp_path / "circled.dxf").write_text("\n".join([*drawing[:at], *circle, *drawing[at:], ""]))
    result = host.run("tracefit", TRACES=path)
    assert [fit[1:] for fit in fits(result)] == [(120, 50)] and "row 1: it is an annotation" in result.log
