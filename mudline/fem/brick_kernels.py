"""Compiled loops over 8-node bricks with mean dilatation (B-bar); `materials` takes the mean.

Shapes: `gradients` (bricks, 8 points, 3, 8 nodes), `volumes` (bricks, 8 points), `materials` (bricks, 6), stresses
(bricks, 8 points, 6), displacements (nodes, 3).
"""

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.fem.materials import (
    BULK,
    BY_MEAN,
    SHEAR,
    TO_MEAN,
    deviatoric_elasticity,
    new_workspace,
    point_tangent,
    update_stress,
)
from mudline.solvers.threads import kernel

# The share of the elastic tangent kept in a yielded brick, so that the matrix stays definite. Stresses are exact.
REGULARISATION = 1e-4


@kernel
def _strains(
    corners: Ints, gradients: Floats, volumes: Floats, u: Floats, nodal: Floats, out: Floats, weights: Floats
) -> None:
    """Fill one brick's strains and the weights of its points."""
    volume = 0.0
    for a in range(8):
        volume += volumes[a]
        for i in range(3):
            nodal[i, a] = u[corners[a], i]
    for point in range(8):
        weights[point] = volumes[point] / volume
        for i in range(3):
            j = (i + 1) % 3
            normal = shear = 0.0
            for a in range(8):
                normal += gradients[point, i, a] * nodal[i, a]
                shear += gradients[point, j, a] * nodal[i, a] + gradients[point, i, a] * nodal[j, a]
            out[point, i], out[point, i + 3] = normal, shear


@kernel
def _nodal_forces(gradients: Floats, volumes: Floats, stress: Floats, forces: Floats) -> None:
    """One brick's forces (3, 8) from its stress (8 points, 6)."""
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        for a in range(8):
            total = 0.0
            for point in range(8):
                total += volumes[point] * (
                    stress[point, i] * gradients[point, i, a]
                    + stress[point, 3 + i] * gradients[point, j, a]
                    + stress[point, 3 + k] * gradients[point, k, a]
                )
            forces[i, a] = total


@kernel
def integrate_stress(start: int, stop: int, gradients: Floats, volumes: Floats, stress: Floats, forces: Floats) -> None:
    for brick in range(start, stop):
        _nodal_forces(gradients[brick], volumes[brick], stress[brick], forces[brick])


@kernel
def update_bricks(
    start: int,
    stop: int,
    cells: Ints,
    gradients: Floats,
    volumes: Floats,
    materials: Floats,
    committed: Floats,
    increment: Floats,
    stress: Floats,
    flow: Floats,
    forces: Floats,
) -> None:
    """Fill `stress`, the plastic `flow` (bricks, 8), and the `forces` (bricks, 3, 8) of the change in stress."""
    nodal, strains, change, weights = np.empty((3, 8)), np.empty((8, 6)), np.empty((8, 6)), np.empty(8)
    work = new_workspace(len(weights))
    for brick in range(start, stop):
        _strains(cells[brick], gradients[brick], volumes[brick], increment, nodal, strains, weights)
        update_stress(materials[brick], weights, committed[brick], strains, stress[brick], flow[brick], work)
        for point in range(8):
            for i in range(6):
                change[point, i] = stress[brick, point, i] - committed[brick, point, i]
        _nodal_forces(gradients[brick], volumes[brick], change, forces[brick])


@kernel
def brick_strains(
    start: int, stop: int, cells: Ints, gradients: Floats, volumes: Floats, u: Floats, out: Floats
) -> None:
    nodal, weights = np.empty((3, 8)), np.empty(8)
    for brick in range(start, stop):
        _strains(cells[brick], gradients[brick], volumes[brick], u, nodal, out[brick], weights)


@kernel
def _add_brick(
    gradients: Floats,
    volumes: Floats,
    tangents: Floats,
    couplings: Floats,
    bulks: tuple[float, float],
    slots: Ints,
    blocks: Floats,
) -> None:
    """Add one brick's stiffness, from the parts that `point_tangent` defines.

    `couplings` (2, 8, 6) are BY_MEAN and TO_MEAN. The first bulk modulus acts without them, and the second with.
    """
    # Arrays of its own, since the compiler vectorises only what it knows cannot overlap.
    b, db, k, volumetric = np.zeros((6, 24)), np.empty((6, 24)), np.zeros((24, 24)), np.zeros((3, 24))
    volume = 0.0
    for point in range(8):
        volume += volumes[point]
        for i in range(3):
            j = (i + 1) % 3
            for a in range(8):
                b[i, 8 * i + a] = b[3 + i, 8 * j + a] = gradients[point, i, a]
                b[3 + i, 8 * i + a] = gradients[point, j, a]
                volumetric[0, 8 * i + a] += volumes[point] * gradients[point, i, a]
        db.fill(0.0)
        for i in range(6):
            by_mean, to_mean = volumes[point] * couplings[0, point, i], volumes[point] * couplings[1, point, i]
            for c in range(24):
                volumetric[1, c] += by_mean * b[i, c]
                volumetric[2, c] += to_mean * b[i, c]
            for j in range(6):
                modulus = volumes[point] * tangents[point, i, j]
                for c in range(24):
                    db[i, c] += modulus * b[j, c]
        for i in range(3):
            j = 3 + (i + 2) % 3
            for row in range(8 * i, 8 * i + 8):
                normal, first, second = b[i, row], b[3 + i, row], b[j, row]
                for c in range(24):
                    k[row, c] += normal * db[i, c] + first * db[3 + i, c] + second * db[j, c]
    for row in range(24):
        plain = bulks[0] / volume * volumetric[0, row]
        coupled = bulks[1] / volume * (volumetric[0, row] + volumetric[1, row])
        for c in range(24):
            k[row, c] += plain * volumetric[0, c] + coupled * (volumetric[0, c] + volumetric[2, c])
    for a in range(8):
        for c in range(8):
            for i in range(3):
                for j in range(3):
                    blocks[slots[a, c], i, j] += k[8 * i + a, 8 * j + c]


@kernel
def add_stiffness(
    start: int,
    stop: int,
    bricks: Ints,
    gradients: Floats,
    volumes: Floats,
    slots: Ints,
    blocks: Floats,
    plastic_part: bool,
    cells: Ints,
    materials: Floats,
    committed: Floats,
    increment: Floats,
) -> None:
    """Add to `blocks` the elastic stiffness of `bricks`, which share no node, or what yielding changes in it."""
    nodal, strains, stress, weights, flow = (
        np.empty((3, 8)),
        np.empty((8, 6)),
        np.empty((8, 6)),
        np.empty(8),
        np.empty(8),
    )
    elastic, tangents, couplings = np.empty((6, 6)), np.empty((8, 6, 6)), np.zeros((2, 8, 6))
    work, share = new_workspace(len(weights)), 1 - REGULARISATION
    for brick in bricks[start:stop]:
        material = materials[brick]
        deviatoric_elasticity(material[SHEAR], elastic)
        bulks = (material[BULK], 0.0)
        if plastic_part:
            _strains(cells[brick], gradients[brick], volumes[brick], increment, nodal, strains, weights)
            bulk = update_stress(material, weights, committed[brick], strains, stress, flow, work)
            bulks = (-share * material[BULK], share * bulk)
        for point in range(8):
            if plastic_part:
                point_tangent(material, work[point], tangents[point])
            for i in range(6):
                if plastic_part:
                    couplings[0, point, i], couplings[1, point, i] = work[point, BY_MEAN, i], work[point, TO_MEAN, i]
                for j in range(6):
                    tangents[point, i, j] = (
                        share * (tangents[point, i, j] - elastic[i, j]) if plastic_part else elastic[i, j]
                    )
        _add_brick(gradients[brick], volumes[brick], tangents, couplings, bulks, slots[brick], blocks)


@kernel
def add_given_stiffness(
    start: int,
    stop: int,
    bricks: Ints,
    gradients: Floats,
    volumes: Floats,
    slots: Ints,
    blocks: Floats,
    tangents: Floats,
    by_mean: Floats,
    bulk: Floats,
) -> None:
    """The same for a symmetric tangent that is already known at every point."""
    couplings = np.empty((2, 8, 6))
    for brick in bricks[start:stop]:
        for point in range(8):
            for i in range(6):
                couplings[0, point, i] = couplings[1, point, i] = by_mean[brick, point, i]
        _add_brick(
            gradients[brick],
            volumes[brick],
            tangents[brick],
            couplings,
            (0.0, bulk[brick]),
            slots[brick],
            blocks,
        )


@kernel
def colour_bricks(cells: Ints, used: Ints, colours: Ints) -> None:
    """Greedy colours such that bricks of one colour share no node. `used` is (nodes, most colours), all zero."""
    for brick in range(len(cells)):
        colour = a = 0
        while a < 8:
            if used[cells[brick, a], colour]:
                colour, a = colour + 1, 0
            else:
                a += 1
        colours[brick] = colour
        for a in range(8):
            used[cells[brick, a], colour] = 1
