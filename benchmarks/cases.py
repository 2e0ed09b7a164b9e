"""The columns that the speed benchmark times."""

from typing import Any

import unitops

LIGHT_ENDS = {"propane": 0.05, "isobutane": 0.15, "butane": 0.25, "isopentane": 0.20, "pentane": 0.35}
ALCOHOLS = {"methanol": 0.2, "ethanol": 0.2, "1-propanol": 0.2, "isobutanol": 0.2, "1-butanol": 0.2}
HYDROCARBONS = (
    "propane, isobutane, butane, neopentane, isopentane, pentane, cyclopentane, 2-methylpentane, "
    "3-methylpentane, hexane, methylcyclopentane, benzene, cyclohexane, 2-methylhexane, 3-methylhexane, "
    "heptane, methylcyclohexane, toluene, 2-methylheptane, octane, ethylcyclohexane, ethylbenzene, "
    "p-xylene, o-xylene, nonane, cumene, propylbenzene, decane, undecane, dodecane"
)


def fractionator(
    model: str, feed: dict[str, float], bar: float, at: object, reflux: float, top: float, **inside: Any
) -> unitops.Case:
    """100 kmol/h of saturated liquid, of which ``top`` is the distillate."""
    stream = {"at": at, "flow": "100 kmol/h", "vapor_fraction": 0, "pressure": 1e5 * bar}
    return unitops.load(
        {
            "format": 1,
            "unit": "tray-column" if "trays" in inside else "packed-distillation",
            "properties": {"model": model, "compounds": list(feed)},
            "feeds": {"feed": stream | {"mole_fractions": feed}},
            "column": inside | {"pressure": 1e5 * bar, "condenser": "total", "reboiler": "partial"},
            "specs": {"reflux_ratio": reflux, "top_flow": f"{top} kmol/h"},
        }
    )


def benzene_toluene(trays: int = 18) -> unitops.Case:
    return fractionator("PR", {"benzene": 0.5, "toluene": 0.5}, 1.01325, trays // 2, 2, 50, trays=trays)


def debutanizer(trays: int = 38) -> unitops.Case:
    return fractionator("PR", LIGHT_ENDS, 8.3, trays // 2, 3, 45, trays=trays)


def alcohols() -> unitops.Case:
    return fractionator("NRTL", {"methanol": 0.3, "ethanol": 0.2, "water": 0.5}, 1.01325, 14, 3, 30, trays=28)


def naphtha_splitter() -> unitops.Case:
    """30 compounds on 200 trays."""
    return fractionator("PR", dict.fromkeys(HYDROCARBONS.split(", "), 1 / 30), 3, 100, 3, 45, trays=200)


def packed_alcohols() -> unitops.Case:
    bed = {"packing": "mellapak-metal-250y", "height": 6, "diameter": 1.5}
    return fractionator("NRTL", ALCOHOLS, 1.01325, "3 m", 3, 40, **bed)


def packed_debutanizer() -> unitops.Case:
    bed = {"packing": "pall-ring-metal-50-mm", "height": 10, "diameter": 1.2}
    return fractionator("PR", LIGHT_ENDS, 8.3, "5 m", 3, 45, **bed)


def scrubber() -> unitops.Case:
    """Acetone from air into water, rated at a fixed height."""
    gas = {"at": "bottom", "flow": "6000 m3/h", "temperature": "27 degC", "pressure": "1.05 bar"}
    water = {"at": "top", "flow": "18 t/h", "temperature": "25 degC", "pressure": "1.05 bar"}
    bed = {"packing": "pall-ring-metal-50-mm", "diameter": 1.2, "height": 6}
    return unitops.load(
        {
            "format": 1,
            "unit": "packed-absorber",
            "properties": {"compounds": ["air", "acetone", "water"]},
            "feeds": {
                "gas": gas | {"mole_fractions": {"air": 0.98, "acetone": 0.02}},
                "water": water | {"mole_fractions": {"water": 1}},
            },
            "column": bed | {"mass_transfer": "billet-schultes"},
        }
    )
