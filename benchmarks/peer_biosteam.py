"""The benchmark's tray columns as BioSTEAM's MESHDistillation, with its default properties and settings.

BioSTEAM needs Python 3.12 and many packages, so it gets an environment of its own. This file runs there as a
script, which solves the column once for each line that it reads.
"""

import json
import math
import subprocess
import sys
import warnings
import weakref
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import unitops


def solver(case: "unitops.Case", python: str) -> Callable[[], list[float]]:
    """A cold solve that returns the distillate's mole fractions, or NaN if it does not converge.

    It gets a partial condenser, and our boil-up ratio in place of the distillate's flow. With a total
    condenser, or with that flow as a spec, it converges less often.
    """
    ours = case.solve()
    column = {key: ours[f"column.{key}"] for key in ("trays", "pressure", "reflux_ratio", "boilup_ratio")}
    column |= {"flows": ours["feeds.feed.flows"], "at": int(case.value("feeds.feed.at"))}
    command = [python, __file__, json.dumps(column)]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def solve() -> list[float]:
        print(file=process.stdin, flush=True)
        if not (answer := process.stdout.readline()):
            raise SystemExit(f"BioSTEAM stopped. Is it installed for {python}?")
        return json.loads(answer)

    weakref.finalize(solve, process.communicate)
    return solve


def serve(column: dict[str, Any]) -> None:
    import biosteam

    names, pressure = list(column["flows"]), column["pressure"]
    biosteam.settings.set_thermo(names)
    feed = biosteam.Stream(None, flow=[3.6 * flow for flow in column["flows"].values()])
    feed.vle(V=0, P=pressure)
    for _ in sys.stdin:
        unit = biosteam.MESHDistillation(
            None,
            ins=[feed.copy()],
            N_stages=column["trays"] + 2,
            feed_stages=[column["at"]],
            reflux=column["reflux_ratio"],
            boilup=column["boilup_ratio"],
            P=pressure,
            LHK=names[:2],
        )
        unit._setup()
        unit._run()  # Without the sizing and costing that ``simulate`` adds.
        converged = unit._best_result.r < 1e-3  # It returns its best try without a word.
        print(json.dumps([float(x) if converged else math.nan for x in unit.outs[0].z_mol]), flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    serve(json.loads(sys.argv[1]))
