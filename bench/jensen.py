"""The farm power that FLORIS gives with Jensen wakes, root-sum-square losses and one point on each rotor, as a peer."""

import json
import sys

import numpy as np
from floris import FlorisModel

case = json.load(sys.stdin)
settings = FlorisModel.get_defaults()
settings["logging"]["console"]["enable"] = False
settings["solver"]["turbine_grid_points"] = 1
wake = settings["wake"]
wake["model_strings"] |= {"velocity_model": "jensen", "deflection_model": "none", "combination_model": "sosfs"}
wake["wake_velocity_parameters"]["jensen"] = {"we": 0.05}
wake |= dict.fromkeys(["enable_secondary_steering", "enable_yaw_added_recovery", "enable_transverse_velocities"], False)

model = FlorisModel(settings)
model.set(turbine_type=[case["turbine"]], wind_shear=0, reference_wind_height=case["hubHeight"])
results = []
for layout in case["layouts"]:
    model.set(
        layout_x=[point["x"] for point in layout],
        layout_y=[point["y"] for point in layout],
        wind_directions=np.array([wind["direction"] for wind in case["winds"]], dtype=float),
        wind_speeds=np.array([wind["speed"] for wind in case["winds"]], dtype=float),
        turbulence_intensities=np.full(len(case["winds"]), 0.06),
    )
    model.run()
    weights = np.array([wind["weight"] for wind in case["winds"]], dtype=float)
    results.append(float(model.get_farm_power() @ weights / weights.sum()) * 8760 / 1e9)
json.dump(results, sys.stdout)
