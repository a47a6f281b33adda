"""Murff and Hamilton's upper bound and Aubeny's method, in the Gulf of Maine clay of Ashraf's thesis."""

from collections.abc import Iterator
from typing import Any

from mudline import analytic
from mudline.analytic.wedge import flow_around_factor
from mudline.verification.comparison import Comparison

TITLE = "Caissons in clay, by limit analysis"

# Ashraf (2018), Table 3.4, in simple shear.
_MAINE = [
    {"bottom": 5, "su": [1.4, 6.0], "effective_unit_weight": 4.2},
    {"bottom": 45, "su": [6.0, 70.4], "effective_unit_weight": 7.3},
]
_DIAMETER = 3.05
# The load, L/D, adhesion and gap; then kN by Murff and Hamilton, by Aubeny, and by Aubeny as printed.
_SEPARATE = (
    ("translation", 4, 1, False, 3855.8, 3774.7, 2433.6),
    ("translation", 8, 0, True, 12343.9, 12658.0, 15748.7),
    ("load at the mudline", 2, 1, True, 224.7, 203.8, 203.8),
    ("load at 2L/3", 4, 0, False, 2824.5, 2790.2, 1613.5),
)


def _caisson(load: str, slenderness: float, adhesion: float, gap: bool) -> dict[str, Any]:
    length = slenderness * _DIAMETER
    loads = analytic.PlaneLoad(horizontal=1, depth=2 / 3 * length * load.endswith("2L/3"))
    given = {"diameter": _DIAMETER, "length": length, "loads": loads, "translation": load == "translation"}
    return given | {"adhesion": adhesion, "gap": gap}


def comparisons(full: bool) -> Iterator[Comparison]:
    separate = "separate implementation"
    for name, adhesion, exact in (("smooth", 0, 9.14), ("rough", 1, 11.94)):
        yield Comparison(
            f"Flow round a {name} wall, Np", flow_around_factor(adhesion), exact, 1e-3, "Randolph and Houlsby"
        )
    for load, slenderness, adhesion, gap, upper, simplified, printed in _SEPARATE:
        given = _caisson(load, slenderness, adhesion, gap)
        name = f"L/D {slenderness}, {'rough' if adhesion else 'smooth'}{', gap' * gap}, {load}"
        found, bound = analytic.aubeny(_MAINE, **given), analytic.murff_hamilton(_MAINE, **given)
        yield Comparison(f"{name}: murff_hamilton, kN", bound.horizontal_capacity, upper, 5e-3, separate)
        yield Comparison(f"{name}: aubeny, kN", found.horizontal_capacity, simplified, 1e-3, separate)
        yield Comparison(f"{name}: as printed, kN", found.as_published or 0, printed, 1e-3, separate)
    given = _caisson("translation", 2, 0, False)
    ratio = (
        analytic.murff_hamilton(_MAINE, **given, criterion="von_mises").load_factor
        / analytic.aubeny(_MAINE, **given).load_factor
    )
    yield Comparison(
        "L/D 2, smooth, von Mises: murff_hamilton / aubeny", ratio, 1.036, None, "Ashraf's largest; not reproduced"
    )
