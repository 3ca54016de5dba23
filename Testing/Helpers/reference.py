"""Line integrals in float64, written from the definitions and sharing no code with the product."""

import functools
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


@functools.cache
def powers_and_factors(count):
    degree = next(d for d in range(20) if coefficient_count(d) == count)
    powers = exponents(degree)
    return np.array(powers), np.array(
        [math.factorial(degree) / math.prod(map(math.factorial, k)) for k in powers])


def bernstein_basis(count, u):
    """The last axis of `u` holds four barycentric coordinates; that of the result, the basis."""
    powers, factors = powers_and_factors(count)
    table = np.ones(u.shape + (powers[0, 0] + 1,))
    for power in range(1, table.shape[-1]):
        table[..., power] = table[..., power - 1] * u
    return factors * math.prod(table[..., v, powers[:, v]] for v in range(4))


@functools.cache
def gauss(count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def along_last(combine, array, initial):
    """NumPy's own reductions are slow along a short axis."""
    return functools.reduce(combine, np.moveaxis(array, -1, 0), initial)


def clip(values, rates, start, end):
    """The stretch where values + t rates is positive all along the last axis; empty as (0, 0)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = -values / rates
    low = along_last(np.maximum, np.where(rates > 0, crossings, -np.inf), start)
    high = along_last(np.minimum, np.where(rates < 0, crossings, np.inf), end)
    hit = (high > low) & ~along_last(np.logical_or, (rates == 0) & (values < 0), False)
    return np.where(hit, low, 0), np.where(hit, high, 0)


def cross_tetrahedron(corners, bundle):
    """Entry and exit, and the barycentric coordinates as value + t rate."""
    inverse = np.linalg.inv(corners[1:] - corners[0])
    values, rates = (bundle.origins - corners[0]) @ inverse, bundle.directions @ inverse
    values = np.concatenate([1 - along_last(np.add, values, 0)[..., None], values], axis=-1)
    rates = np.concatenate([-along_last(np.add, rates, 0)[..., None], rates], axis=-1)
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


HEXAHEDRON_FACES = np.array(
    [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]])


def split_faces(faces):
    """Fans from the lowest id."""
    turned = [np.roll(face, -np.argmin(face)) for face in faces]
    return np.array([[f[0], f[i], f[i + 1]] for f in turned for i in range(1, len(f) - 1)])


def length_inside(points, triangles, bundle):
    """Of a closed surface that faces outwards: the sum of the exits less that of the entries."""
    total = 0
    for a, b, c in points[triangles]:
        normal, offset = np.cross(b - a, c - a), bundle.origins - a
        rate, moment = bundle.directions @ normal, np.cross(bundle.directions, offset)
        with np.errstate(divide="ignore", invalid="ignore"):
            u, v, t = moment @ (c - a) / rate, -moment @ (b - a) / rate, -offset @ normal / rate
        total = total + np.where((u > 0) & (v > 0) & (u + v < 1),
                                 np.sign(rate) * np.maximum(t, bundle.start), 0)
    return total


def follow_light(points, cells, attenuations, emissions, bundle, backlight=1, inward=False,
                 steps=1):
    """Solves dI/ds = e - mu I through tetrahedra with Bernstein fields, which may overlap.

    Each ray is cut at every face, and each piece into `steps` that count as uniform.
    """
    crossings = [cross_tetrahedron(points[ids], bundle) for ids in cells]
    ends = np.sort(np.stack([np.where(high > low, end, np.inf) for low, high, _, _ in crossings
                             for end in (low, high)], axis=-1))
    # A ray with fewer faces than another repeats its last one.
    ends = ends[..., :max(np.isfinite(ends).sum(axis=-1).max(), 2)]
    last = np.where(np.isfinite(ends), ends, -1e300).max(axis=-1, keepdims=True)
    ends = np.minimum(ends, last)
    lengths = np.repeat(np.diff(ends) / steps, steps, axis=-1)
    middles = ends[..., :1] + np.cumsum(lengths, axis=-1) - lengths / 2
    mu, e = np.zeros((2,) + middles.shape)
    for c, (low, high, values, rates) in enumerate(crossings):
        inside = np.nonzero((middles > low[..., None]) & (middles < high[..., None]))
        u = values[inside[:-1]] + middles[inside][:, None] * rates[inside[:-1]]
        mu[inside] += bernstein_basis(len(attenuations[c]), u) @ attenuations[c]
        e[inside] += bernstein_basis(len(emissions[c]), u) @ emissions[c]
    thickness = mu * lengths
    glow = e * lengths * np.divide(-np.expm1(-thickness), thickness, where=thickness != 0,
                                   out=np.ones_like(mu))
    if not inward:
        thickness, glow = thickness[..., ::-1], glow[..., ::-1]
    behind = np.cumsum(thickness, axis=-1)
    before = np.concatenate([np.zeros_like(last), behind[..., :-1]], axis=-1)
    return (glow * np.exp(-before)).sum(axis=-1) + backlight * np.exp(-behind[..., -1])
