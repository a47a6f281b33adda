"""The family of meshes round one round foundation: a grid in radius and depth, turned about the axis."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mudline.discretise.soil_grid import Fineness, SoilGrid
from mudline.mesh.contact_patch import ContactPatch
from mudline.mesh.section import grid_section
from mudline.mesh.sector import Sector, Symmetry
from mudline.mesh.spacing import Spacing

# An axial model is two-dimensional, and can afford so many times the elements each way.
_AXIAL_BONUS = 3.0
_AXIAL_BONUS_IN_A_STUDY = 1.8
# The bricks across a contact patch, as a share of the section's number each way.
_ACROSS_PATCH = 0.4
# Of the movements of one point of the section in all its planes.
_HELD_BY_SYMMETRY = {"axial": 0, "quarter": 3, "half": 2, "none": 0}


@dataclass(frozen=True)
class PolarGrid(SoilGrid):
    """`axial_bonus` is false where an axial model must not be made finer. The sectors crowd onto any `patch`."""

    symmetry: Symmetry
    axial_bonus: bool = True
    patch: ContactPatch | None = None

    @property
    def radial(self) -> Spacing:
        return self.radials[0]

    @property
    def is_axial(self) -> bool:
        return self.symmetry.kind == "axial"

    def usual(self, level: float) -> Fineness:
        """As fine round the circle as in the section."""
        level *= self.refinement * (_AXIAL_BONUS if self.is_axial and self.axial_bonus else 1)
        return Fineness(level, 4 * max(round(2 * level), 2))

    def mesh(self, fineness: Fineness) -> Sector:
        section = grid_section(self.shapes[0], self.radial.lines(fineness.level), self.vertical.lines(fineness.level))
        return Sector(section, self.symmetry, fineness.sectors, self.patch)

    def unknowns(self, fineness: Fineness) -> int:
        points = len(self.radial.lines(fineness.level)) * len(self.vertical.lines(fineness.level))
        sectors, kind = fineness.sectors, self.symmetry.kind
        planes = {"axial": 1, "quarter": sectors // 4 + 1, "half": sectors // 2 + 1, "none": sectors}
        return points * (3 * planes[kind] - _HELD_BY_SYMMETRY[kind]) + self.frame_unknowns

    def halved(self) -> Self:
        return replace(self, symmetry=Symmetry("half", 0.0, (0, 2, 4)))

    def with_elements(self, elements: float) -> Self:
        return super().with_elements(elements).scaled(_AXIAL_BONUS_IN_A_STUDY if self.is_axial else 1)

    def resolving(self, patch: ContactPatch) -> Self:
        """With as many elements, and enough of them under a base that bears on this patch alone.

        The soil's work does not show what the patch needs: a brick that spans its edge is too stiff to do any.
        """
        elements = self.radial.elements * self.vertical.elements
        across, base = _ACROSS_PATCH * np.sqrt(elements), self.shapes[0].embedment
        radial = self.radial.no_coarser_than(lambda radii: patch.radial_size(radii, across))
        vertical = self.vertical.no_coarser_than(lambda depths: patch.vertical_size(depths - base, across))
        finer = replace(self, radials=(radial,), vertical=vertical, patch=patch)
        return finer.scaled(np.sqrt(elements / (radial.elements * vertical.elements)))
