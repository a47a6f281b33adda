"""Ibsen, Barari and Larsen's bearing capacity on sand."""

from collections.abc import Iterator

from mudline import analytic
from mudline.verification.comparison import Comparison

TITLE = "Footings and buckets on sand"


def comparisons(full: bool) -> Iterator[Comparison]:
    separate = "separate implementation"
    yield Comparison("Prandtl's Nq at 30 degrees", analytic.prandtl_nq(30), 18.401, 1e-4, "Prandtl, exact")
    for phi, reference in ((30, 15.211), (48, 936.89)):
        n_gamma = analytic.bearing_factors(phi).n_gamma
        yield Comparison(f"Rough circle, N-gamma at {phi} degrees", n_gamma, reference, 1e-4, separate)
    yield Comparison(
        "Rough circle, N-gamma at 30 degrees",
        analytic.bearing_factors(30).n_gamma,
        15.5,
        None,
        "Martin, as commonly quoted; unconfirmed",
    )
    yield Comparison(
        "Eq. 5's slope at 48 degrees",
        analytic.bucket_ratio(1, phi=48) - 1,
        2.1,
        None,
        "Ibsen et al., Eq. 6; not derived exactly",
    )
    found = analytic.ibsen([{"bottom": 40, "effective_unit_weight": 10, "phi": 38}], diameter=8, length=4)
    yield Comparison("8 m footing at 38 degrees, kN", found.surface_capacity, 155_829, 1e-3, separate)
    yield Comparison("The same with a 4 m skirt, kN", found.vertical_capacity, 424_368, 1e-3, separate)
