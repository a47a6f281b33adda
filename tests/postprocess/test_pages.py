"""The examples on the pages about results."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_pyvista_example_finds_yielded_soil(capsys):
    """1000 kN is two thirds of the collapse load, 6.05 su A, so the soil yields near the footing and no deeper."""
    exec(dict(blocks("paraview.md"))["python"], {})
    volume, depth = map(float, re.findall(r"(\S+) m", capsys.readouterr().out))
    assert volume > 0
    assert -8 < depth < 0
