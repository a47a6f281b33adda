"""The pile of pile_springs.py in openpile, solved several times: python openpile_pile.py REPEATS."""

import json
import sys
import time

from openpile.construct import Layer, Model, Pile, SoilProfile
from openpile.soilmodels import API_clay, API_sand
from openpile.winkler import winkler


def build() -> Model:
    # openpile takes total unit weights, with water at 10 kN/m3.
    clay = Layer(name="clay", top=0, bottom=-8.3, weight=17, lateral_model=API_clay(Su=[20, 45], eps50=0.01))
    sand = API_sand(phi=35, initial_subgrade_modulus=22000)
    layers = [clay, Layer(name="sand", top=-8.3, bottom=-40, weight=20, lateral_model=sand)]
    model = Model(
        name="pile",
        pile=Pile.create_tubular("P1", top_elevation=2, bottom_elevation=-30, diameter=2.0, wt=0.04),
        soil=SoilProfile(name="site", top_elevation=0, water_line=10, layers=layers),
        element_type="EulerBernoulli",
        distributed_axial=False,
        base_axial=False,
    )
    model.set_support(elevation=-30, Tz=True)
    model.set_pointload(elevation=2, Py=2000)
    return model


seconds = []
for _ in range(int(sys.argv[1]) + 1):
    start = time.perf_counter()
    result = winkler(build())
    seconds.append(time.perf_counter() - start)
print(json.dumps({"seconds": seconds[1:], "deflection": float(result.deflection.iloc[0, 1])}))
