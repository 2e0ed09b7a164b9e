"""What a warm start saves on the random columns: ``python benchmarks/warm_start.py [COUNT]``.

One input of each column is changed a little: a feed's flow, a ratio, the height or the pressure.
"""

import argparse
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple

from random_columns import by_family, draw

import unitops

_OTHER_INPUTS = ("specs.reflux_ratio", "specs.boilup_ratio", "column.height", "column.pressure")
_NEGLIGIBLE = 1e-9
"""Of a compound's feed."""


class Trial(NamedTuple):
    family: str
    gain: float
    """The cold time over the warm one."""
    gap: float
    """The largest relative difference between their outlet flows."""


def change_of(number: int, case: dict[str, Any], factor: float) -> dict[str, float | str]:
    """The change to this column: one of its inputs, drawn by its number, times the factor."""
    found = {f"feeds.{name}.flow": feed["flow"] for name, feed in case["feeds"].items()}
    for path in _OTHER_INPUTS:
        table, key = path.split(".")
        if key in case.get(table, {}):
            found[path] = case[table][key]
    path, value = random.Random(number).choice(sorted(found.items()))
    if isinstance(value, str):
        amount, unit = value.split(" ", 1)
        return {path: f"{float(amount) * factor!r} {unit}"}
    return {path: value * factor}


def quickest(cases: list[unitops.Case], start: unitops.Result | None) -> tuple[float, unitops.Result]:
    """The least time of any, and the last result."""
    times = []
    for case in cases:
        began = time.process_time()
        result = case.solve(start)
        times.append(time.process_time() - began)
    return min(times), result


def attempt(number: int, change: float) -> Trial | None:
    """None if the changed column has no solution."""
    family, _, table = draw(number)
    case = unitops.load(table)
    # No two are quite alike, so that none is helped by a cache.
    changed = [case.with_values(change_of(number, table, 1 + change + 1e-13 * n)) for n in range(6)]
    try:
        earlier, (cold_time, cold) = case.solve(), quickest(changed[:3], None)
    except unitops.SolveError:
        return None
    warm_time, warm = quickest(changed[3:], earlier)
    least = 1e-3 if table.get("reactions") else _NEGLIGIBLE  # As for the grid's error.
    shares = cold.matching("products.*.recovery.*")
    gap = max(abs(warm[key] - share) / (share + least) for key, share in shares.items())
    return Trial(family, cold_time / warm_time, gap)


def report(trials: list[Trial]) -> None:
    print("| family | columns | median cold/warm | 3 or more | below 1 | largest gap |")
    print("|---|---|---|---|---|---|")
    for name, members in by_family(trials).items():
        gains = [trial.gain for trial in members]
        print(
            f"| {name} | {len(gains)} | {statistics.median(gains):.1f} "
            f"| {statistics.mean(gain >= 3 for gain in gains):.0%} "
            f"| {statistics.mean(gain < 1 for gain in gains):.0%} "
            f"| {max(trial.gap for trial in members):.0e} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1000)
    parser.add_argument("--change", type=float, default=0.01, help="relative; default: 0.01")
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        trials = pool.map(partial(attempt, change=options.change), range(options.count), chunksize=5)
        report([trial for trial in trials if trial])


if __name__ == "__main__":
    main()
