import { byKey } from '../../base/group.js';
import { CURVE_STEPS, type KernelFlow, type KernelWind } from '../../kernels/wake-kernel.js';
import type { Conditions, Model } from '../energy.js';
import { exactInflows, type Inflow, type Petal, type SpeedBin } from '../inflow.js';
import { slowing, type Wake } from '../wakes.js';
import { TUNING } from './tuning.js';

/**
 * The wind and the wakes as the search sees them. Every turbine has one typical thrust coefficient there, so that a
 * direction's power is one curve of the loss, whatever the speeds.
 */
export function kernelWindOf(conditions: Conditions, spacing: number): KernelWind {
  const { rose, wake, isExact } = conditions;
  const thrust = typicalThrust(conditions);
  const isGaussian = wake.name === 'gaussian';
  const isSpread = !isExact && rose.petals[0].width > 0;
  const step = stepFor(wake);
  const inflows = isSpread ? inEvenBins(rose.petals, step) : exactInflows(rose);
  const curves: Float32Array[] = [];
  const flowOf = (own: readonly Inflow[]): KernelFlow => {
    const speeds = own.flatMap((inflow) => inflow.speeds);
    const weight = speeds.reduce((sum, { probability }) => sum + probability, 0);
    if (weight === 0) return { weight, curve: 0 };
    const curve = curveOf(speeds, thrust, conditions).map((power) => power / weight);
    // Directions that share a curve keep it in the processor's cache.
    const same = curves.findLastIndex((other) => other.every((power, k) => Math.abs(power - curve[k]) <= 1e-6 * power));
    return { weight, curve: same >= 0 ? same : curves.push(curve) - 1 };
  };
  // The kernel's bearing is where the wind goes, in millionths of a degree here so that opposites meet.
  const turnOf = ({ direction }: Inflow): number => Math.round(1e6 * (direction + 540)) % 360e6;
  const axes = [...byKey(inflows, (inflow) => turnOf(inflow) % 180e6)]
    .sort(([a], [b]) => a - b)
    .map(([turn, own]) => ({
      bearing: (turn * Math.PI) / 180e6,
      towards: flowOf(own.filter((inflow) => turnOf(inflow) === turn)),
      away: flowOf(own.filter((inflow) => turnOf(inflow) !== turn)),
    }));
  // With a sharp edge, turbines would stand where a Jensen wake just misses them in every bin.
  const blur = isSpread && !isGaussian ? (step * Math.PI) / 180 : 1e-9;
  const reach = isGaussian ? TUNING.deviations : 1;
  const nearestInWake = Math.sqrt(Math.max(0, spacing ** 2 - (wake.radius + wake.spread * spacing) ** 2));
  return {
    axes,
    curves,
    isGaussian,
    width: wake.width,
    growth: wake.growth,
    strength: isGaussian ? thrust : slowing(thrust),
    radius: reach * wake.width,
    spread: reach * wake.growth + blur / 2,
    blur,
    largestLoss: wake.loss(nearestInWake, 0, thrust),
  };
}

/** The mean thrust coefficient over the speeds, each weighed by the power that a wake would cost at it. */
export function typicalThrust({ rose, turbine }: Conditions): number {
  let sum = 0;
  let total = 0;
  for (const { speed, probability } of rose.petals.flatMap(({ speeds }) => speeds)) {
    const weight = probability * (1e-9 + Math.max(0, turbine.power(speed) - turbine.power(0.9 * speed)));
    sum += weight * turbine.thrustCoefficient(speed);
    total += weight;
  }
  return sum / total;
}

/** The step between directions, in degrees, which divides 90°. A wake that hardly widens needs a finer one. */
function stepFor({ growth }: Wake): number {
  const step = Math.min(TUNING.widestStep, Math.max(TUNING.finestStep, (growth * 180) / Math.PI + TUNING.finestStep));
  return 90 / Math.ceil(90 / step);
}

/** Each bin takes its share of the sectors that it overlaps. */
function inEvenBins(petals: readonly Petal[], step: number): Inflow[] {
  const count = Math.round(360 / step);
  const bins = Array.from({ length: count }, (): SpeedBin[] => []);
  for (const { direction, width, speeds } of petals) {
    const [from, to] = [-1, 1].map((side) => (direction + (side * width) / 2) / step);
    for (let bin = Math.floor(from); bin < to; bin++) {
      const share = (Math.min(bin + 1, to) - Math.max(bin, from)) / (to - from);
      for (const { speed, probability } of speeds)
        bins[(bin + count) % count].push({ speed, probability: share * probability });
    }
  }
  return bins.map((speeds, bin) => ({ direction: (bin + 0.5) * step, speeds }));
}

/** At each speed the loss is scaled by how that speed's thrust compares with the typical one. */
function curveOf(speeds: readonly SpeedBin[], thrust: number, { turbine, wake }: Model): Float32Array {
  const lossAt = (coefficient: number): number => wake.loss(TUNING.typicalDistance * turbine.diameter, 0, coefficient);
  const curve = new Float64Array(CURVE_STEPS + 2);
  for (const [speed, own] of byKey(speeds, (bin) => bin.speed)) {
    const probability = own.reduce((sum, bin) => sum + bin.probability, 0);
    const scale = lossAt(turbine.thrustCoefficient(speed)) / (lossAt(thrust) || 1);
    for (let step = 0; step < curve.length; step++)
      curve[step] += probability * turbine.power(speed * Math.max(0, 1 - (scale * step) / CURVE_STEPS));
  }
  return Float32Array.from(curve);
}
