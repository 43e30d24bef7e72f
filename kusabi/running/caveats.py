"""What each method does not show. The dialogs and the report state these."""

_BLOCKS = "Rock is rigid, and one block's hold on another is ignored. A block that is cut off may be larger than shown."
CAVEATS = {
    "hazardmap": "Only blocks that the mapped joints bound are found, so class 0 means nothing found, not safe. "
    "A slide on a single joint, and where fallen rock lands, are not shown.",
    "wedges": "It ignores cohesion, and can miss a slide on one joint.",
    "wedgeblocks": f"A wedge whose toe lies beyond the DEM is not found. {_BLOCKS}",
    "traces": "Joints are taken to be plane discs.",
    "tracefit": "A nearly straight trace fixes no plane.",
    "keyblocks": f"Only convex regions that traces close are found. Blocks do not rotate. {_BLOCKS}",
    "sets": "The sets are only as complete as the survey, which misses joints that run along it.",
    "setblocks": "It gives the kinds of block that are possible, not where they are.",
    "susceptibility": "It tests orientations alone, with no water, quake or size. Direct toppling is an upper bound.",
    "reach": "It is a screening method, not a trajectory model, and gives neither speed nor probability.",
    "zones": "Class 0 means nothing found, not safe. Nodata was not analysed.",
    "toppling": "It is two-dimensional and dry, with friction only.",
    "newmark": "The block is rigid and its strength constant, so the centimetres are an index, not a forecast.",
    "hollows": "It needs cells of 5 m or less, and takes the rock to be parallel to the ground.",
    "shallow": "Only the first failure of a hollow is found. Plane slopes are not analysed, "
    "and the rain that first wets the soil is extra.",
    "stress": "The rock is one elastic material with no joints. Stress at a sharp toe depends on the mesh.",
}
