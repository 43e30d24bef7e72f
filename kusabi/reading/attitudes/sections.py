"""From the user's lines to sections of the DEM."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import norm
from ...terrain.sections import Section, cut_section
from ..ground.site import Site
from ..tables.table import Table
from .lines import lines_on_site, read_lines


def read_sections(table: Table, site: Site) -> list[tuple[int, str, Section]]:
    """The row, the name and the profile of each line. The parts of a multipart line are sections of their own."""
    drawn = read_lines(table)
    parts = lines_on_site(table, drawn.moved(drawn.lines.points * (1, 1, 0)), site)
    ids, warn, found = table.ids(), table.feedback.warn, []
    for index, (row, line) in enumerate(zip(parts.row.tolist(), parts.lines.paths())):
        table.feedback.check()
        own = np.flatnonzero(parts.row == row)
        name, section = ids[row] + f".{index - own[0] + 1}" * (len(own) > 1), cut_section(site.dem, line)
        if section is None:
            continue
        if (lost := norm(np.diff(line[:, :2], axis=0)).sum() - section.distance[-1]) > site.dem.cell:
            warn(f"Section {name}: {round(lost, 1):,g} m of it lie off the DEM and are left out.")
        if section.bridged:
            warn(
                f"Section {name}: {section.bridged:,.1f} m of it cross holes in the DEM, and are drawn straight."
            )
        found.append((row, name, section))
    on_dem = np.isin(np.arange(len(table)), [row for row, _, _ in found])
    table.skip(~on_dem, "it is off the DEM; check its CRS")
    return found
