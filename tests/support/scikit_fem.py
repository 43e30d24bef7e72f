"""The same problem on the same triangles, solved by scikit-fem."""

import numpy as np
import skfem
from skfem.helpers import sym_grad


def self_weight_by_skfem(mesh, stiffness, force):
    """The nodes and their displacements, with the sides on rollers and the base fixed."""
    corners, triangles = np.unique(mesh.elements[:, :3], return_inverse=True)
    theirs = skfem.MeshTri(mesh.points[corners].T.copy(), triangles.reshape(-1, 3).T.copy())
    basis = skfem.Basis(theirs, skfem.ElementVector(skfem.ElementTriP2()), intorder=2)

    def strain(u):
        e = sym_grad(u)
        return np.array([e[0, 0], e[1, 1], 2 * e[0, 1]])

    matrix = skfem.BilinearForm(
        lambda u, v, _: (np.tensordot(stiffness, strain(u), 1) * strain(v)).sum(axis=0)
    ).assemble(basis)
    load = skfem.LinearForm(lambda v, _: force[0] * v[0] + force[1] * v[1]).assemble(basis)
    (x, y), (low, high) = basis.doflocs, (mesh.points.min(axis=0), mesh.points.max(axis=0))
    level = np.arange(basis.N) % 2 == 0
    held = np.isclose(y, low[1], 0) | (level & (np.isclose(x, low[0], 0) | np.isclose(x, high[0], 0)))
    moved = skfem.solve(*skfem.condense(matrix, load, D=np.flatnonzero(held)))
    return basis.doflocs.T[::2], moved.reshape(-1, 2)
