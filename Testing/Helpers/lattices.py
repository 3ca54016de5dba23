"""BCC lattices, and their reconstructions in float64, each from its own definition. Places count
half edges."""

import itertools

import numpy as np

from support import add_arrays, make_image

SCHEMES = ("Barycentric", "Bilinear", "Bilinear Plus Spatial", "Sheared Trilinear", "Box Spline")


def sample_lattice(function, cubes, low=0.0, high=1.0, name="f"):
    cubes = np.broadcast_to(cubes, 3)
    edges = (high - low) / cubes

    def sample(shift):
        z, y, x = np.meshgrid(*[low + edges[k] * np.arange(shift, cubes[k] + 0.25) for k in (2, 1,
                                                                                             0)],
                              indexing="ij")
        return function(x, y, z)
    centres = sample(0.5)
    return add_arrays(make_image(sample(0), edges, [low] * 3, name=name),
                      cell_data={name + "_bcc": centres.reshape((-1,) + centres.shape[3:])})


def linear_box_spline(offsets):
    """One at its sample, and zero on the rhombic dodecahedron through the fourteen neighbours."""
    sizes = np.abs(offsets)
    return np.maximum(1 - (sizes.sum(axis=-1) - sizes.min(axis=-1)) / 2, 0)


def quintic_box_spline(offsets):
    """A box spline is a difference of truncated powers. With each of the four diagonals twice, that
    power at a place is the integral of the product of its four coordinates along them, over all
    the ways to reach the place with none of those negative."""
    diagonals = np.array([[-1, 1, 1], [1, -1, 1], [1, 1, -1], [-1, -1, -1]])
    own = offsets @ np.linalg.inv(diagonals[:3])
    total = 0
    for steps in itertools.product((-1, 0, 1), repeat=4):
        a, b, c = np.moveaxis(own - np.subtract(steps[:3], steps[3]), -1, 0)
        t = np.maximum(np.maximum(-a, -b), np.maximum(-c, 0))
        # The integral runs to infinity, but the differences cancel all that lies beyond.
        total = total - (-2) ** steps.count(0) * t * t * (
            t ** 3 / 5 + (a + b + c) * t * t / 4 + (a * b + b * c + c * a) * t / 3 + a * b * c / 2)
    return total


def convolve(samples, places, kernel, reach):
    total, nearest = 0, np.floor(places / 2) * 2
    for offset in itertools.product(range(1 - reach, reach + 2), repeat=3):
        if len({k % 2 for k in offset}) == 1:
            total = total + kernel(places - nearest - offset) * samples(nearest + offset)
    return total


def in_plane(samples, places, axis, plane):
    total, others = 0, [k for k in range(3) if k != axis]
    parity = plane[..., None] % 2
    first = np.floor((places[..., others] - parity) / 2) * 2 + parity
    shares = (places[..., others] - first) / 2
    for corner in itertools.product((0, 1), repeat=2):
        sample = np.insert(first + 2 * np.array(corner), axis, plane, axis=-1)
        total = total + np.where(corner, shares, 1 - shares).prod(axis=-1) * samples(sample)
    return total


def reconstruct(scheme, samples, places, rays, view):
    """samples(places) gives the lattice's values. The directions are in places too."""
    if scheme == "Barycentric":
        return convolve(samples, places, linear_box_spline, 2)
    if scheme == "Box Spline":
        return convolve(samples, places, quintic_box_spline, 4)
    axis = np.argmax(np.abs(view))
    lean = {"Bilinear": rays / rays[..., axis, None], "Bilinear Plus Spatial": 0,
            "Sheared Trilinear": np.sign(view / view[axis])}[scheme]
    plane = np.floor(places[..., axis])
    height = places[..., axis] - plane
    lower, upper = (
        in_plane(samples, places + (side - height)[..., None] * lean, axis, plane + side)
        for side in (0, 1))
    return lower + height * (upper - lower)
