"""Evaluates a cubic Bernstein field whose tetrahedra lie round the diagonals of voxels."""

import numpy as np

import reference
from support import cell_array, geometry

KERNELS = ("B-Spline", "Catmull-Rom", "Mitchell-Netravali", "Gaussian", "Windowed Sinc")


def cell_keys(places):
    """One number for each tetrahedron: its voxel, and the order of the coordinates in it."""
    voxels = np.floor(places)
    x, y, z = np.moveaxis(places - voxels, -1, 0)
    return 8 * (voxels @ [1, 1e3, 1e6]).astype(int) + (x > y) + 2 * (y > z) + 4 * (z > x)


class Field:
    """Places are counted in samples, from `origin` along the rows of `steps`."""

    def __init__(self, mesh, origin=0, steps=np.eye(3)):
        points, cells = geometry(mesh)
        corners = ((points - origin) @ np.linalg.inv(steps))[cells]
        keys = cell_keys(corners.mean(axis=1))
        order = np.argsort(keys)
        self.keys, self.corners = keys[order], corners[order]
        self.coefficients = cell_array(mesh, "f_bernstein")[order].astype(float)

    def __call__(self, places):
        keys = cell_keys(places)
        cells = np.searchsorted(self.keys, keys)
        assert (self.keys[cells] == keys).all(), "a place lies in no cell"
        corners = self.corners[cells]
        edges = np.swapaxes(corners[..., 1:, :] - corners[..., :1, :], -1, -2)
        u = np.linalg.solve(edges, (places - corners[..., 0, :])[..., None])[..., 0]
        u = np.concatenate([1 - u.sum(axis=-1, keepdims=True), u], axis=-1)
        return (self.coefficients[cells] * reference.bernstein_basis(20, u)).sum(axis=-1)

    def nodes(self):
        """Where each coefficient belongs, in thirds of a sample."""
        return np.rint(np.array(reference.exponents(3)) @ self.corners).astype(int)
