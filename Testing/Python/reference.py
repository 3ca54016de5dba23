"""Line integrals in float64, written from the definitions and sharing no code with the product."""

import itertools
import math

import numpy as np

BEAM = {
    "Projection": "Cone", "Isocenter": [0.52, 0.47, 0.5], "Direction": [0.5, -0.3, 0.8],
    "ViewUp": [0.1, 1, 0], "SourceToIsocenter": 3, "SourceToDetector": 4.5,
    "DetectorSize": [2.6, 2.3], "Resolution": [75, 69],
}
PROJECTIONS = ("Cone", "Parallel", "Pushbroom")


def beam(**changes):
    return {**BEAM, **changes}


def moved_beam(original, scale, shift):
    lengths = ("SourceToIsocenter", "SourceToDetector", "DetectorSize")
    moved = {**original, **{key: (np.array(original[key]) * scale).tolist() for key in lengths}}
    return {**moved, "Isocenter": (np.array(original["Isocenter"]) * scale + shift).tolist()}


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


class Rays:
    """Points origin + t direction, for t from `start` to `end`; arrays are indexed [j, i]."""

    def __init__(self, origins, directions, start=0.0, end=np.inf):
        self.origins, self.directions = np.broadcast_arrays(origins, unit(directions))
        self.shape = self.origins.shape[:-1]
        self.start, self.end = np.broadcast_to(start, self.shape), np.broadcast_to(end, self.shape)

    def at(self, t):
        return self.origins + t[..., None] * self.directions


def rays(setup):
    direction = unit(np.array(setup["Direction"], dtype=float))
    right = unit(np.cross(direction, setup["ViewUp"]))
    up = np.cross(right, direction)
    (width, height), (nx, ny) = setup["DetectorSize"], setup["Resolution"]
    across = ((np.arange(nx) + 0.5) / nx - 0.5)[None, :, None] * width * right
    along = ((np.arange(ny) + 0.5) / ny - 0.5)[:, None, None] * height * up
    isocenter = np.array(setup["Isocenter"], dtype=float)
    if setup["Projection"] == "Parallel":
        return Rays(isocenter + across + along, direction, -np.inf)
    origin = isocenter - setup["SourceToIsocenter"] * direction
    ahead = setup["SourceToDetector"] * direction
    if setup["Projection"] == "Pushbroom":
        return Rays(origin + along, ahead + across)
    return Rays(origin, ahead + across + along)


def exponents(degree):
    return sorted((k for k in itertools.product(range(degree + 1), repeat=4) if sum(k) == degree),
                  reverse=True)


def coefficient_count(degree):
    return math.comb(degree + 3, 3)


def bernstein_basis(count, u):
    """The last axis of `u` holds four barycentric coordinates; that of the result, the basis."""
    degree = next(d for d in range(20) if coefficient_count(d) == count)
    powers = np.array(exponents(degree))
    factors = [math.factorial(degree) / math.prod(map(math.factorial, k)) for k in powers]
    table = u[..., None] ** np.arange(degree + 1)
    return factors * math.prod(table[..., v, powers[:, v]] for v in range(4))


def gauss(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def clip(values, rates, start, end):
    """The stretch where values + t rates is positive all along the last axis; empty as (0, 0)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = -values / rates
    low = np.maximum(np.where(rates > 0, crossings, -np.inf).max(axis=-1), start)
    high = np.minimum(np.where(rates < 0, crossings, np.inf).min(axis=-1), end)
    hit = (high > low) & ~((rates == 0) & (values < 0)).any(axis=-1)
    return np.where(hit, low, 0), np.where(hit, high, 0)


def cross_tetrahedron(corners, bundle):
    """Entry and exit, and the barycentric coordinates as value + t rate."""
    inverse = np.linalg.inv(corners[1:] - corners[0])
    values, rates = (bundle.origins - corners[0]) @ inverse, bundle.directions @ inverse
    values = np.concatenate([1 - values.sum(axis=-1, keepdims=True), values], axis=-1)
    rates = np.concatenate([-rates.sum(axis=-1, keepdims=True), rates], axis=-1)
    return (*clip(values, rates, bundle.start, bundle.end), values, rates)


def integrate_tetrahedra(points, cells, coefficients, bundle):
    """The line integrals and the path lengths."""
    integral, length = np.zeros(bundle.shape), np.zeros(bundle.shape)
    for ids, polynomial in zip(cells, coefficients):
        low, high, values, rates = cross_tetrahedron(points[ids], bundle)
        hit = high > low
        length += high - low
        for node, weight in zip(*gauss(5)):
            u = values[hit] + (low + node * (high - low))[hit, None] * rates[hit]
            integral[hit] += weight * (high - low)[hit] * (
                bernstein_basis(len(polynomial), u) @ polynomial)
    return integral, length


def cross_box(bundle, low=0.0, high=1.0):
    values = np.concatenate([bundle.origins - low, high - bundle.origins], axis=-1)
    rates = np.concatenate([bundle.directions, -bundle.directions], axis=-1)
    return clip(values, rates, bundle.start, bundle.end)


def integrate_box(function, bundle, low=0.0, high=1.0):
    """Exact for a polynomial function(x, y, z) of degree up to 23."""
    entry, exit_ = cross_box(bundle, low, high)
    return (exit_ - entry) * sum(
        weight * function(*np.moveaxis(bundle.at(entry + node * (exit_ - entry)), -1, 0))
        for node, weight in zip(*gauss(12)))


def trilinear(values, index):
    """`values` is indexed [k, j, i]; the last axis of `index` holds (i, j, k)."""
    first = np.clip(np.floor(index).astype(int), 0, np.array(values.shape[::-1]) - 2)
    total = 0
    for corner in itertools.product((0, 1), repeat=3):
        weight = np.where(corner, index - first, 1 - (index - first)).prod(axis=-1)
        total = total + weight * values[tuple(np.moveaxis(first + corner, -1, 0)[::-1])]
    return total


def integrate_image(values, origin, steps, bundle, at_cells=False):
    """Sorts every crossing of a voxel's face. Point (i, j, k) lies at origin + (i, j, k) steps."""
    inverse = np.linalg.inv(steps)
    start, rate = (bundle.origins - origin) @ inverse, bundle.directions @ inverse
    last = np.array(values.shape[::-1]) - (not at_cells)
    low, high = clip(np.concatenate([start, last - start], axis=-1),
                     np.concatenate([rate, -rate], axis=-1), bundle.start, bundle.end)
    with np.errstate(divide="ignore"):
        t = np.concatenate([(np.arange(last[k] + 1) - start[..., k, None]) / rate[..., k, None]
                            for k in range(3)], axis=-1)
    t = np.sort(np.clip(t, low[..., None], high[..., None]), axis=-1)
    integral = 0
    for node, weight in zip(*gauss(2)):
        at = t[..., :-1] + node * np.diff(t)
        index = np.clip(start[..., None, :] + at[..., None] * rate[..., None, :], 0, last - 1e-12)
        field = (values[tuple(np.moveaxis(index.astype(int), -1, 0)[::-1])] if at_cells
                 else trilinear(values, index))
        integral = integral + weight * (np.nan_to_num(field) * np.diff(t)).sum(axis=-1)
    return integral
