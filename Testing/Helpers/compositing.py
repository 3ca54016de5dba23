"""Transfer functions along rays, finely sampled in float64, and a test case that compares both back
ends with them."""

import numpy as np
from paraview import simple

import reference
from support import Case, source
from viewing import aim, camera_rays, make_view, screenshot

SIZE = [52, 40]
BACKENDS = ("OpenGL", "CPU")
# Rows of a value and its colour, or its opacity.
RAINBOW = [[0, 0, 0, 1], [0.3, 0, 1, 1], [0.5, 0.1, 0.9, 0], [0.52, 1, 1, 0], [1, 1, 0, 0.2]]
RAMP = [[0, 0], [1, 1]]


def peaks(*places, width=0.01):
    rows = [[place + side * width, side == 0] for place in places for side in (-1, 0, 1)]
    return [[0, 0]] + rows + [[1, 0]]


def interpolate(rows):
    rows = np.array(rows, dtype=float)
    return lambda values: np.stack([np.interp(values, rows[:, 0], column)
                                    for column in rows.T[1:]], axis=-1)


def sample_cube(bundle, count):
    """Yields each row of rays' points in the unit cube, and the length that each stands for."""
    entry, exit_ = reference.cross_box(bundle)
    shares = (np.arange(count) + 0.5) / count
    for row in range(bundle.shape[0]):
        hit = exit_[row] > entry[row]
        lengths = (exit_ - entry)[row, hit, None]
        t = entry[row, hit, None] + shares * lengths
        directions = bundle.directions[row, hit, None]
        yield (row, hit), bundle.origins[row, hit, None] + t[..., None] * directions, \
            lengths / count, directions


def composite(bundle, matter, count=1500):
    """matter(points, directions) gives the extinction and the colour."""
    picture = np.zeros(bundle.shape + (3,))
    for place, points, lengths, directions in sample_cube(bundle, count):
        extinction, colour = matter(points, directions)
        thickness = extinction * lengths
        seen = np.exp(thickness - np.cumsum(thickness, axis=1)) * -np.expm1(-thickness)
        picture[place] = np.einsum("rs,rsk->rk", seen, colour)
    return picture


def mapped(function, colours, opacities, unit_distance, opacity_function=None):
    def matter(points, _):
        values = function(*np.moveaxis(points, -1, 0))
        others = opacity_function(*np.moveaxis(points, -1, 0)) if opacity_function else values
        return interpolate(opacities)(others)[..., 0] / unit_distance, interpolate(colours)(values)
    return matter


class MappedCase(Case):
    def setUp(self):
        super().setUp()
        self.view, self.display = make_view(size=SIZE), None

    def show(self, data, colours, opacities, unit_distance, array=("POINTS", "f"), camera=None,
             **properties):
        """In place of what was shown."""
        if self.display:
            self.display.Visibility = 0
        aim(self.view, **(camera or {}))
        self.display = simple.Show(source(data) if hasattr(data, "GetDataObjectType") else data,
                                   self.view, Representation="Exact Volume")
        simple.ColorBy(self.display, array, separate=True)
        self.display.LookupTable.AutomaticRescaleRangeMode = "Never"
        self.display.LookupTable.ColorSpace = "RGB"
        self.display.LookupTable.RGBPoints = np.ravel(colours).tolist()
        self.set_opacities(opacities, unit_distance)
        for name, value in properties.items():
            setattr(self.display, name, value)
        return self.display

    def set_opacities(self, opacities, unit_distance):
        self.display.ScalarOpacityFunction.Points = [
            float(number) for row in opacities for number in (*row, 0.5, 0)]
        self.display.ScalarOpacityUnitDistance = unit_distance

    def assert_rays(self, trace, context=None, backends=BACKENDS):
        """Every pixel is within 3 levels of trace(rays), which runs from 0 to 1."""
        expected = None
        for self.display.ExactBackend in backends:
            picture = screenshot(self.view)
            expected = trace(camera_rays(self.view, SIZE)) if expected is None else expected
            self.assertGreater(expected.max(), 0.2, context)
            self.assertLessEqual(np.abs(picture - 255 * expected).max(), 3,
                                 (self.display.ExactBackend, context))

    def assert_matter(self, matter, context=None, count=1500, backends=BACKENDS):
        self.assert_rays(lambda bundle: composite(bundle, matter, count), context, backends)

    def assert_maps(self, data, function, colours, *looks, backends=BACKENDS, **options):
        """Each look is the opacities and the unit distance."""
        self.show(data, colours, *looks[0], **options)
        for look in looks:
            self.set_opacities(*look)
            self.assert_matter(mapped(function, colours, *look), (function.__name__, look, options),
                               backends=backends)
