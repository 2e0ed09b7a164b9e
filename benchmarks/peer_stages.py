"""The benchmark's tray columns in stages-thermo, by its inside-out method with default settings."""

from collections.abc import Callable

import stages

import unitops

_NAMES = {"butane": "n-butane", "pentane": "n-pentane"}


def solver(case: unitops.Case) -> Callable[[], list[float]]:
    """A cold solve that returns the distillate's mole fractions.

    The peer needs a guess of both ends. It is given our answer there, rounded to 10 K and to 0.1, and
    interpolates between them.
    """
    ours = case.solve()
    feed, top, bottom = ours["feeds.feed"], ours["products.top"], ours["products.bottom"]
    names = list(feed["mole_fractions"])
    system = stages.ThermoSystem.peng_robinson([_NAMES.get(name, name) for name in names])
    flows = [3.6 * feed["flow"] * feed["mole_fractions"][name] for name in names]
    reflux, distillate = ours["column.reflux_ratio"], 3.6 * top["flow"]
    temperatures = [round(end["temperature"], -1) for end in (top, bottom)]
    rough = [[max(round(x, 1), 0.01) for x in end["mole_fractions"].values()] for end in (top, bottom)]
    fractions = [[x / sum(end) for x in end] for end in rough]
    shape = ours["column.trays"] + 2, len(names), "total", "partial", ours["column.pressure"] / 1e3
    tray = case.value("feeds.feed.at")

    def solve() -> list[float]:
        column = stages.Column.simple(*shape).with_feed(int(tray), flows, "saturated_liquid")
        seed = stages.seed_profiles(column, system, *temperatures, reflux, distillate, *fractions)
        specs = [stages.Spec.reflux_ratio(reflux), stages.Spec.product_rate("distillate", distillate)]
        solution = stages.inside_out(column, system, specs, seed)
        assert solution.report.converged
        return stages.product_stream(column, solution.profiles, "distillate")["composition"]

    return solve
