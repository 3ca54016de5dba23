"""Phong's model with a view's lights, in float64."""

import numpy as np

import reference

MATERIAL = {"Ambient": 0.1, "Diffuse": 0.7, "Specular": 0.4, "SpecularPower": 20}


def normals(function, points):
    """A tiny imaginary step differentiates a polynomial exactly."""
    return reference.unit(np.stack([function(*np.moveaxis(points + 1e-20j * step, -1, 0)).imag
                                    for step in np.eye(3)], axis=-1))


def light(view, normal, directions, solid=False):
    """The factor on a colour, and what is added to it. No light passes a solid surface."""
    lamps = [lamp for lamp in view.GetRenderer().GetLights() if lamp.GetSwitch()]
    towards = reference.unit(np.array([np.subtract(
        lamp.GetTransformedPosition(), lamp.GetTransformedFocalPoint()) for lamp in lamps])).T
    colours = np.array([np.multiply(lamp.GetDiffuseColor(), lamp.GetIntensity()) for lamp in lamps])
    facing = (normal * directions).sum(axis=-1, keepdims=True)
    mirrored, shines = directions - 2 * facing * normal, (normal @ towards * facing < 0) | (
        not solid)
    return (MATERIAL["Ambient"] + MATERIAL["Diffuse"] * shines * np.abs(normal @ towards) @ colours,
            MATERIAL["Specular"] * shines
            * np.maximum(mirrored @ towards, 0) ** MATERIAL["SpecularPower"] @ colours)
