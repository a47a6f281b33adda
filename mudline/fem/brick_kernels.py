"""Compiled loops over 8-node bricks with mean dilatation (B-bar).

Shapes: `gradients` (bricks, 8 points, 3, 8 nodes), `volumes` (bricks, 8 points), `materials` and stresses
(bricks, 8 points, 6), displacements (nodes, 3). Nothing here allocates inside a loop.
"""

import numpy as np

from mudline.arrays import Floats, Ints
from mudline.fem.materials import elastic_tangent, new_workspace, update_stress
from mudline.solvers.threads import kernel

# The share of the elastic tangent kept at a yielded point, so that the matrix stays definite. Stresses are exact.
REGULARISATION = 1e-4


@kernel
def _strains(
    brick: int, cells: Ints, gradients: Floats, volumes: Floats, u: Floats, nodal: Floats, out: Floats
) -> None:
    for a in range(8):
        for i in range(3):
            nodal[i, a] = u[cells[brick, a], i]
    swelling = volume = 0.0
    for point in range(8):
        for i in range(3):
            j = (i + 1) % 3
            normal = shear = 0.0
            for a in range(8):
                normal += gradients[brick, point, i, a] * nodal[i, a]
                shear += gradients[brick, point, j, a] * nodal[i, a] + gradients[brick, point, i, a] * nodal[j, a]
            out[point, i], out[point, i + 3] = normal, shear
            swelling += normal * volumes[brick, point]
        volume += volumes[brick, point]
    for point in range(8):
        shift = (swelling / volume - out[point, 0] - out[point, 1] - out[point, 2]) / 3
        for i in range(3):
            out[point, i] += shift


@kernel
def _nodal_forces(brick: int, gradients: Floats, volumes: Floats, stress: Floats, forces: Floats) -> None:
    """Integrate `stress` (8 points, 6), with the brick's mean pressure in place of each point's own."""
    mean = volume = 0.0
    for point in range(8):
        mean += (stress[point, 0] + stress[point, 1] + stress[point, 2]) * volumes[brick, point]
        volume += volumes[brick, point]
    for i in range(3):
        for a in range(8):
            forces[brick, i, a] = 0.0
    for point in range(8):
        shift = (mean / volume - stress[point, 0] - stress[point, 1] - stress[point, 2]) / 3
        for i in range(3):
            j, k = (i + 1) % 3, (i + 2) % 3
            normal, with_j, with_k = stress[point, i] + shift, stress[point, 3 + i], stress[point, 3 + k]
            for a in range(8):
                forces[brick, i, a] += volumes[brick, point] * (
                    normal * gradients[brick, point, i, a]
                    + with_j * gradients[brick, point, j, a]
                    + with_k * gradients[brick, point, k, a]
                )


@kernel
def integrate_stress(start: int, stop: int, gradients: Floats, volumes: Floats, stress: Floats, forces: Floats) -> None:
    for brick in range(start, stop):
        _nodal_forces(brick, gradients, volumes, stress[brick], forces)


@kernel
def update_bricks(
    start: int,
    stop: int,
    cells: Ints,
    gradients: Floats,
    volumes: Floats,
    materials: Floats,
    initial: Floats,
    committed: Floats,
    increment: Floats,
    stress: Floats,
    flow: Floats,
    forces: Floats,
) -> None:
    """Fill `stress`, the plastic `flow` (bricks, 8), and the `forces` (bricks, 3, 8) of the stress beyond `initial`."""
    nodal, strains, change = np.empty((3, 8)), np.empty((8, 6)), np.empty((8, 6))
    work = new_workspace()
    for brick in range(start, stop):
        _strains(brick, cells, gradients, volumes, increment, nodal, strains)
        for point in range(8):
            flow[brick, point] = update_stress(
                materials[brick, point],
                committed[brick, point],
                strains[point],
                stress[brick, point],
                work,
                False,
                work,
            )
            for i in range(6):
                change[point, i] = stress[brick, point, i] - initial[brick, point, i]
        _nodal_forces(brick, gradients, volumes, change, forces)


@kernel
def add_stiffness(
    start: int,
    stop: int,
    bricks: Ints,
    plastic_part: bool,
    cells: Ints,
    gradients: Floats,
    volumes: Floats,
    materials: Floats,
    committed: Floats,
    increment: Floats,
    slots: Ints,
    blocks: Floats,
) -> None:
    """Add to `blocks` the elastic stiffness of `bricks`, which share no node, or what yielding changes in it."""
    nodal, strains, stress = np.empty((3, 8)), np.empty((8, 6)), np.empty(6)
    elastic, tangent, work = np.empty((6, 6)), np.empty((6, 6)), new_workspace()
    mean, b, db, k = np.empty((3, 8)), np.zeros((6, 24)), np.empty((6, 24)), np.empty((24, 24))
    for brick in bricks[start:stop]:
        _strains(brick, cells, gradients, volumes, increment, nodal, strains)
        volume = 0.0
        for point in range(8):
            volume += volumes[brick, point]
        for i in range(3):
            for a in range(8):
                total = 0.0
                for point in range(8):
                    total += gradients[brick, point, i, a] * volumes[brick, point]
                mean[i, a] = total / volume
        k.fill(0.0)
        for point in range(8):
            material = materials[brick, point]
            elastic_tangent(material, elastic)
            if plastic_part and not update_stress(
                material, committed[brick, point], strains[point], stress, tangent, plastic_part, work
            ):
                continue
            for i in range(6):
                for j in range(6):
                    part = (1 - REGULARISATION) * (tangent[i, j] - elastic[i, j]) if plastic_part else elastic[i, j]
                    tangent[i, j] = part * volumes[brick, point]
            for i in range(3):
                j = (i + 1) % 3
                for a in range(8):
                    shift = (mean[i, a] - gradients[brick, point, i, a]) / 3
                    for row in range(3):
                        b[row, 8 * i + a] = shift
                    b[i, 8 * i + a] += gradients[brick, point, i, a]
                    b[3 + i, 8 * i + a] = gradients[brick, point, j, a]
                    b[3 + i, 8 * j + a] = gradients[brick, point, i, a]
            for i in range(6):
                for column in range(24):
                    total = 0.0
                    for j in range(6):
                        total += tangent[i, j] * b[j, column]
                    db[i, column] = total
            for row in range(24):
                b0, b1, b2, b3, b4, b5 = b[0, row], b[1, row], b[2, row], b[3, row], b[4, row], b[5, row]
                for c in range(24):
                    k[row, c] += (
                        b0 * db[0, c] + b1 * db[1, c] + b2 * db[2, c] + b3 * db[3, c] + b4 * db[4, c] + b5 * db[5, c]
                    )
        for a in range(8):
            for c in range(8):
                slot = slots[brick, a, c]
                for i in range(3):
                    for j in range(3):
                        blocks[slot, i, j] += k[8 * i + a, 8 * j + c]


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
