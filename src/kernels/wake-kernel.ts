import { wakes } from '#kernels';
import { allocate, compile } from './module.js';

/** Plain data, so that it can be sent to a thread. Lengths are in metres and angles in radians. */
export interface KernelWind {
  /** Lines along which the wind blows one way or the other, by rising bearing from 0 up to π. */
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
  /** No wake takes more of the wind than this. */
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
/** The table covers two turns, as a window may reach past either end of one. */
const BEARINGS_PER_TURN = 2048;

let compiled: WebAssembly.Module | undefined;

/** The kernel of wakes in a memory of its own, with room for `capacity` turbines. It counts in single precision. */
export class WakeKernel {
  private readonly exports: Exports;
  private readonly field: number;

  constructor(wind: KernelWind, capacity: number) {
    compiled ??= compile(wakes);
    const half = Math.ceil(wind.axes.length / 4);
    const room = 4 * Math.ceil(capacity / 4);
    const { exports, buffer, at } = allocate(compiled, {
      directions: 32 * half,
      bearings: 4 * BEARINGS_PER_TURN,
      xs: room,
      ys: room,
      slots: 16 * half * room,
      own: 8 * half,
      pairs: 4 * room,
      curves: wind.curves.length * (CURVE_STEPS + 2),
      field: 19,
    });
    this.exports = exports as Exports;
    const ints = new Int32Array(buffer);
    const floats = new Float32Array(buffer);
    const curveAt = (curve: number): number => at.curves + 4 * (CURVE_STEPS + 2) * curve;
    wind.curves.forEach((curve, k) => floats.set(curve, curveAt(k) / 4));
    for (let lane = 0; lane < 8 * half; lane++) {
      const sign = lane < 4 * half ? 1 : -1;
      // A lane that only fills a block has no heading, so no wake falls in it.
      const axis = wind.axes.at(lane % (4 * half));
      const word = at.directions / 4 + 16 * (lane >> 2) + (lane & 3);
      const flow = sign > 0 ? axis?.towards : axis?.away;
      floats[word] = axis ? sign * Math.sin(axis.bearing) : 0;
      floats[word + 4] = axis ? sign * Math.cos(axis.bearing) : 0;
      floats[word + 8] = flow?.weight ?? 0;
      ints[word + 12] = curveAt(flow?.curve ?? 0);
    }
    ints.set(bearingTable(wind.axes, half), at.bearings / 4);
    const { directions, bearings, xs, ys, slots, own, pairs, field } = at;
    ints.set([2 * half, Number(wind.isGaussian), directions, bearings, xs, ys, slots, own, pairs, room], field / 4);
    const { width, growth, strength, radius, spread, blur } = wind;
    const unit = 2 ** 30 / (capacity * Math.max(1e-6, wind.largestLoss ** 2));
    floats.set(
      [width, growth, strength, radius, spread, blur, unit, CURVE_STEPS, BEARINGS_PER_TURN / (2 * Math.PI)],
      field / 4 + 10,
    );
    this.field = field;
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

/** Blocks are counted on from a turn before north, so that a window is always a rising range of them. */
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
