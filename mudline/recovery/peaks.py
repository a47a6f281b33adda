"""The greatest section forces along a pile or a member, between its nodes as well as at them.

Within an element, a section force is the straight line between its end values plus a parabola from the load along the
element. That is exact for a uniform load such as weight, and of higher order than the nodal values for any other.
"""

from dataclasses import dataclass

import numpy as np

from mudline.arrays import Floats
from mudline.discretise.model import Discretised
from mudline.recovery.section_forces import FrameForces
from mudline.recovery.state import State

_Z = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Peaks:
    """For each element: the greatest `moment` and `shear` in it, and where the first is.

    That is given as a depth and as a share of the element's length. `moment_vector` (n, 2) has its components.
    """

    moment: Floats
    moment_depth: Floats
    shear: Floats
    moment_share: Floats
    moment_vector: Floats

    @classmethod
    def zeros(cls, count: int) -> "Peaks":
        return cls(np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count), np.zeros((count, 2)))

    def widened(self, other: "Peaks") -> "Peaks":
        """The envelope of these and of others."""
        is_greater = other.moment > self.moment
        return Peaks(
            np.maximum(self.moment, other.moment),
            np.where(is_greater, other.moment_depth, self.moment_depth),
            np.maximum(self.shear, other.shear),
            np.where(is_greater, other.moment_share, self.moment_share),
            np.where(is_greater[:, None], other.moment_vector, self.moment_vector),
        )


def element_peaks(model: Discretised, state: State, forces: FrameForces) -> Peaks:
    structure = model.structure
    assert structure
    sections, lengths = forces.sections, structure.elements.lengths[:, None]

    # dM/dz = -t x F, where the tangent t is the axis itself unless P-delta acts.
    tangents = np.broadcast_to(_Z, sections[..., :3].shape)
    if model.case.model.geometry == "p_delta":
        rotations = (structure.elements.end_gather @ state.displacements).reshape(-1, 2, 6)[..., 3:]
        tangents = tangents + np.cross(rotations, _Z)
    slopes = -np.cross(tangents, sections[..., :3])[..., :2]

    # dV/dz is the traction on the soil, and a distributed moment adds to dM/dz. A member's shear is straight.
    shear_slopes = np.zeros_like(slopes)
    if model.contacts:
        for line, embedment in zip(model.frame.piles, model.contacts.embedments, strict=True):
            traction = forces.traction[embedment.points, :2].reshape(-1, 2, 2)
            shear_slopes[line.elements][: len(traction)] = traction
            slopes[line.elements][: len(traction)] += forces.soil_moment[embedment.points].reshape(-1, 2, 2)
    bulge = (slopes[:, 0] - slopes[:, 1]) * lengths / 2
    moment, share = _greatest(sections[..., 3:5], bulge)
    s = share[:, None]
    vector = (1 - s) * sections[:, 0, 3:5] + s * sections[:, 1, 3:5] + s * (1 - s) * bulge
    shear = _greatest(sections[..., :2], (shear_slopes[:, 0] - shear_slopes[:, 1]) * lengths / 2)[0]

    depths = 0.0 - model.layout.positions[structure.ends, 2]
    return Peaks(moment, (1 - share) * depths[:, 0] + share * depths[:, 1], shear, share, vector)


def _greatest(at_ends: Floats, bulge: Floats) -> tuple[Floats, Floats]:
    """The greatest length of (1 - s) start + s end + s (1 - s) bulge for s from 0 to 1, and that s.

    `at_ends` is (n, 2 ends, 2 components), and `bulge` (n, 2).
    """
    sizes = np.linalg.norm(at_ends, axis=2)
    greatest, where = sizes.max(axis=1), sizes.argmax(axis=1).astype(float)
    start, end = at_ends[:, 0], at_ends[:, 1]
    # The curve lies within the triangle of its ends and this point, as every quadratic Bezier curve does.
    control = (start + end + bulge) / 2
    bulging = np.flatnonzero(np.linalg.norm(control, axis=1) > (1 + 1e-9) * greatest)
    if not len(bulging):
        return greatest, where
    # For a + b s + c s^2, whose length is stationary where it is normal to its derivative.
    a, b, c = start[bulging], (end - start + bulge)[bulging], -bulge[bulging]
    cubic = np.stack([2 * c * c, 3 * b * c, b * b + 2 * a * c, a * b], axis=1).sum(axis=2)
    shares = np.column_stack([_roots(cubic).real.clip(0, 1), where[bulging]])
    s = shares[..., None]
    values = np.linalg.norm(a[:, None] + b[:, None] * s + c[:, None] * s**2, axis=2)
    greatest[bulging], where[bulging] = values.max(axis=1), shares[np.arange(len(bulging)), values.argmax(axis=1)]
    return greatest, where


def _roots(cubics: Floats) -> Floats:
    """Of each row's polynomial, highest power first: the eigenvalues of its companion matrix."""
    companions = np.zeros((len(cubics), 3, 3))
    companions[:, 0] = -cubics[:, 1:] / np.maximum(cubics[:, :1], 1e-300)
    companions[:, 1, 0] = companions[:, 2, 1] = 1.0
    return np.linalg.eigvals(companions)
