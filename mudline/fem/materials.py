"""Perfectly plastic soil: the stress update and its consistent tangent.

Stress and strain are ordered XX YY ZZ XY YZ XZ, positive in tension, with engineering shear strains.
A material point is a row of `material_rows`.
"""

import math

import numpy as np

from mudline.arrays import Floats
from mudline.solvers.threads import kernel

ELASTIC, VON_MISES, MOHR_COULOMB = 0, 1, 2
KIND, BULK, SHEAR, COHESION, SIN_PHI, SIN_PSI = range(6)

# A trial stress this close to the yield surface, relative to its size, is elastic.
_ON_SURFACE = 1e-12


def material_rows(
    kind: int, E: Floats, poisson: Floats, cohesion: Floats, phi: Floats | float = 0.0, psi: Floats | float = 0.0
) -> Floats:
    """(..., 6). Tresca is Mohr-Coulomb with phi = 0; for von Mises, `cohesion` is the strength in simple shear."""
    bulk, shear = E / (3 * (1 - 2 * poisson)), E / (2 * (1 + poisson))
    columns = (float(kind), bulk, shear, cohesion, np.sin(np.radians(phi)), np.sin(np.radians(psi)))
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def reduced_strength(cohesion: Floats, phi: Floats, psi: Floats) -> tuple[Floats, Floats]:
    """Cohesion and friction angle of the associated soil that stands for one with psi < phi (Ibsen's Eq. 9)."""
    friction, dilation = np.radians(phi), np.radians(psi)
    factor = np.cos(friction) * np.cos(dilation) / (1 - np.sin(friction) * np.sin(dilation))
    return factor * cohesion, np.degrees(np.arctan(factor * np.tan(friction)))


@kernel
def new_workspace() -> Floats:
    return np.empty((13, 6))


@kernel
def elastic_tangent(material: Floats, tangent: Floats) -> None:
    shear = material[SHEAR]
    for i in range(6):
        for j in range(6):
            tangent[i, j] = material[BULK] - 2 * shear / 3 if i < 3 and j < 3 else 0.0
        tangent[i, i] += 2 * shear if i < 3 else shear


@kernel
def update_stress(
    material: Floats, start: Floats, strain: Floats, stress: Floats, tangent: Floats, want_tangent: bool, work: Floats
) -> float:
    """From the committed stress `start` and a `strain` increment, fill `stress`.

    Returns the increment of equivalent plastic strain. `tangent` is filled only if wanted and that is above zero.
    """
    shear = material[SHEAR]
    pressure_part = (material[BULK] - 2 * shear / 3) * (strain[0] + strain[1] + strain[2])
    for i in range(3):
        stress[i] = start[i] + pressure_part + 2 * shear * strain[i]
        stress[i + 3] = start[i + 3] + shear * strain[i + 3]
    if material[KIND] == ELASTIC:
        return 0.0
    mean = (stress[0] + stress[1] + stress[2]) / 3
    j2 = 0.0
    for i in range(3):
        j2 += 0.5 * (stress[i] - mean) ** 2 + stress[i + 3] ** 2
    radius = math.sqrt(j2)
    slack = _ON_SURFACE * (radius + abs(mean))
    sin_phi = material[SIN_PHI]
    strength = material[COHESION] * math.sqrt(1 - sin_phi**2) - mean * sin_phi
    # Exact for von Mises; for Mohr-Coulomb a cone inside the pyramid, which spares most points their eigenvalues.
    if radius * (1 + sin_phi / math.sqrt(12.0)) <= strength + slack:
        return 0.0
    if material[KIND] == VON_MISES:
        return _return_to_cylinder(material, mean, radius, stress, tangent, want_tangent)
    return _return_to_pyramid(material, slack, stress, tangent, want_tangent, work)


@kernel
def _return_to_cylinder(
    material: Floats, mean: float, radius: float, stress: Floats, tangent: Floats, want_tangent: bool
) -> float:
    shear, kept = material[SHEAR], material[COHESION] / radius
    for i in range(3):
        stress[i] -= mean
    if want_tangent:
        for i in range(6):
            for j in range(6):
                tangent[i, j] = -kept * shear * stress[i] * stress[j] / radius**2
                if i < 3 and j < 3:
                    tangent[i, j] += material[BULK] - 2 * kept * shear / 3
            tangent[i, i] += kept * shear * (2 if i < 3 else 1)
    for i in range(3):
        stress[i] = mean + kept * stress[i]
        stress[i + 3] *= kept
    return (radius - material[COHESION]) / (math.sqrt(3.0) * shear)


@kernel
def _principal(stress: Floats, work: Floats) -> None:
    """Principal stresses, descending, into work[0], and their directions into the rows of work[1:4].

    Jacobi rotations stay accurate when two values are equal, as they are in every K0 state.
    """
    scale = 0.0
    for i in range(3):
        work[0, i] = stress[i]
        work[0, 3 + i] = stress[3 + (i + 1) % 3]  # the shear between the two other axes
        scale += abs(stress[i]) + abs(stress[i + 3])
        for j in range(3):
            work[1 + i, j] = 1.0 if i == j else 0.0
    for _ in range(12):
        if abs(work[0, 3]) + abs(work[0, 4]) + abs(work[0, 5]) <= 1e-14 * scale:
            break
        for r in range(3):
            p, q, off = (r + 1) % 3, (r + 2) % 3, work[0, 3 + r]
            if abs(off) <= 1e-15 * scale:
                continue
            half = (work[0, q] - work[0, p]) / 2
            t = off / (half + math.copysign(math.sqrt(half**2 + off**2), half))
            c = 1 / math.sqrt(1 + t**2)
            s = t * c
            work[0, p] -= t * off
            work[0, q] += t * off
            work[0, 3 + r] = 0.0
            rp, rq = work[0, 3 + q], work[0, 3 + p]
            work[0, 3 + q], work[0, 3 + p] = c * rp - s * rq, s * rp + c * rq
            for j in range(3):
                vp, vq = work[1 + p, j], work[1 + q, j]
                work[1 + p, j], work[1 + q, j] = c * vp - s * vq, s * vp + c * vq
    for swap in range(3):
        p = swap % 2
        if work[0, p] < work[0, p + 1]:
            work[0, p], work[0, p + 1] = work[0, p + 1], work[0, p]
            for j in range(3):
                work[1 + p, j], work[2 + p, j] = work[2 + p, j], work[1 + p, j]


@kernel
def _return_to_pyramid(
    material: Floats, slack: float, stress: Floats, tangent: Floats, want_tangent: bool, work: Floats
) -> float:
    """Mohr-Coulomb in principal stresses s1 >= s2 >= s3: k s1 - s3 <= crush, flowing along (m, 0, -1)."""
    _principal(stress, work)
    trial = (work[0, 0], work[0, 1], work[0, 2])
    k = (1 + material[SIN_PHI]) / (1 - material[SIN_PHI])
    m = (1 + material[SIN_PSI]) / (1 - material[SIN_PSI])
    crush = 2 * material[COHESION] * math.sqrt(k)
    excess = k * trial[0] - trial[2] - crush
    if excess <= slack:
        return 0.0
    bulk, shear = material[BULK], material[SHEAR]
    lame = bulk - 2 * shear / 3

    # In every region the principal tangent is elastic * D + weight * left (x) right.
    left = (lame * (m - 1) + 2 * shear * m, lame * (m - 1), lame * (m - 1) - 2 * shear)
    right = (lame * (k - 1) + 2 * shear * k, lame * (k - 1), lame * (k - 1) - 2 * shear)
    elastic, weight = 1.0, -1 / (k * left[0] - left[2])
    step = excess * weight
    final = (trial[0] + step * left[0], trial[1] + step * left[1], trial[2] + step * left[2])
    if final[0] < final[1] or final[1] < final[2]:
        # An edge: the line corner + t * left. The edge that the return path meets first is the one.
        upper = (trial[0] - trial[1]) < m * (trial[1] - trial[2])
        left = (1.0, 1.0 if upper else k, k)
        right = (1.0, 1.0 if upper else m, m)
        corner = (0.0, 0.0 if upper else -crush, -crush)
        coupled = (right[0] + right[1] + right[2]) * (1 / (9 * bulk) - 1 / (6 * shear))
        along = across = 0.0
        for i in range(3):
            compliance = right[i] / (2 * shear) + coupled
            along += compliance * left[i]
            across += compliance * (trial[i] - corner[i])
        elastic, weight, t = 0.0, 1 / along, across / along
        if t * (k - 1) > crush:
            weight, t = 0.0, crush / (k - 1)  # the apex
        final = (t, corner[1] + t * left[1], corner[2] + t * left[2])

    # work[4:7] are the dyads n_i n_i, and work[7:10] the symmetric dyads of the two other directions.
    for i in range(3):
        p, q = 1 + (i + 1) % 3, 1 + (i + 2) % 3
        for a in range(3):
            b = (a + 1) % 3
            work[4 + i, a] = work[1 + i, a] ** 2
            work[4 + i, a + 3] = work[1 + i, a] * work[1 + i, b]
            work[7 + i, a] = 2 * work[p, a] * work[q, a]
            work[7 + i, a + 3] = work[p, a] * work[q, b] + work[p, b] * work[q, a]
    for a in range(6):
        stress[a] = final[0] * work[4, a] + final[1] * work[5, a] + final[2] * work[6, a]

    if want_tangent:
        for a in range(6):
            for b in range(6):
                tangent[a, b] = 0.0
        for i in range(3):
            p, q = (i + 1) % 3, (i + 2) % 3
            apart = trial[p] - trial[q]
            turning = shear * min((final[p] - final[q]) / apart, 1.0) if abs(apart) > slack else 0.0
            for b in range(6):
                work[10 + i, b] = 2 * shear * elastic * work[4 + i, b]
                for j in range(3):
                    work[10 + i, b] += (elastic * lame + weight * left[i] * right[j]) * work[4 + j, b]
            for a in range(6):
                for b in range(6):
                    tangent[a, b] += work[4 + i, a] * work[10 + i, b] + turning * work[7 + i, a] * work[7 + i, b]

    drop = (trial[0] - final[0], trial[1] - final[1], trial[2] - final[2])
    mean_drop = (drop[0] + drop[1] + drop[2]) / 3
    squared = 0.0
    for i in range(3):
        squared += ((drop[i] - mean_drop) / (2 * shear) + mean_drop / (3 * bulk)) ** 2
    return math.sqrt(2 / 3 * squared)
