import numpy as np
import pytest
from builders import ELASTIC, LINEAR, box, pile_case

from mudline.mesh.block import soil_block
from mudline.mesh.locate import Locator, OutsideMesh
from mudline.model.soil import Profile


def test_the_block_has_nodes_on_layer_boundaries_and_is_finest_at_the_pile():
    layers = [{"bottom": bottom} | LINEAR | ELASTIC for bottom in (0.7, 20.3, 60)]
    case = pile_case(layers, {"head": (100, 50, 2), "tip": (100, 50, -20)}, mesh={"half_width": 25, "depth": 45})
    mesh = soil_block(case.foundations, Profile(case.soil), case.mesh)
    assert {0, -0.7, -20.3, -45} <= set(mesh.points[:, 2])
    x = np.unique(mesh.points[:, 0])
    assert x - 100 == pytest.approx(100 - x[::-1])
    assert x[[0, -1]].tolist() == [75, 125]
    assert np.diff(x)[len(x) // 2] <= 0.5
    assert mesh.gradients()[1].sum() == pytest.approx(50 * 50 * 45)


def test_points_are_found_in_distorted_bricks():
    mesh = box((4, 4, 4), distortion=0.3)
    points = np.vstack([np.random.default_rng(0).uniform([0, 0, -1], [1, 1, 0], (600, 3)), mesh.points])
    bricks, shapes = Locator(mesh).locate(points)
    assert shapes.min() > -1e-5
    assert np.einsum("na,nai->ni", shapes, mesh.points[mesh.cells[bricks]]) == pytest.approx(points, abs=1e-10)
    with pytest.raises(OutsideMesh, match=r"1\.01"):
        Locator(mesh).locate(np.array([[1.01, 0.5, -0.5]]))
