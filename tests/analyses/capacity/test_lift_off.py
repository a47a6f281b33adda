"""Foundations that part from the soil: light footings that bear on part of their base, and caissons pulled up."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.distance import cdist

import mudline

RADIUS, SU = 10, 50


def collapse(weight, load, adhesion=1.0, refinement=0.5, eccentricity=0.0):
    layer = {"bottom": 100, "effective_unit_weight": 7, "material": "tresca", "su": SU, "E": 2e4, "poisson": 0.49}
    interface = {"adhesion": adhesion, "gap": True}
    case = mudline.Case(
        soil={"layers": [layer]},
        foundations=[{"name": "F", "kind": "footing", "diameter": 2 * RADIUS, "interface": interface}],
        loads=[
            {"at": "F.head", "force": (0, 0, -weight), "moment": (0, weight * eccentricity, 0), "constant": True},
            {"at": "F.head"} | load,
        ],
        mesh={"refinement": refinement},
        analyses=[{"name": "collapse", "type": "capacity"}],
    )
    return case.run()["collapse"]


def effective_area(eccentricity):
    """Meyerhof's, of a circle: twice the segment beyond the resultant."""
    return 2 * (RADIUS**2 * np.arccos(eccentricity / RADIUS) - eccentricity * np.sqrt(RADIUS**2 - eccentricity**2))


@pytest.mark.slow
def test_a_light_footing_overturns_at_the_moment_of_meyerhofs_effective_area():
    """The area is a long lens, whose Nc lies between a strip's 5.14 and a rough circle's 6.05."""
    weight = 3000
    least, most = (brentq(lambda e, nc=nc: effective_area(e) * nc * SU - weight, 0, RADIUS) for nc in (5.14, 6.05))
    result = collapse(weight, {"moment": (0, weight, 0)})
    error = result["error_estimate"]
    assert error <= 0.03
    assert least * (1 - error) <= result["load_factor"] <= most * (1 + error)
    assert [mesh["load_factor"] for mesh in result["meshes"]] == pytest.approx([most] * len(result["meshes"]), rel=0.05)


@pytest.mark.slow
def test_a_footing_that_slides_on_part_of_its_base_needs_no_fine_mesh():
    """The soil does not fail, so its work says nothing of where the bricks are needed."""
    result = collapse(3000, {"force": (1000, 0, 0), "moment": (0, 9000, 0)}, adhesion=0.4, refinement=1)
    assert result["error_estimate"] <= 0.03
    assert result["unknowns"] < 40_000


def area_with_adhesion(eccentricity, cells=48):
    """Under a rigid disc on an elastic half-space, as a share of its base: Boussinesq's point loads on square cells.

    Cells in tension are dropped until there are none. Adhesion fades below a tenth of the mean pressure.
    """
    size = 2 * RADIUS / cells
    centres = size * (np.arange(cells) + 0.5) - RADIUS
    points = np.array([(x, y) for x in centres for y in centres if np.hypot(x, y) < RADIUS])
    distances = cdist(points, points)
    # The mean of 1/r over a square, seen from its middle (Love, 1929).
    np.fill_diagonal(distances, size / (4 * np.log(1 + np.sqrt(2))))
    touching = np.arange(len(points))
    while True:
        settle_and_tilt = np.column_stack([np.ones(len(touching)), points[touching, 0]])
        forces = np.linalg.solve(1 / distances[np.ix_(touching, touching)], settle_and_tilt)
        force = forces @ np.linalg.solve(settle_and_tilt.T @ forces, [1, eccentricity])
        if force.min() >= 0:
            return np.minimum(force * len(points) / 0.1, 1).sum() / len(points)
        touching = touching[force >= 0]


@pytest.mark.parametrize("eccentricity", [pytest.param(0.45 * RADIUS, marks=pytest.mark.slow), 0.6 * RADIUS])
def test_a_tilted_footing_slides_at_its_adhesion_times_boussinesqs_area_of_contact(eccentricity):
    """Its adhesion and weight are so low that the clay stays elastic."""
    weight, adhesion = 2000, 0.05
    whole_base = adhesion * SU * np.pi * RADIUS**2
    result = collapse(weight, {"force": (whole_base, 0, 0)}, adhesion, refinement=1, eccentricity=eccentricity)
    assert result["error_estimate"] <= 0.03
    assert result["load_factor"] == pytest.approx(area_with_adhesion(eccentricity), rel=result["error_estimate"])


def test_a_plug_that_hangs_on_its_wall_settles_between_its_weight_and_its_strength_in_tension():
    """By statics. The wall's adhesion could hold more, but a plug with no pressure on its side pulls at most 2 su."""
    diameter, length, gradient, unit_weight, adhesion = 3, 15, 1.5, 6, 0.8
    clay = {"effective_unit_weight": unit_weight, "material": "tresca", "E": (500, 3e4), "poisson": 0.49}
    caisson = {"name": "F", "kind": "caisson", "diameter": diameter, "wall": 0.02, "tip": (0, 0, -length)}
    case = mudline.Case(
        soil={"layers": [clay | {"bottom": 40, "su": (0, 40 * gradient)}]},
        foundations=[caisson | {"rigid": True, "interface": {"adhesion": adhesion, "gap": True}}],
        loads=[{"at": "F.head", "force": (0, 0, 1)}],
        mesh={"refinement": 0.6},
        analyses=[{"name": "collapse", "type": "capacity"}],
    )
    result = case.run()["collapse"]

    area, su_at_tip = np.pi / 4 * diameter**2, gradient * length
    outside = adhesion * su_at_tip / 2 * np.pi * diameter * length
    least = outside + unit_weight * length * area
    error = result["error_estimate"]
    assert error <= 0.03
    assert least * (1 - error) <= result["load_factor"] <= (least + 2 * su_at_tip * area) * (1 + error)


@pytest.mark.parametrize(("friction", "warns"), [(0.5, False), (0.9, True)])
def test_a_high_friction_that_slides_at_its_cap_beside_a_gap_warns(friction, warns):
    layer = {"bottom": 100, "effective_unit_weight": 7, "material": "tresca", "su": SU, "E": 2e4, "poisson": 0.49}
    interface = {"friction": friction, "max_shear": 10, "gap": True}
    case = mudline.Case(
        soil={"layers": [layer]},
        foundations=[{"name": "F", "kind": "footing", "diameter": 2 * RADIUS, "interface": interface}],
        loads=[
            {"at": "F.head", "force": (0, 0, -6000), "constant": True},
            {"at": "F.head", "force": (1000, 0, 0), "moment": (0, 18_000, 0)},
        ],
        mesh={"refinement": 0.3},
        analyses=[{"name": "collapse", "type": "capacity", "tolerance": 0.2}],
    )
    assert ("friction-settles-slowly" in [each.code for each in case.run()["collapse"].diagnostics]) == warns
