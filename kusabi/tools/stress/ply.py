"""A mesh with values at its nodes, as a PLY file, which QGIS opens as a mesh layer."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ...basics.arrays import Array


def write_ply(path: Path, points: Array, triangles: Array, values: Mapping[str, Array]) -> None:
    """(n, 2) points, and a dataset for each of the values."""
    header = [
        "ply",
        "format ascii 1.0",
        f"element vertex {len(points)}",
        *(f"property double {name}" for name in ("x", "y", "z", *values)),
        f"element face {len(triangles)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write("\n".join(header))
        np.savetxt(file, np.column_stack([points, np.zeros(len(points)), *values.values()]), "%.10g")
        np.savetxt(file, triangles, "3 %d %d %d")
