"""Small cases and meshes that several tests start from."""

import math
import subprocess
import sys

import numpy as np

import mudline
from mudline.mesh.block import grid
from mudline.mesh.bricks import BrickMesh

STEEL = 2.1e8
LINEAR = {"curves": "linear", "lateral_stiffness": 2e4, "axial_stiffness": 2e4, "tip_stiffness": 2e4}
CLAY = {"curves": "api_clay", "su": (10, 90), "eps50": 0.01, "effective_unit_weight": 7}
SAND = {"curves": "api_sand", "phi": 35, "delta": 30, "k": 22_000, "effective_unit_weight": 10}
ELASTIC = {"material": "elastic", "E": 2e4, "poisson": 0.3, "effective_unit_weight": 8}


def gmsh_loads():
    return subprocess.run([sys.executable, "-c", "import gmsh"], capture_output=True).returncode == 0


def tube(diameter, wall):
    """Area and second moment."""
    bore = diameter - 2 * wall
    return math.pi / 4 * (diameter**2 - bore**2), math.pi / 64 * (diameter**4 - bore**4)


def pile_case(layers=LINEAR, pile=None, load=None, model=None, **tables):
    """One pile, 1 m across and 20 m deep, with one load on its head and a static analysis "a"."""
    return mudline.Case(
        **{
            "model": {"soil": "springs", "beam": "euler"} | (model or {}),
            "soil": {"layers": layers if isinstance(layers, list) else [{"bottom": 40} | layers]},
            "foundations": [
                {"name": "P", "kind": "pile", "diameter": 1, "wall": 0.025, "tip": (0, 0, -20)} | (pile or {})
            ],
            "loads": [{"at": "P.head"} | (load or {"force": (100, 0, 0)})],
            "analyses": [{"name": "a", "type": "static", "steps": 2}],
        }
        | tables
    )


def cantilever(end=(0, 0, 10), member=None, load=None, model=None, **tables):
    """A member from "foot", which is clamped, to "top", which is loaded."""
    return mudline.Case(
        **{
            "model": {"beam": "euler"} | (model or {}),
            "nodes": [{"name": "foot", "position": (0, 0, 0)}, {"name": "top", "position": end}],
            "members": [{"name": "M", "start": "foot", "end": "top"} | (member or {"diameter": 1, "wall": 0.025})],
            "supports": [{"at": "foot", "fix": "all"}],
            "loads": [{"at": "top"} | (load or {"force": (100, 0, 0)})],
            "analyses": [{"name": "a", "type": "static", "steps": 1}],
        }
        | tables
    )


def solve(case):
    result = case.run()["a"]
    assert result["status"] == "converged", result["message"]
    return result


def moved(case_or_result, point="P.head"):
    result = solve(case_or_result) if isinstance(case_or_result, mudline.Case) else case_or_result
    return np.array(result["points"][point]["displacement"])


def box(counts=(2, 2, 2), size=(1, 1, 1), distortion=0.0):
    """Bricks below z = 0, with the inner nodes moved at random by a share of a brick."""
    x, y, z = (np.linspace(0, length, count + 1) for length, count in zip(size, counts, strict=True))
    mesh = grid(x, y, z - size[2])
    inner = np.all((mesh.points > mesh.points.min(axis=0)) & (mesh.points < mesh.points.max(axis=0)), axis=1)
    shift = np.random.default_rng(1).uniform(-1, 1, mesh.points.shape) * distortion * np.divide(size, counts)
    return BrickMesh(mesh.points + inner[:, None] * shift, mesh.cells)


def write_msh(path, mesh, volumes=None, points=None):
    """MSH 2.2, with the outer faces as groups: west, east, south, north, base and top."""
    sides = {
        "west": (0, min, [0, 3, 7, 4]),
        "east": (0, max, [1, 2, 6, 5]),
        "south": (1, min, [0, 1, 5, 4]),
        "north": (1, max, [3, 2, 6, 7]),
        "base": (2, min, [0, 1, 2, 3]),
        "top": (2, max, [4, 5, 6, 7]),
    }
    groups = [(3, 5, name, mesh.cells[chosen]) for name, chosen in (volumes or {"soil": slice(None)}).items()]
    for name, (axis, end, corners) in sides.items():
        faces = mesh.cells[:, corners]
        groups.append((2, 3, name, faces[np.all(mesh.points[faces, axis] == end(mesh.points[:, axis]), axis=1)]))
    for name, place in (points or {}).items():
        groups.append((0, 15, name, np.linalg.norm(mesh.points - place, axis=1).argmin().reshape(1, 1)))
    cells = [(kind, 2, tag, tag, *cell + 1) for tag, (_, kind, _, some) in enumerate(groups, 1) for cell in some]
    sections = {
        "PhysicalNames": [(dim, tag, f'"{name}"') for tag, (dim, _, name, _) in enumerate(groups, 1)],
        "Nodes": [(number, *point) for number, point in enumerate(mesh.points.tolist(), 1)],
        "Elements": [(number, *cell) for number, cell in enumerate(cells, 1)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for title, rows in sections.items():
        lines += [f"${title}", str(len(rows)), *(" ".join(map(str, row)) for row in rows), f"$End{title}"]
    path.write_text("\n".join(lines) + "\n")
    return path


def rollers(*faces):
    fix = {"west": "ux", "east": "ux", "south": "uy", "north": "uy", "base": "uz"}
    return [{"at": face, "fix": [fix[face]]} for face in faces or fix]


def block_case(path, layer=ELASTIC, steps=1, **tables):
    return mudline.Case(
        **{
            "soil": {"layers": layer if isinstance(layer, list) else [{"bottom": 50} | layer]},
            "mesh": {"file": path},
            "supports": rollers(),
            "analyses": [{"name": "a", "type": "static", "steps": steps}],
        }
        | tables
    )


def finite_difference(function, x, step):
    return np.column_stack([(function(x + step * e) - function(x - step * e)) / (2 * step) for e in np.eye(len(x))])
