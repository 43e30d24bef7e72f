"""The tool for kinematic susceptibility."""

from ...basics.forms import Form
from ...running import shared_parameters as p
from ...running.parameters import Inputs, optional_layer
from ...running.tool import Output, Tool


class SusceptibilityInputs(Inputs):
    dem = p.DEM
    joints = p.ATTITUDES
    friction = p.FRICTION
    lateral_limit = p.LATERAL_LIMIT
    domains = optional_layer(
        "DOMAINS",
        "Structural domains",
        "Polygons, each with the joints that lie in it. Ground outside them, or in one with no joints, is nodata.",
    )
    seed = p.SEED
    tile_size = p.TILE_SIZE
    dem_options = p.DemOptions()
    table = p.TableOptions()


SUSCEPTIBILITY = Tool(
    "susceptibility",
    "Kinematic susceptibility",
    "Whole area",
    "Gives each cell of a DEM the share of joints that allow planar sliding or flexural toppling, and of "
    "pairs that allow wedge sliding or direct toppling. It takes every joint to be possible anywhere, or "
    "anywhere in its domain, so it needs no positions.",
    SusceptibilityInputs,
    (
        Output(
            "OUTPUT",
            Form.RASTER,
            "Susceptibility",
            "The bands planar, wedge, flexural and direct, each from 0 to 1.",
        ),
    ),
    limits="It tests orientations alone, with no water, quake or size. Direct toppling is an upper bound.",
    keywords="kinematic,markland,toppling,planar,wedge",
    example="""
    >>> kusabi.susceptibility(dem, joints, friction=35).names
    ('planar', 'wedge', 'flexural', 'direct')
    """,
)
