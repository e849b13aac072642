"""D-Wave's simulated annealing on a max-cut file, as a peer: one cooling that fills the given seconds."""

import json
import sys
import time

import dimod
from dwave.samplers import SimulatedAnnealingSampler

path, seconds, seed = sys.argv[1], float(sys.argv[2]), int(sys.argv[3])
with open(path) as file:
    file.readline()
    edges = [(int(i), int(j), float(weight)) for i, j, weight in map(str.split, file)]
model = dimod.BinaryQuadraticModel("SPIN")
model.add_quadratic_from(edges)


def cool(sweeps: int) -> tuple[dict, float]:
    started = time.perf_counter()
    spins = SimulatedAnnealingSampler().sample(model, num_reads=1, num_sweeps=sweeps, seed=seed).first.sample
    return spins, time.perf_counter() - started


# The sampler counts sweeps and not seconds. Finding their rate is off the clock, and errs in its favour.
sweeps = 1000
for wanted in (1, 1.15 * seconds):
    sweeps = round(sweeps * wanted / cool(sweeps)[1])
spins, taken = cool(sweeps)
cut = sum(weight for i, j, weight in edges if spins[i] != spins[j])
json.dump({"cut": cut, "seconds": taken, "movesPerSecond": sweeps * model.num_variables / taken}, sys.stdout)
