"""Ten modes and 200 linear Newmark steps of a block of 24 bricks a side, against OpenSeesPy and CalculiX.

    python benchmarks/shaken_block.py [--repeats 1] [--peer-python PYTHON]

Needs `ccx` on the PATH, and openseespy in PYTHON. CalculiX is stopped once it has taken as long as OpenSees.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from blocks import write_shaken
from timing import PEERS, median, options, peer_answer, run_mudline, timed, verdict


def main() -> int:
    given = options(__doc__, repeats=1, peer=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_shaken(folder, 24)
        runs = [run_mudline(folder) for _ in range(given.repeats + 1)][1:]  # the first warms the kernel cache
        ours, analyses = median([run for run, _ in runs]), runs[0][1]
        for analysis, result in analyses.items():
            print(f"{analysis}, {result['unknowns']:,} unknowns: {result['timings']} {result['solver']}")
        print(f"Mudline {ours}", flush=True)
        command = [given.peer_python, PEERS / "opensees_block.py", "shaken", "Mumps"]
        opensees = median([timed(command, folder) for _ in range(given.repeats)])
        print(f"OpenSees {opensees}", flush=True)
        calculix = timed(["ccx", "peer"], folder, limit=opensees.seconds)
        steps = (folder / "peer.dat").read_text().count("displacements")
        print(f"CalculiX {calculix}", "" if calculix.finished else f"and was stopped after {steps} time steps")
    answer = peer_answer(opensees)
    modes = np.abs(np.divide(analyses["modes"]["frequencies"], answer["frequencies"]) - 1).max()
    peak = abs(abs(analyses["pulse"]["points"]["footing"]["peak_displacement"][2]) / answer["peak"] - 1)
    ratio = min(opensees.seconds, calculix.seconds) / ours.seconds
    met = [
        verdict(
            f"frequencies within {modes:.1g} of OpenSees's, and the peak within {peak:.1g}", max(modes, peak) < 1e-4
        ),
        verdict(f"{ratio:.1f} times as fast as the faster", ratio >= 5),
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
