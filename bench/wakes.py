"""Validates a windIO farm, and gives its energy and wake loss by PyWake, with losses at the hubs and summed squares."""

import json
import sys

import numpy as np
import windIO
from py_wake.deficit_models.gaussian import IEA37SimpleBastankhahGaussianDeficit
from py_wake.deficit_models.noj import NOJDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.rotor_avg_models import RotorCenter
from py_wake.site import UniformSite, UniformWeibullSite
from py_wake.superposition_models import SquaredSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine
from py_wake.wind_turbines.power_ct_functions import PowerCtFunction

STEP = 0.5
# PyWake keeps a figure for every pair of turbines in every wind of one call.
CHUNK = 500

case = json.load(sys.stdin)
windIO.validate(case["farm"], "plant/wind_farm")
farm = windIO.load_yaml(case["farm"])
x, y = (farm["layouts"][0]["coordinates"][axis] for axis in "xy")
performance = farm["turbines"]["performance"]


def curve(name: str, speeds: np.ndarray) -> np.ndarray:
    points = performance[f"{name}_curve"]
    return np.interp(speeds, points[f"{name}_wind_speeds"], points[f"{name}_values"], left=0, right=0)


def watts(speeds: np.ndarray) -> np.ndarray:
    if "power_curve" in performance:
        return curve("power", speeds)
    low, rated, high = (performance[f"{name}_wind_speed"] for name in ("cutin", "rated", "cutout"))
    return np.where(speeds < high, performance["rated_power"] * np.clip((speeds - low) / (rated - low), 0, 1) ** 3, 0)


def power_or_thrust(ws: np.ndarray, run_only: int) -> np.ndarray:
    return curve("Ct", ws) if run_only else watts(ws)


def model_on(site: UniformSite) -> PropagateDownwind:
    size = farm["turbines"]["rotor_diameter"], farm["turbines"]["hub_height"]
    turbine = WindTurbine("", *size, PowerCtFunction(["ws"], power_or_thrust, "w"))
    if case["wake"] == "jensen":
        deficit = NOJDeficit(k=0.05, ct2a=ct2a_mom1d, rotorAvgModel=RotorCenter())
    else:
        deficit = IEA37SimpleBastankhahGaussianDeficit()
    return PropagateDownwind(site, turbine, deficit, superpositionModel=SquaredSum())


def in_sectors(sectors: list[dict]) -> tuple[float, float]:
    """PyWake's own cutting of Weibull sectors."""
    figures = ([sector[key] for sector in sectors] for key in ("frequency", "scale", "shape"))
    site = UniformWeibullSite(*figures, ti=0.075, interp_method="nearest")
    result = model_on(site)(x, y, wd=np.arange(STEP / 2, 360, STEP), ws=np.arange(2.25, 30, 0.5), wd_chunks=60)
    return float(result.aep().sum()), float(result.aep(with_wake_loss=False).sum())


def in_winds(winds: list[dict]) -> tuple[float, float]:
    """Each listed wind as it stands. The weights add up to 1."""
    directions, speeds, weights = (np.array([wind[key] for wind in winds]) for key in ("direction", "speed", "weight"))
    model = model_on(UniformSite(ti=0.075))
    parts = (slice(start, start + CHUNK) for start in range(0, len(winds), CHUNK))
    powers = np.concatenate([model(x, y, wd=directions[k], ws=speeds[k], time=True).Power.sum("wt") for k in parts])
    return float(powers @ weights) * 8760e-9, float(len(x) * watts(speeds) @ weights) * 8760e-9


energy, without_wakes = in_sectors(case["sectors"]) if "sectors" in case else in_winds(case["winds"])
json.dump({"energyGwh": energy, "wakeLoss": 1 - energy / without_wakes}, sys.stdout)
