"""Wu's method on the Yangtze guide dike cylinder in typhoon Rammasun."""

from collections.abc import Iterator
from typing import Any

from mudline import analytic
from mudline.verification.comparison import Comparison

TITLE = "Large cylinder in soft clay, by Wu's method"

# Wu, Table 1. The downward load is the shell's and the breastwork's weight, and the wave's.
_YANGTZE = [
    {"bottom": bottom, "effective_unit_weight": weight, "su": su}
    for bottom, weight, su in ((5.5, 6.0, 10.7), (9.5, 6.6, 17.0), (13.8, 6.9, 23.3), (30, 6.9, 23.3))
]
_STORM = analytic.PlaneLoad(horizontal=7066.2, moment=32_858, downward=2764 + 2822 + 3561.3)


def _cylinder(length: float, **reading: Any) -> Any:
    return analytic.wu_cylinder(_YANGTZE, diameter=12, wall=0.21, length=length, loads=_STORM, **reading)


def comparisons(full: bool) -> Iterator[Comparison]:
    found, separate = _cylinder(13.9), "separate implementation"
    yield Comparison(
        "13.9 m: unshared, kN", found.horizontal_capacity_unshared, 3842, None, "Wu; 13.9 m is back-calculated from it"
    )
    yield Comparison("13.9 m: shared, kN", found.horizontal_capacity, 6112, 4e-3, "Wu; consistency, not validation")
    english = _cylinder(13.9, tip_shear_factor=0.5, reverse_friction="both")
    yield Comparison("13.9 m: English reading, kN", english.horizontal_capacity, 5787.7, 1e-3, separate)
    yield Comparison("13.8 m: in a row, kN", _cylinder(13.8, row=True).horizontal_capacity, 5390, 1e-3, separate)
    found = _cylinder(16)
    yield Comparison("16 m: unshared, kN", found.horizontal_capacity_unshared, 5034.7, 1e-3, separate)
    yield Comparison("16 m: shared, kN", found.horizontal_capacity, 7586.7, 1e-3, separate)
    yield Comparison("16 m: vertical, kN", found.vertical_capacity, 18_813.7, 1e-3, separate)
