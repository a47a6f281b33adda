"""Closed forms for a laterally loaded pile, and its critical lengths."""

from collections.abc import Iterator

import numpy as np

from mudline import analytic
from mudline.verification.comparison import Comparison
from mudline.verification.solving import solve

TITLE = "Critical length and closed forms for piles"

# The paper gives neither: both are back-calculated from its tables, so these rows check the formulas' form.
_EI, _E_OVER_SU, _POISSON = 2.23e6, 500, 0.4


def comparisons(full: bool) -> Iterator[Comparison]:
    for su, reese, proposed in ((24, 14.15, 15.89), (96, 10.00, 11.23)):
        k = analytic.subgrade_modulus(E=_E_OVER_SU * su, poisson=_POISSON)
        source = "Ali and Kadim, Table {}; inputs back-calculated"
        yield Comparison(f"su {su} kPa: reese, m", analytic.reese_length(EI=_EI, k=k), reese, 2e-3, source.format(1))
        yield Comparison(
            f"su {su} kPa: ali_kadim, m", analytic.ali_kadim_length(EI=_EI, su=su), proposed, 2e-3, source.format(2)
        )

    # The published coefficients came from finite differences, good to a few parts in a thousand.
    source = "Matlock and Reese, as commonly quoted"
    pushed = analytic.matlock_reese(np.linspace(0, 3, 301), EI=1, nh=1, horizontal=1)
    turned = analytic.matlock_reese(0, EI=1, nh=1, horizontal=0, moment=1)
    yield Comparison("Long pile: Ay at the mudline", float(pushed.deflection[0]), 2.435, 5e-3, source)
    yield Comparison("Long pile: By at the mudline", float(turned.deflection), 1.623, 5e-3, source)
    yield Comparison("Long pile: largest Am", float(pushed.moment.max()), 0.772, 5e-3, source)

    clay = {"bottom": 70, "effective_unit_weight": 8, "su": 48, "curves": "matlock", "eps50": 0.01}
    found = solve(
        {"type": "critical_length"},
        model={"soil": "springs", "beam": "euler"},
        soil={"layers": [clay]},
        foundations=[{"name": "P", "kind": "pile", "diameter": 1, "wall": 0.03, "tip": [0, 0, -40]}],
        loads=[{"at": "P.head", "force": [500, 0, 0]}],
    )
    for name, reference in (("first_zero", 9.325), ("length_study", 13.41)):
        yield Comparison(
            f"500 kN on Matlock springs: {name}, m", found[name], reference, 0.03, "separate implementation"
        )
