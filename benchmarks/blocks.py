"""A quarter of a 2 m square footing on a 5 m block, as input for Mudline and CalculiX. All read one mesh file."""

import json
import math
from pathlib import Path
from typing import Any

from mudline.verification.footing_block import write_mesh

SU, E, POISSON, SETTLEMENT, STEPS = 20.0, 10_000.0, 0.49, 0.1, 10
# Over su, by bricks a side: from OpenSees 3.7.1 for 12, and from an independent B-bar code for 24.
PUSHED_REACTION = {12: 6.02022, 24: 5.65746}
# The vibrating block is compressible, so that C3D8 does not lock and the answers can be compared.
SHAKEN = {"E": 1e5, "poisson": 0.3, "density": 1.8, "force": 100.0, "pulse": 0.02, "dt": 0.002, "steps": 200}

_SUPPORTS = '{ at = "base", fix = "all" }, { at = "x_sides", fix = ["ux"] }, { at = "y_sides", fix = ["uy"] }'
_BOUNDARY = ("*SOLID SECTION,ELSET=soil,MATERIAL=clay", "*BOUNDARY", "base,1,3", "x_sides,1,1", "y_sides,2,2")


def _write(folder: Path, case: list[str], deck: list[str]) -> None:
    (folder / "case.toml").write_text("\n".join(['mesh.file = "block.inp"', *case, ""]))
    (folder / "peer.inp").write_text("\n".join(["*INCLUDE,INPUT=block.inp", "*MATERIAL,NAME=clay", *deck, ""]))


def write_pushed(folder: Path, bricks: int, plastic: bool = True) -> None:
    """A rough footing pushed down: in ten steps into von Mises clay, or in one into elastic clay."""
    write_mesh(folder / "block.inp", bricks)
    material, steps = (f'"von_mises", su = {SU}', STEPS) if plastic else ('"elastic"', 1)
    soil = f"bottom = 5, effective_unit_weight = 0, E = {E}, poisson = {POISSON}, material = {material}"
    case = [
        f"soil.layers = [{{ {soil} }}]",
        f'supports = [{_SUPPORTS}, {{ at = "footing", fix = ["ux", "uy"] }}]',
        f'loads = [{{ at = "footing", displacement = {{ uz = {-SETTLEMENT} }} }}]',
        f'analyses = [{{ name = "load", type = "static", steps = {steps} }}]',
    ]
    deck = [
        *("*ELASTIC", f"{E},{POISSON}", *("*PLASTIC", f"{math.sqrt(3) * SU:.10g},0.") * plastic),
        *(*_BOUNDARY, "footing,1,2", "*STEP,INC=1000", "*STATIC", f"{1 / steps},1.,1e-5,{1 / steps}"),
        *("*BOUNDARY", f"footing,3,3,{-SETTLEMENT}", "*NODE PRINT,NSET=footing,TOTALS=ONLY", "RF"),
        *("*NODE FILE", "U", "*EL FILE", "S" + ",PEEQ" * plastic, "*END STEP"),
    ]
    _write(folder, case, deck)
    numbers = {"su": SU, "E": E, "poisson": POISSON, "settlement": SETTLEMENT, "steps": steps}
    (folder / "numbers.json").write_text(json.dumps(numbers))


def reaction(result: dict[str, Any]) -> float:
    return -result["points"]["footing"]["reaction"][2] / SU


def write_shaken(folder: Path, bricks: int) -> None:
    """Ten modes, then a triangular pulse shared equally by the footing's nodes."""
    write_mesh(folder / "block.inp", bricks)
    modulus, poisson, density, force, pulse, dt, steps = SHAKEN.values()
    soil = f'effective_unit_weight = 0, material = "elastic", E = {modulus}, poisson = {poisson}, density = {density}'
    case = [
        f"soil.layers = [{{ bottom = 5, {soil} }}]",
        f"supports = [{_SUPPORTS}]",
        f'loads = [{{ at = "footing", force = [0, 0, {-force}], history = [[0, 0], [{pulse}, 1], [{2 * pulse}, 0]] }}]',
        'analyses = [{ name = "modes", type = "modal", modes = 10 },',
        f'  {{ name = "pulse", type = "transient", dt = {dt}, duration = {dt * steps} }}]',
    ]
    deck = [
        *("*ELASTIC", f"{modulus},{poisson}", "*DENSITY", f"{density}", *_BOUNDARY),
        *("*AMPLITUDE,NAME=pulse", f"0.,0.,{pulse},1.,{2 * pulse},0.,{dt * steps},0."),
        *("*STEP", "*FREQUENCY", "10", "*EL PRINT,ELSET=soil,TOTALS=ONLY", "ELSE", "*END STEP"),
        *("*STEP,INC=1000", "*DYNAMIC,DIRECT,ALPHA=0.", f"{dt},{dt * steps}", "*CLOAD,AMPLITUDE=pulse"),
        *(f"footing,3,{-force / (bricks // 3 + 1) ** 2:.10g}", "*NODE PRINT,NSET=footing", "U", "*END STEP"),
    ]
    _write(folder, case, deck)
    (folder / "numbers.json").write_text(json.dumps(SHAKEN))
