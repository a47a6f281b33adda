"""The turbine's first frequency on soil, and clamped at the mudline."""

from pathlib import Path

import mudline

case = mudline.load(Path(__file__).with_suffix(".toml"))
on_soil = case.run()["modes"]["frequencies"][0]
case.supports = [mudline.Support(at="P1.mudline", fix="all")]
clamped = case.run()["modes"]["frequencies"][0]
print(f"clamped {clamped:.4f} Hz; on soil {on_soil:.4f} Hz, {100 * (1 - on_soil / clamped):.1f}% lower")
