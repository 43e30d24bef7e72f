import numpy as np
import pytest
import shapely
from scipy.optimize import brentq, curve_fit
from scipy.spatial import cKDTree

from kusabi.tools.stress.conditions import excavation, self_weight
from kusabi.tools.stress.elements import GROUND, Mesh, displacements, loads, stiffness_matrix, stresses
from kusabi.tools.stress.materials import Rock, apparent_dip, at_rest
from kusabi.tools.stress.meshing import mesh_of
from kusabi.tools.stress.profiles import Profile
from kusabi.tools.stress.regions import regions_of
from kusabi.tools.stress.strength import RockStrength, principal
from support.scikit_fem import self_weight_by_skfem

ISOTROPIC, LAYERED = Rock.isotropic(1, 1 / 3).stiffness(), Rock.layered(5, 1, 0.25, 0.1, 0.4)


def slope(angle=45, back=3, width=3, depth=2, size=1 / 30):
    profile = Profile.ideal(1, angle).widened(back, width / 2, depth)
    return profile, mesh_of(profile, size)


def at(state, name, *point):
    return state.mesh.interpolate(getattr(state, name), np.array([point], float))[0]


def at_toe(profile, state):
    p1, p3, _ = principal(at(state, "stress", *profile.probe(0.1)))
    return p1, (p1 - p3) / 2


def test_the_stiffness_of_layered_rock():
    assert LAYERED.stiffness() == pytest.approx(
        np.array([[5.84615, 0.76923, 0], [0.76923, 1.15385, 0], [0, 0, 0.4]]), abs=1e-5
    )
    turned = np.array([[3.94904, 1.49327, 1.43394], [1.49327, 1.60288, 0.59789], [1.43394, 0.59789, 1.12404]])
    assert LAYERED.stiffness(beta=-30) == pytest.approx(turned, abs=1e-5)
    assert LAYERED.stiffness(beta=30) == pytest.approx(turned * np.outer((1, 1, -1), (1, 1, -1)), abs=1e-5)


def test_orthotropic_rock_agrees_with_the_inverse_of_its_compliance_in_3d():
    rock = Rock(5, 1, 3, 0.1, 0.2, 0.15, 0.4)
    in_3d = np.linalg.inv([[1 / 5, -0.1, -0.2 / 5], [-0.1, 1, -0.15], [-0.2 / 5, -0.15, 1 / 3]])
    assert rock.stiffness()[:2, :2] == pytest.approx(in_3d[:2, :2])
    assert Rock.isotropic(2, 0.25).stiffness(37) == pytest.approx(
        3.2 * np.array([[0.75, 0.25, 0], [0.25, 0.75, 0], [0, 0, 0.25]])
    )


@pytest.mark.parametrize("nu2", [-0.3, -0.27, 0.1, 0.27, 0.28, 0.6])
def test_rock_is_possible_just_where_the_papers_k_is_positive(nu2):
    assert Rock.layered(5, 1, 0.25, nu2, 0.4).is_possible == (1 - 0.25 - 2 * 5 * nu2**2 > 0)


def test_apparent_dips():
    assert [apparent_dip(30, way, 200) for way in (200, 20, 110)] == pytest.approx([30, 150, 0])
    assert apparent_dip(45, 260, 200) == pytest.approx(np.degrees(np.arctan(0.5)))


def test_the_local_factor():
    strength = RockStrength(1, 30, 0.5, noise=0.01)
    p1, p3 = np.array([3, 0, 0, 0.0]), np.array([1, -1, -0.005, 0])
    assert strength.factor(p1, p3) == pytest.approx([1.86603, 0.5, 345.91, 999], rel=1e-5)
    assert principal(np.array([[-1.0, -1, -1]]))[2] == pytest.approx(45)


def test_the_patch_test():
    """Any linear displacement of the outline gives that one strain everywhere inside."""
    mesh, stiffness = slope(size=0.2)[1], LAYERED.stiffness(25)
    exact, matrix = mesh.points @ [[0.3, 0.1], [-0.5, 0.2]] + (1, 2), stiffness_matrix(mesh, stiffness)
    held = np.isin(np.arange(len(exact)), mesh.rim)[:, None] & (True, True)
    moved = exact * held + displacements(matrix, -(matrix @ (exact * held).ravel()), held)
    assert moved == pytest.approx(exact, abs=1e-9)
    assert np.abs(stresses(mesh, stiffness, moved) - stiffness @ (0.3, 0.2, -0.4)).max() < 1e-8


def test_errors_fall_with_the_cube_and_the_square_of_the_size():
    """ux = sin(pi x) sin(pi y) in a fixed square, under the body force that it needs."""
    (a, b, _), _, (_, _, g) = ISOTROPIC
    errors = []
    for count in (8, 16, 32):
        points = np.mgrid[: count + 1, : count + 1].reshape(2, -1).T / count
        first = np.arange(len(points)).reshape(count + 1, -1)[:-1, :-1].reshape(-1, 1)
        triangles = np.vstack(
            [first + np.array([0, count + 1, count + 2]), first + np.array([0, count + 2, 1])]
        )
        mesh = Mesh.of(points, triangles, np.empty((0, 2), int), np.empty(0))
        x, y = np.pi * np.moveaxis(mesh.gauss_points, 2, 0)
        force = np.pi**2 * np.stack(
            [(a + g) * np.sin(x) * np.sin(y), -(b + g) * np.cos(x) * np.cos(y)], axis=-1
        )
        held = np.isin(mesh.points, (0, 1)).any(axis=1)[:, None] & (True, True)
        moved = displacements(stiffness_matrix(mesh, ISOTROPIC), loads(mesh, force), held)
        probes = np.random.default_rng(0).random((4000, 2))
        (x, y), found = (
            np.pi * probes.T,
            mesh.interpolate(np.hstack([moved, stresses(mesh, ISOTROPIC, moved)]), probes),
        )
        errors.append(
            [
                np.std(found[:, 0] - np.sin(x) * np.sin(y)),
                np.std(found[:, 2] - a * np.pi * np.cos(x) * np.sin(y)),
            ]
        )
    assert -np.diff(np.log2(errors), axis=0) == pytest.approx(np.array([[3, 2], [3, 2]]), abs=0.2)


def test_scikit_fem_gives_the_same_displacements():
    mesh, stiffness = slope(60, size=0.1)[1], LAYERED.stiffness(30)
    points, theirs = self_weight_by_skfem(mesh, stiffness, (0.2, -1))
    apart, same = cKDTree(mesh.points).query(points)
    assert apart.max() < 1e-12 and len(points) == len(mesh.points)
    assert self_weight(mesh, stiffness, 1, kh=0.2).moved[same] == pytest.approx(theirs, abs=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_a_mesh_fills_any_profile_with_sound_elements(seed):
    random = np.random.default_rng(seed)
    points = np.cumsum(
        np.column_stack([random.uniform(0.01, 1, 40) ** 3, random.normal(-0.1, 0.3, 40)]), axis=0
    )
    points -= points[random.integers(40)]
    profile = Profile(points, np.ptp(points[:, 1]), tuple(points[[0, -1], 0])).widened(20, 5 * (seed % 2), 4)
    mesh = mesh_of(profile, profile.height / 20)
    area, corners = mesh.geometry()[0], mesh.points[mesh.elements[:, :3]]
    assert area.min() > 0 and area.sum() == pytest.approx(shapely.Polygon(profile.outline).area, rel=1e-9)
    quality = 4 * 3**0.5 * area / ((corners - np.roll(corners, 1, axis=1)) ** 2).sum(axis=(1, 2))
    buried = ~np.isin(mesh.elements, mesh.nodes_on(GROUND)).any(axis=1)  # a needle of rock has thin elements
    assert quality[buried].min() > 0.3 and np.percentile(quality[buried], 2) > 0.5

    waves = np.sin(3 * mesh.points[:, 0]) * np.sin(4 * mesh.points[:, 1]) + random.normal(0, 0.3)
    parts = [region for sign in (1, -1) for region in regions_of(mesh, sign * waves)]
    assert all(shapely.Polygon(region.rings[0], region.rings[1:]).is_valid for region in parts)
    assert sum(region.area for region in parts) == pytest.approx(area.sum(), rel=1e-6)


def test_level_ground():
    profile = Profile(np.array([(0.0, 0), (1, 0)]), 1, (0, 1)).widened(1, 1, 3)
    state = self_weight(mesh_of(profile, 0.2), ISOTROPIC, 1)
    assert state.stress == pytest.approx(state.mesh.points[:, 1:] * (0.5, 1, 0), abs=1e-9)
    assert at(state, "moved", 0.3, 0) == pytest.approx([0, -9 / (2 * ISOTROPIC[1, 1])], abs=1e-9)


def test_the_reference_model_in_the_three_conditions():
    _, mesh = slope()
    one, two = self_weight(mesh, ISOTROPIC, 1), excavation(mesh, ISOTROPIC, 1, at_rest(ISOTROPIC))
    assert at(one, "stress", -0.75, 0.5) == pytest.approx([-0.172, -0.319, 0.127], rel=0.01)
    assert at(one, "stress", -1, 0) == pytest.approx([-0.322, -0.814, 0.100], rel=0.01)
    assert at(one, "moved", -1, 1) == pytest.approx([-0.154, -2.620], rel=0.01)
    assert at(two, "moved", -1, 1) == pytest.approx([-0.154, 0.380], rel=0.01)
    assert two.stress == pytest.approx(one.stress, abs=1e-9)
    three = self_weight(mesh, ISOTROPIC, 1, left_fixed=True)
    assert at(three, "stress", -0.75, 0.5) == pytest.approx([-0.233, -0.361, 0.184], rel=0.01)
    wide = [
        at(self_weight(slope(back=6)[1], ISOTROPIC, 1, 0, fixed), "stress", -0.75, 0.5)
        for fixed in (False, True)
    ]
    assert wide[0] == pytest.approx(wide[1], abs=0.003)


@pytest.mark.parametrize(
    ("angle", "width", "tau"),
    [
        (30, 3, 0.108),
        (45, 3, 0.186),
        (60, 3, 0.255),
        (90, 3, 0.352),
        (45, 0, 0.083),
        (45, 1, 0.197),
        (45, 2, 0.194),
        (45, 6, 0.177),
    ],
)
def test_shear_inside_the_toe(angle, width, tau):
    profile, mesh = slope(angle, width=width)
    assert profile.probe(0.1) == pytest.approx(
        -0.1 * np.array([np.sin(np.radians(angle / 2)), np.cos(np.radians(angle / 2))])
    )
    assert at_toe(profile, self_weight(mesh, ISOTROPIC, 1))[1] == pytest.approx(tau, rel=0.03)


@pytest.mark.parametrize(("angle", "root"), [(45, 0.6736), (90, 0.5445)])
def test_the_peak_at_the_toe_grows_as_williams_found(angle, root):
    w = np.radians(180 + angle)
    assert brentq(lambda k: np.sin(k * w) + k * np.sin(w), 0.5, 0.9) == pytest.approx(root, abs=1e-4)
    state, radii = self_weight(slope(angle, size=1 / 80)[1], ISOTROPIC, 1), np.geomspace(0.005, 0.1, 40)
    mean = [at(state, "stress", *Profile.ideal(1, angle).probe(r))[:2].sum() for r in radii]
    fitted = curve_fit(lambda r, k, a, weight: a * r**k + weight * r, radii, mean, (-0.2, -1, 0))[0]
    assert fitted[0] == pytest.approx(root - 1, abs=0.03)


def test_a_vertical_face_has_more_tension():
    def area(angle):
        mesh = slope(angle)[1]
        tension = -principal(self_weight(mesh, ISOTROPIC, 1).stress)[1] - 0.005
        return sum(region.area for region in regions_of(mesh, tension, (-1.5 - (angle == 45), 0)))

    assert area(45) == 0 and area(90) == pytest.approx(0.12, abs=0.01)


@pytest.mark.parametrize(
    ("side", "beta", "crest", "toe"),
    [
        (3, 30, (-0.690, -2.816), (0.66, 0.34)),
        (3, 150, (0.049, -2.829), (0.75, 0.21)),
        (24, 30, (-1.85, -2.98), (0.42, 0.22)),
        (24, 150, (1.57, -3.04), (0.89, 0.28)),
    ],
)
def test_a_dip_slope_and_an_anaclinal_one(side, beta, crest, toe):
    profile, mesh = slope(back=side, width=3 if side == 3 else 48)
    state = self_weight(mesh, LAYERED.stiffness(beta), 1)
    assert at(state, "moved", -1, 1) == pytest.approx(crest, rel=0.01, abs=0.001)
    assert at_toe(profile, state) == pytest.approx(toe, rel=0.03)


def test_the_cut_alone_in_layered_rock():
    mesh = slope(back=24, width=48)[1]
    for beta, ux in ((30, 0.02), (150, -0.29)):
        stiffness = LAYERED.stiffness(beta)
        assert at(excavation(mesh, stiffness, 1, at_rest(stiffness)), "moved", -1, 1)[0] == pytest.approx(
            ux, abs=0.006
        )
