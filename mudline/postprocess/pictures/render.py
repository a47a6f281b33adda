"""A program that renders scenes with pyvista: pickles in on standard input, pixels out on standard output.

It is a process of its own because VTK may crash or hang where there is no GL. It imports nothing of Mudline's.
"""

import gc
import os
import pickle
import sys
from contextlib import suppress
from typing import Any

import numpy as np


def _draw(plotter: Any, scene: dict[str, Any]) -> Any:
    import pyvista

    plotter.clear_actors()
    for surface in scene["surfaces"]:
        if surface["faces"].shape[1] == 2:
            lines = pyvista.PolyData(surface["points"], lines=np.insert(surface["faces"], 0, 2, axis=1))
            plotter.add_mesh(lines, color=surface["colour"], line_width=3, lighting=False)
            continue
        mesh = pyvista.PolyData.from_regular_faces(surface["points"], surface["faces"])
        look: dict[str, Any] = {"ambient": 0.55, "diffuse": 0.6, "specular": 0, "show_scalar_bar": False}
        if surface["edges"]:
            look |= {"show_edges": True, "edge_color": surface["edges"], "line_width": 1}
        if "values" in surface:
            table = pyvista.LookupTable(values=surface["colours"], scalar_range=(0, 1))
            plotter.add_mesh(mesh, scalars=surface["values"], cmap=table, preference="point", **look)
        else:
            plotter.add_mesh(mesh, color=surface["colour"], **look)
    camera = plotter.camera
    camera.position, camera.focal_point, camera.up = scene["eye"], scene["centre"], (0, 0, 1)
    camera.parallel_projection, camera.parallel_scale = True, scene["half_height"]
    plotter.renderer.reset_camera_clipping_range()
    plotter.render()
    return plotter.screenshot(return_img=True)


def main() -> None:
    # Whatever VTK prints must not mix with the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(ImportError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    gc.disable()  # imports leave no garbage to look for
    import pyvista

    plotter = pyvista.Plotter(off_screen=True, window_size=[int(size) for size in sys.argv[1:]], lighting="light kit")
    plotter.renderer.set_background("white")
    plotter.disable_anti_aliasing()
    # The first picture loads GL and compiles the shaders, so it is made now, while the solve runs.
    square = {"points": np.eye(4, 3), "faces": np.array([[0, 1, 2, 3]]), "edges": "#000000"}
    surfaces = [square | {"colour": "red"}, square | {"values": np.zeros(4), "colours": np.full((2, 4), 255, np.uint8)}]
    _draw(plotter, {"surfaces": surfaces, "eye": (1, 1, 1), "centre": (0, 0, 0), "half_height": 100})
    gc.freeze()
    gc.enable()
    while True:
        try:
            scene = pickle.load(sys.stdin.buffer)
        except EOFError:
            os._exit(0)
        pickle.dump(np.array(_draw(plotter, scene)), answers)
        answers.flush()


if __name__ == "__main__":
    main()
