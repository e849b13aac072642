import { wakes } from '#kernels';
import { allocate } from './module.js';

/** Plain data, so that it can be sent to a thread. Lengths are in metres and angles in radians. */
export interface KernelWind {
  /** Pairs of opposite wind directions, by rising bearing from 0 up to π. */
  readonly axes: readonly { readonly bearing: number; readonly towards: KernelFlow; readonly away: KernelFlow }[];
  /** Each gives a turbine's power at `CURVE_STEPS + 2` even steps of the loss, from 0 to just over 1. */
  readonly curves: readonly Float32Array[];
  readonly isGaussian: boolean;
  /** These six are described in the kernel's `Field`. */
  readonly width: number;
  readonly growth: number;
  readonly strength: number;
  readonly radius: number;
  readonly spread: number;
  readonly blur: number;
  /** An upper bound on one wake's loss, as a share of the wind speed. */
  readonly largestLoss: number;
}

export interface KernelFlow {
  readonly weight: number;
  readonly curve: number;
}

interface Exports {
  tryPlace(field: number, count: number, x: number, y: number): number;
  add(field: number, count: number, x: number, y: number): number;
  remove(field: number, count: number, turbine: number): number;
}

export const CURVE_STEPS = 256;
const CURVE_WORDS = CURVE_STEPS + 2;
/** The table covers two turns, as a range of bearings may reach past either end of one. */
const BEARINGS_PER_TURN = 2048;

/** The wakes of up to `capacity` turbines, in single precision. */
export class WakeKernel {
  private readonly exports: Exports;
  private readonly field: number;

  constructor(wind: KernelWind, capacity: number) {
    const { axes, curves, isGaussian, width, growth, strength, radius, spread, blur } = wind;
    const half = Math.ceil(axes.length / 4);
    const room = 4 * Math.ceil(capacity / 4);
    const unit = 2 ** 30 / (capacity * Math.max(1e-6, wind.largestLoss ** 2));
    const perRadian = BEARINGS_PER_TURN / (2 * Math.PI);
    const constants = Float32Array.of(width, growth, strength, radius, spread, blur, unit, CURVE_STEPS, perRadian);
    const header = [2 * half, Number(isGaussian), room, ...new Int32Array(constants.buffer)];
    const { exports, layout, at, ints, floats } = allocate(wakes, header, {
      directions: 32 * half,
      bearings: bearingTable(axes, half),
      xs: room,
      ys: room,
      slots: 16 * half * room,
      own: 8 * half,
      pairs: 4 * room,
      curves: curves.length * CURVE_WORDS,
    });
    curves.forEach((curve, k) => floats('curves').set(curve, k * CURVE_WORDS));
    const directions = floats('directions');
    for (let lane = 0; lane < 8 * half; lane++) {
      const sign = lane < 4 * half ? 1 : -1;
      // A lane that only pads a block has no heading, so no wake falls in it.
      const axis = axes.at(lane % (4 * half));
      const word = 16 * (lane >> 2) + (lane & 3);
      const flow = sign > 0 ? axis?.towards : axis?.away;
      directions[word] = axis ? sign * Math.sin(axis.bearing) : 0;
      directions[word + 4] = axis ? sign * Math.cos(axis.bearing) : 0;
      directions[word + 8] = flow?.weight ?? 0;
      ints('directions')[word + 12] = at.curves + 4 * CURVE_WORDS * (flow?.curve ?? 0);
    }
    this.exports = exports as Exports;
    this.field = layout;
  }

  tryPlace(count: number, x: number, y: number): number {
    return this.exports.tryPlace(this.field, count, x, y);
  }

  add(count: number, x: number, y: number): number {
    return this.exports.add(this.field, count, x, y);
  }

  remove(count: number, turbine: number): number {
    return this.exports.remove(this.field, count, turbine);
  }
}

/** Blocks are numbered from a turn before north, so that a range of bearings never wraps around. */
function bearingTable(axes: KernelWind['axes'], half: number): Int32Array {
  const bearingOf = (block: number, lane: number): number =>
    axes[Math.min(4 * (block % half) + lane, axes.length - 1)].bearing + Math.PI * (Math.floor(block / half) - 2);
  const table = new Int32Array(4 * BEARINGS_PER_TURN);
  const step = (2 * Math.PI) / BEARINGS_PER_TURN;
  for (let entry = 0, first = 0, last = 0; entry < 2 * BEARINGS_PER_TURN; entry++) {
    const bearing = entry * step - Math.PI;
    while (bearingOf(first, 3) < bearing) first++;
    while (bearingOf(last + 1, 0) <= bearing + step) last++;
    table.set([first, last], 2 * entry);
  }
  return table;
}
