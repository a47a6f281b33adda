import json

import meshio
import numpy as np
import pandas
import pytest
import pyvista
from builders import CLAY, ELASTIC, block_case, box, moved, pile_case, write_msh

import mudline
from mudline.postprocess import folder


def summary(path):
    return json.loads((path / "summary.json").read_text())["analyses"]


def test_bricks_frames_and_interfaces_open_at_every_step_after_the_folder_moves(tmp_path):
    layers = [{"bottom": 5} | ELASTIC | CLAY | {"material": "tresca", "su": 3}, {"bottom": 40} | ELASTIC | CLAY]
    case = pile_case(layers, {"head": (0, 0, 2)}, model={"soil": "hybrid"}, mesh={"refinement": 0.4})
    case.analyses[0].steps = 3
    result = case.run(tmp_path / "first")["a"]
    reader = pyvista.get_reader((tmp_path / "first").rename(tmp_path / "moved") / "a/a.pvd")
    assert reader.time_values == [0, 1, 2, 3]
    for step in range(4):
        reader.set_active_time_value(step)
        soil, tubes, interfaces = reader.read()
        assert tubes["shear"].max() == pytest.approx(100 * step / 3, abs=1e-3)
    assert set(soil["layer"]) == {1, 2}
    assert soil.compute_cell_sizes()["Volume"].min() > 0
    assert soil["plastic_strain"].max() == result["soil"]["max_plastic_strain"]
    assert soil.active_vectors_name == "displacement"
    assert np.hypot(*tubes.points[:, :2].T) == pytest.approx(0.5)
    assert tubes["displacement"][tubes.points[:, 2] == 2].mean(axis=0) == pytest.approx(moved(result)[:3], abs=1e-12)
    assert tubes["moment"].max() == pytest.approx(result["foundations"]["P"]["max_moment"])
    assert interfaces.integrate_data()["traction"][0] == pytest.approx([100, 0, 0], abs=1e-3)
    assert len(meshio.read(tmp_path / "moved/a/soil_0003.vtu").cells[0]) == soil.n_cells


def test_stress_is_written_as_xx_yy_zz_xy_yz_xz(tmp_path):
    """One brick with every node moved to a known strain; with no Poisson effect, stress is E times it."""
    mesh, strain = box((1, 1, 1)), 1e-4 * np.array([[1, 4, 6], [4, 2, 5], [6, 5, 3]])
    points = {f"n{number}": place for number, place in enumerate(mesh.points)}
    loads = [
        {"at": n, "displacement": dict(zip(("ux", "uy", "uz"), strain @ p, strict=True))} for n, p in points.items()
    ]
    layer = ELASTIC | {"E": 1e4, "poisson": 0, "effective_unit_weight": 0}
    block_case(write_msh(tmp_path / "a.msh", mesh, points=points), layer, loads=loads, supports=[]).run(tmp_path)
    soil = pyvista.read(tmp_path / "a/soil_0001.vtu")
    assert soil["stress"][0] == pytest.approx([1, 2, 3, 4, 5, 6])
    names = [soil.GetCellData().GetArray("stress").GetComponentName(i) for i in range(6)]
    assert names == ["XX", "YY", "ZZ", "XY", "YZ", "XZ"]


def test_tables_carry_units_and_match_the_python_result(tmp_path):
    result = pile_case(CLAY).run(tmp_path)["a"]
    assert set(result.tables) == {"load_steps", "pile_P", "p_y_P", "t_z_P", "q_z_P"}
    for name in result.tables:
        written = pandas.read_csv(tmp_path / f"a/{name}.csv")
        assert written.to_numpy() == pytest.approx(result.table(name).to_numpy(), rel=1e-9)
        assert all(heading.endswith(")") or heading in ("step", "iterations", "layer") for heading in written)
    assert summary(tmp_path)["a"]["points"] == result["points"]


def test_a_new_run_keeps_other_analyses_and_the_users_files_and_drops_its_own_stale_ones(tmp_path):
    case = pile_case(analyses=[mudline.Static(name="a", steps=4), mudline.Stiffness(name="k", at="P.head")])
    case.run(tmp_path)
    (tmp_path / "a/notes.csv").write_text("mine")
    case.analyses[0].steps = 2
    case.run(tmp_path, only=["a"])
    assert set(summary(tmp_path)) == {"a", "k"}
    assert (tmp_path / "a/notes.csv").read_text() == "mine"
    assert not (tmp_path / "a/structure_0004.vtu").exists()


def test_a_failed_run_keeps_the_earlier_result(tmp_path):
    earlier = pile_case(CLAY).run(tmp_path)["a"]
    with pytest.warns(mudline.MudlineWarning, match="no equilibrium"):
        pile_case(CLAY, load={"force": (0, 0, -1e5)}).run(tmp_path)
    assert summary(tmp_path)["a"]["status"] == "failed"
    assert summary(tmp_path / "a.earlier-1")["a"]["points"] == earlier["points"]
    assert (tmp_path / "a.earlier-1/a/a.pvd").exists()


def test_a_full_disk_leaves_the_earlier_result_whole(tmp_path, monkeypatch):
    pile_case().run(tmp_path)
    before = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}

    def full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(folder, "write_series", full)
    with pytest.raises(OSError, match="No space"):
        pile_case(CLAY).run(tmp_path)
    assert {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()} == before


def test_someone_elses_summary_is_not_overwritten(tmp_path):
    (tmp_path / "summary.json").write_text("[1, 2]")
    with pytest.raises(mudline.InputError, match="not a summary"):
        pile_case().run(tmp_path)


def test_a_plot_that_cannot_be_drawn_does_not_lose_the_result(tmp_path, monkeypatch):
    def broken(_):
        raise ValueError("no fonts")

    monkeypatch.setattr(mudline.Result, "plots", broken)
    with pytest.warns(mudline.MudlineWarning, match="could not be drawn"):
        pile_case().run(tmp_path)
    assert summary(tmp_path)["a"]["status"] == "converged"
