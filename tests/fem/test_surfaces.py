"""One interface point, by hand: stiffness 1000 kPa/m on 1 m2, starting from a pressure of 10 kPa."""

import numpy as np
import pytest
from builders import finite_difference
from scipy import sparse

from mudline.fem.elements.surfaces import Contact, SurfaceInterfaces


def point(cohesion=0.0, friction=0.0, cap=np.inf, opens=True):
    contact = Contact(*(np.array([value]) for value in (1000.0, cohesion, friction, cap, opens, False)))
    return SurfaceInterfaces(
        sparse.eye_array(3, format="csr"),
        np.ones(1),
        contact,
        np.array([10.0]),
        np.ones(1, bool),
        np.empty((2, 0), int),
    )


def move(group, into, along):
    own = np.array([into, 0.6 * along, 0.8 * along])
    group.forces(own)
    group.update_limits()
    group.forces(own)
    assert group.lag() == 0
    group.commit()
    return group.traction[0, 0], group.traction[0, 1:] @ [0.6, 0.8]


def test_press_slide_reverse_lift_and_close_again():
    group = point(friction=0.5, cap=12)
    assert move(group, 0.01, 0.002) == pytest.approx((20, 2))
    assert move(group, 0.01, 0.1) == pytest.approx((20, 10))
    assert move(group, 0.03, 0.2) == pytest.approx((40, 12))
    assert move(group, 0.03, 0.195) == pytest.approx((40, 7))
    assert move(group, 0.03, 0.1) == pytest.approx((40, -12))
    assert move(group, -0.05, 0.3) == pytest.approx((0, 0))
    assert group.opening == pytest.approx([0.04])
    assert move(group, -0.011, 0.3) == pytest.approx((0, 0))
    assert move(group, 0.0, 0.301) == pytest.approx((10, 1))


def test_adhesion_ends_where_a_gap_opens_and_suction_keeps_it():
    assert move(point(cohesion=5), -0.05, 0.1) == pytest.approx((0, 0))
    assert move(point(cohesion=5, opens=False), -0.05, 0.1) == pytest.approx((-40, 5))
    assert move(point(friction=0.5, opens=False), -0.05, 0.1) == pytest.approx((-40, 0))


def test_the_area_in_contact_grows_with_no_jump_as_a_gap_closes_past_the_nodes():
    """A row of points 1 m apart, under a pressure that falls linearly to the gap's edge."""
    places, ones = np.arange(8), np.ones(8)
    beside = np.stack([places[:-1], places[1:]])
    contact = Contact(ones, ones, 0 * ones, np.inf * ones, ones > 0, ones < 0)
    row = SurfaceInterfaces(
        sparse.eye_array(24, format="csr"), ones, contact, ones, ones > 0, np.hstack([beside, beside[::-1]])
    )
    edges = np.linspace(2.5, 5.5, 301)
    pressures = np.maximum(edges[:, None] - places, 0)
    areas = np.array([row.share_in_contact(pressure, 1.0 * (pressure > 0), 100).sum() for pressure in pressures])
    assert np.diff(areas) == pytest.approx(np.diff(edges), abs=0.011)
    assert areas == pytest.approx(edges, abs=0.2)


@pytest.mark.parametrize("own", [(0.01, 0.001, 0.002), (0.01, 0.03, -0.02), (-0.05, 0.03, 0.01)])
def test_tangent_matches_finite_differences(own):
    group = point(cohesion=5)
    expected = finite_difference(group.forces, np.array(own), 1e-8)
    group.forces(np.array(own))
    assert group.tangent(False).toarray() == pytest.approx(expected, abs=1e-3)
