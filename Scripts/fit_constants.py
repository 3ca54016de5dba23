"""Fits the constants of Core/RayCast/Optics/formulas.h, and prints them with their errors.

It fails unless the values in that file come within 5% of the least error. Values are not compared,
because a minimum can be flat. It needs NumPy alone.
"""

import re
import sys
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
FORMULAS = Path(__file__).resolve().parent.parent / "Core/RayCast/Optics/formulas.h"
MAXIMUM = 500  # the p-norm that stands for it


class Problem(NamedTuple):
    start: dict[str, float]
    errors: Callable[[Array], Array]
    power: float = MAXIMUM

    def measure(self, x: Array) -> float:
        sizes = np.abs(self.errors(x))
        return float(sizes.max() * np.mean((sizes / sizes.max()) ** self.power) ** (1 / self.power))

    def solve(self) -> Array:
        """Damped Gauss-Newton on the p-norm of the errors, with a p that grows."""
        x = np.array(list(self.start.values()))
        for power in np.geomspace(2, self.power, 200):
            errors, measure = self.errors(x), self._replace(power=power).measure
            slopes = np.stack([self.errors(x + 1e-8 * unit) - errors for unit in np.eye(len(x))], 1)
            weights = (np.abs(errors) / np.abs(errors).max()) ** (power / 2 - 1)
            step = np.linalg.lstsq(1e8 * slopes * weights[:, None], -errors * weights, -1)[0]
            x = min((x + share * step / (power - 1) for share in (0, 0.01, 0.1, 1)), key=measure)
        return x


def transmission() -> Problem:
    t = np.linspace(0, 20, 4001)
    return Problem({"CR_FOURTH_ROOT_2": 0, "CR_FOURTH_ROOT_3": 0},
                   lambda c: np.asarray(np.polyval([c[1], c[0], 0.25, 1], t) ** -4 - np.exp(-t)))


def true_places(thickest: float) -> tuple[Array, Array, Array]:
    """A grid of thicknesses and tilts, and the mean place from which light reaches the eye.

    The extinction at s is t (1 + g (2 s - 1)). By parts, the mean of s is the integral of the
    transmission less its last value, over the step's opacity.
    """
    t, g = (grid.ravel() for grid in np.meshgrid(np.geomspace(0.01, thickest, 120),
                                                 np.linspace(-1, 1, 41)))
    s = np.linspace(0, 1, 2001) ** 3
    seen = np.exp(-t[:, None] * s * (1 + g[:, None] * (s - 1)))
    integral = ((seen[:, 1:] + seen[:, :-1]) / 2) @ np.diff(s)
    return t, g, (integral - np.exp(-t)) / -np.expm1(-t)


def place() -> Problem:
    """An error of the place shows only as far as the step is opaque, so it is weighted by that."""
    t, g, true = true_places(200)

    def errors(c: Array) -> Array:
        spread = 1 + t * (c[0] + c[1] * g + t * (1 - g) * (c[2] + c[3] * g))
        return np.asarray(((0.5 + g / 6) / np.sqrt(np.abs(spread)) - true) * -np.expm1(-t))

    # The start is right for g = 0, in the limits of a thin and of a thick step.
    return Problem({f"CR_SPREAD_{i}": c for i, c in enumerate((1 / 3, 0, 1 / 4, 0))}, errors)


def thin_place() -> Problem:
    """Thin steps are many, so their relative errors are fitted by least squares."""
    t, g, true = true_places(0.6)
    return Problem({"CR_THIN_SHIFT": 0},
                   lambda c: np.asarray((0.5 + g / 6) * (1 - c[0] * t) / true - 1), 2)


def cube_root() -> Problem:
    """A float's bits, over 2^23 and less 127, are its logarithm, linear between powers of two."""
    bits = np.linspace(0, 3, 3001)

    def number(logarithm: Array) -> Array:
        return np.asarray(2 ** np.floor(logarithm) * (1 + logarithm % 1))

    return Problem({"CR_CUBE_ROOT_BIAS": 0},
                   lambda c: np.asarray(number(bits / 3 - c[0]) / np.cbrt(number(bits)) - 1), 2)


def main() -> int:
    stated = dict(re.findall(r"#define (CR_\w+) \(?(-?[0-9.]+)", FORMULAS.read_text()))
    status = 0
    for problem in (transmission(), place(), thin_place(), cube_root()):
        best, given = problem.solve(), np.array([float(stated[name]) for name in problem.start])
        print(*problem.start)
        for title, x in (("fitted", best), ("stated", given)):
            print(f"  {title} {np.round(x, 6)}, largest error {abs(problem.errors(x)).max():.3g}")
        if problem.measure(given) > 1.05 * problem.measure(best):
            print("  The stated values are not the best.")
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
