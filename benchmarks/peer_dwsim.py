"""The benchmark's tray columns as DWSIM's own Distillation Column, with its default solver and settings."""

from collections.abc import Callable

import unitops
from unitops_dwsim import Flowsheet

_PACKAGES = {"PR": "Peng-Robinson (PR)", "NRTL": "NRTL"}
_NAMES = {"butane": "N-butane", "pentane": "N-pentane"}


def solver(case: unitops.Case) -> Callable[[], list[float]]:
    """A cold solve of the column alone, without its streams, that returns the distillate's mole fractions."""
    ours = case.solve()
    feed, pressure = ours["feeds.feed"], ours["column.pressure"]
    fractions = {_NAMES.get(name, name.capitalize()): x for name, x in feed["mole_fractions"].items()}
    flowsheet = Flowsheet()
    flowsheet.use(_PACKAGES[case.value("properties.model")], *fractions)
    state = {"mole_fractions": fractions, "pressure": pressure, "vapor_fraction": 0, "flow": feed["flow"]}
    flowsheet.add("Material Stream", "feed", state)
    flowsheet.solve()
    column = flowsheet.add("Distillation Column", "column")
    column.SetNumberOfStages(ours["column.trays"] + 2)
    column.SetTopPressure(pressure)
    column.ColumnPressureDrop = 0.0
    column.ConnectFeed(flowsheet["feed"], int(case.value("feeds.feed.at")))
    column.ConnectDistillate(flowsheet.add("Material Stream", "top"))
    column.ConnectBottoms(flowsheet.add("Material Stream", "bottom"))
    column.ConnectCondenserDuty(flowsheet.add("Energy Stream", "cooling"))
    column.ConnectReboilerDuty(flowsheet.add("Energy Stream", "heating"))
    column.SetCondenserSpec("Reflux_Ratio", ours["column.reflux_ratio"], "")
    column.SetReboilerSpec("Product_Molar_Flow_Rate", ours["products.bottom.flow"], "mol/s")
    column.AutoUpdateInitialEstimates = False
    distillate = flowsheet["top"].Phases[0].Compounds

    def solve() -> list[float]:
        column.Calculate()
        return [distillate[name].MoleFraction for name in fractions]

    return solve
