"""Bad input gets a message that names the file, the key and the cause."""

import copy
import tomllib

import pytest
from builders import pile_case
from hypothesis import given, settings
from hypothesis import strategies as st

import mudline

CASE = """
format = 1
title = "Pfähle"
model.soil = "springs"

[[soil.layers]]
name = "clay"
bottom = 8
effective_unit_weight = 7
su = [20, 45]
curves = "api_clay"
eps50 = 0.01

[[soil.layers]]
name = "sand"
bottom = 40
effective_unit_weight = 10
phi = 35
curves = "api_sand"

[[foundations]]
name = "P1"
kind = "pile"
diameter = 2.0
wall = 0.04
tip = [0, 0, -30]

[[loads]]
at = "P1.head"
force = [2000, 0, 0]

[[analyses]]
name = "load"
type = "static"
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("diameter", "diamter", 'foundations.P1.diamter: unknown key; did you mean "diameter"?'),
        ("eps50 =", "EPS50 =", 'soil.layers.clay.EPS50: unknown key; did you mean "eps50"?'),
        ("bottom = 40", "bottom = 5", "soil.layers.sand.bottom: 5 m is not below the layer above"),
        (
            "-30]",
            "-45]",
            "foundations.P1.tip: the tip at depth 45 m is below the soil profile, whose last layer (soil.layers.sand)",
        ),
        ("phi = 35", "", 'soil.layers.sand.phi: is required by curves = "api_sand"'),
        ("phi = 35", "phi = 0.6", "soil.layers.sand.phi: 0.6 is too small for sand; angles are in degrees"),
        ("phi = 35", "phi = 35\npsi = 40", "soil.layers.sand.psi: the dilation angle 40.0 exceeds"),
        ("[20, 45]", "[20, -45]", "soil.layers.clay.su: must be greater than or equal to 0, not -45"),
        ("[20, 45]", "[20, 30, 45]", "soil.layers.clay.su: must be one number or [top, bottom]"),
        ("[20, 45]", "nan", "soil.layers.clay.su: must be a finite number"),
        ("= 2.0", '= "2.0"', "foundations.P1.diameter: must be a number, not '2.0'"),
        ("= 2.0", "= true", "foundations.P1.diameter: must be a number, not True"),
        ("0.04", "40", "foundations.P1.wall: 40 m is more than half the diameter"),
        ("-30]", "30]", "foundations.P1.tip: z = 30 is not below the mudline"),
        ("[2000, 0, 0]", "[2000, 0]", "loads[#1].force: must be three numbers"),
        (
            '"P1.head"',
            '"P1.haed"',
            'loads[#1].at: there is no point or physical group "P1.haed"; did you mean "P1.head"?',
        ),
        ('"P1.head"', '"P1"\ndepth = 31', "loads[#1].depth: 31 m is not on P1"),
        ('model.soil = "springs"', "", "model.soil: is required for piles"),
        ('"springs"', '"hybrid"', "soil.layers.clay.material: is required by the bricks"),
        ('"static"', '"statik"', 'analyses.load.type: "statik" is unknown; did you mean "static"?'),
        ('"static"', '"static"\nsteps = 0', "analyses.load.steps: must be greater than or equal to 1"),
        ('"load"', '"../x"', 'name: "../x" cannot be a name'),
        ("[[loads]]", "[loads]", "loads: must be a list of tables"),
        ("format = 1", "format = 2", "format: this release reads format 1, not 2"),
        ("wall = 0.04", "wall = 0,04", "not valid TOML"),
    ],
)
def test_messages(tmp_path, old, new, message):
    file = tmp_path / "case.toml"
    file.write_text(CASE.replace(old, new), encoding="utf-8")
    with pytest.raises(mudline.InputError) as caught:
        mudline.load(file).check()
    assert str(caught.value).startswith(f"{file}: ")
    assert message in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_files_saved_on_windows_read_the_same(tmp_path, encoding):
    (tmp_path / "case.toml").write_text(CASE, encoding=encoding, newline="\r\n")
    assert mudline.load(tmp_path / "case.toml").model_dump() == mudline.Case(**tomllib.loads(CASE)).model_dump()


def test_an_unmarked_code_page_is_read_as_western_and_the_results_say_so(tmp_path):
    (tmp_path / "case.toml").write_text(CASE, encoding="cp1252")
    case = mudline.load(tmp_path / "case.toml")
    assert case.model_dump() == mudline.Case(**tomllib.loads(CASE)).model_dump()
    assert any("Windows-1252" in warning for result in case.run().values() for warning in result["warnings"])


def test_scripts_get_the_same_errors_and_a_refused_value_is_not_kept():
    with pytest.raises(mudline.InputError, match='did you mean "bottom"'):
        mudline.Layer(botom=3)
    case = pile_case()
    with pytest.raises(mudline.InputError, match=r"wall: 0\.9 m is more than half"):
        case.foundations[0].wall = 0.9
    assert case.foundations[0].wall == 0.025
    case.foundations.append(case.foundations[0])
    with pytest.raises(mudline.InputError, match="two foundations have this name"):
        case.run()


def test_every_public_name_exists():
    assert all(hasattr(mudline, name) for name in mudline.__all__)


def places_in(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places_in(data[key])


@settings(max_examples=400)
@given(
    st.integers(0, 10**6),
    st.sampled_from([None, 0, -1, 1e-9, 1e19, 10**400, "", "x", True, [], [[]], [1, 2], {}, {"a": 1}]),
)
def test_any_one_damaged_value_gives_a_model_or_an_input_error(choice, value):
    data = tomllib.loads(CASE)
    places = list(places_in(data))
    holder, key = places[choice % len(places)]
    holder[key] = copy.deepcopy(value)
    try:
        said = mudline.Case(**data).check()
    except mudline.InputError as error:
        said = error.problems[0][1]
    assert said
