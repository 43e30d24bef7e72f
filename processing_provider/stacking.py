"""The order and the ticks of the layers that one run loads."""

from __future__ import annotations

from qgis.core import QgsLayerTreeLayer, QgsMapLayer, QgsProject


class Stack:
    """QGIS loads results in the order of their paths, so each is moved as it comes."""

    def __init__(self) -> None:
        self._ranks: dict[str, int] = {}

    def place(self, project: QgsProject, layer: QgsMapLayer, rank: int, ticked: bool) -> None:
        """Put a layer below those of a lower rank, and above the rest."""
        node = project.layerTreeRoot().findLayer(layer.id())
        if node is None:
            return
        node.setItemVisibilityChecked(ticked)
        node.setExpanded(ticked)
        group = node.parent()
        ids = [each.layerId() if isinstance(each, QgsLayerTreeLayer) else "" for each in group.children()]
        own, placed = ids.index(layer.id()), [row for row, each in enumerate(ids) if each in self._ranks]
        first = max((row + 1 for row in placed if self._ranks[ids[row]] < rank), default=0)
        last = min((row for row in placed if self._ranks[ids[row]] > rank), default=len(ids))
        self._ranks[layer.id()] = rank
        if not first <= own < last:
            # The copy goes in first, since a layer with no node leaves the project.
            group.insertChildNode(first if own < first else last, node.clone())
            group.removeChildNode(node)
