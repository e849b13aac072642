// The left-looking supernodal factorisation (Ng and Peyton 1993), without pivoting, and its solves.

import { addWork, Floats, Ints, listOf } from '../memory';
import {
  diagonal,
  findPattern,
  firstColumn,
  firstRow,
  firstValue,
  matrix,
  MAX_WIDTH,
  numberRows,
  order,
  rows,
  size,
  slotOf,
  strideOf,
  supernodeOf,
  supernodes,
  vector,
} from './symbolic';

/** So many columns side by side are worth updating as vectors. */
const LEAST_RUN: i32 = 4;

/** L, without its unit diagonal. */
export let panels = changetype<Floats>(0);
/** The inverse of each pivot, or 0 for a column that was dropped. */
export let inverses = changetype<Floats>(0);

let pivots = changetype<Floats>(0);
let local = changetype<Ints>(0);
/** Lists of the supernodes that have yet to update each one, and the row that each has got to. */
let firstWaiting = changetype<Ints>(0);
let nextWaiting = changetype<Ints>(0);
let cursor = changetype<Ints>(0);
/** Some rows of L times D. */
let scaled = changetype<Floats>(0);
let permuted = changetype<Floats>(0);

/** In the order of `ARRAYS` in ldl-kernel.ts. Those after `vector` exist once the matrix is analysed. */
export function factorAddresses(): Ints {
  const list = listOf<i32>(12);
  list[0] = changetype<i32>(matrix.start);
  list[1] = changetype<i32>(matrix.index);
  list[2] = changetype<i32>(matrix.value);
  list[3] = changetype<i32>(diagonal);
  list[4] = changetype<i32>(vector);
  list[5] = changetype<i32>(order);
  list[6] = changetype<i32>(firstColumn);
  list[7] = changetype<i32>(firstRow);
  list[8] = changetype<i32>(firstValue);
  list[9] = changetype<i32>(rows);
  list[10] = changetype<i32>(panels);
  list[11] = changetype<i32>(inverses);
  return list;
}

/** Returns the multiplications of one factorisation, or −1 if they would be more than `maxWork`. */
export function analyse(maxWork: f64): f64 {
  const multiplications = findPattern(maxWork);
  if (multiplications < 0) return -1;
  panels = listOf<f64>(firstValue[supernodes]);
  inverses = listOf<f64>(size);
  pivots = listOf<f64>(size);
  local = listOf<i32>(size);
  firstWaiting = listOf<i32>(supernodes);
  nextWaiting = listOf<i32>(supernodes);
  cursor = listOf<i32>(supernodes);
  scaled = listOf<f64>(MAX_WIDTH * MAX_WIDTH);
  permuted = listOf<f64>(size + 1);
  return multiplications;
}

/** A column is dropped unless its pivot has the sign of its diagonal entry, and exceeds `smallest`. Returns how many were. */
export function factorise(smallest: f64): i32 {
  panels.fill(0, firstValue[supernodes]);
  for (let entry = 0, end = matrix.start[size]; entry < end; entry++)
    if (slotOf[entry] >= 0) panels[slotOf[entry]] += matrix.value[entry];
  firstWaiting.fill(-1, supernodes);
  let dropped = 0;
  for (let node = 0; node < supernodes; node++) {
    if (firstWaiting[node] >= 0) numberRows(node, local);
    for (let source = firstWaiting[node]; source >= 0;) {
      const next = nextWaiting[source];
      update(node, source);
      source = next;
    }
    dropped += factorisePanel(node, smallest);
    wait(node, firstRow[node]);
  }
  addWork(<f64>matrix.start[size] + <f64>firstValue[supernodes]);
  return dropped;
}

/** Replaces the right-hand side in `vector` by the solution. */
export function solve(): void {
  const x = permuted;
  for (let place = 0; place < size; place++) x[place] = vector[order[place]];
  for (let node = 0; node < supernodes; node++) {
    const first = firstColumn[node];
    const end = firstRow[node + 1];
    if (firstColumn[node + 1] > first + 1) {
      solveForward(node);
      continue;
    }
    const part = x[first];
    for (let at = firstRow[node], value = firstValue[node] + 1; at < end; at++) x[rows[at]] -= panels[value++] * part;
  }
  for (let node = supernodes - 1; node >= 0; node--) {
    const first = firstColumn[node];
    const end = firstRow[node + 1];
    if (firstColumn[node + 1] > first + 1) {
      solveBackward(node);
      continue;
    }
    let part = x[first] * inverses[first];
    for (let at = firstRow[node], value = firstValue[node] + 1; at < end; at++) part -= panels[value++] * x[rows[at]];
    x[first] = part;
  }
  for (let place = 0; place < size; place++) vector[order[place]] = x[place];
  addWork(10 * <f64>size + <f64>firstValue[supernodes]);
}

function wait(node: i32, at: i32): void {
  if (at === firstRow[node + 1]) return;
  const target = supernodeOf[rows[at]];
  cursor[node] = at;
  nextWaiting[node] = firstWaiting[target];
  firstWaiting[target] = node;
}

/** Subtracts what the columns of `source` contribute to the panel of `node`. */
function update(node: i32, source: i32): void {
  const first = firstColumn[node];
  const stride = strideOf(firstColumn[node + 1] - first);
  const width = firstColumn[source + 1] - firstColumn[source];
  const from = cursor[source];
  const end = firstRow[source + 1];
  let to = from + 1;
  while (to < end && rows[to] < firstColumn[node + 1]) to++;
  if (width === 1) updateByColumn(firstValue[node] - first, stride, source, from, to);
  else updateByBlocks(firstValue[node] - first, stride, source, from, to);
  addWork(20 + <f64>(to - from) * <f64>(end - from) * (1 + <f64>width / 6));
  wait(source, to);
}

function updateByColumn(target: i32, targetStride: i32, source: i32, from: i32, to: i32): void {
  const values = panels;
  const below = rows;
  const places = local;
  const shift = firstValue[source] + 1 - firstRow[source];
  const pivot = pivots[firstColumn[source]];
  const end = firstRow[source + 1];
  const count = to - from;
  if (count < LEAST_RUN || below[to - 1] - below[from] >= count) {
    for (let column = from; column < to; column++) {
      const factor = values[shift + column] * pivot;
      const left = target + below[column];
      for (let at = column; at < end; at++)
        values[left + places[below[at]] * targetStride] -= factor * values[shift + at];
    }
    return;
  }
  // The columns lie side by side, so each row takes them as vectors.
  for (let k = 0; k < count; k++) scaled[k] = values[shift + from + k] * pivot;
  scaled[count] = 0;
  for (let at = from; at < end; at++) {
    const row = target + below[from] + places[below[at]] * targetStride;
    inline.always(addMultiple(addressOf(values, row), addressOf(scaled, 0), -values[shift + at], count));
  }
}

/** Takes four rows and two columns at a time, which fills the registers. It also writes above the diagonal, where nothing is read. */
function updateByBlocks(target: i32, targetStride: i32, source: i32, from: i32, to: i32): void {
  const first = firstColumn[source];
  const width = firstColumn[source + 1] - first;
  const stride = strideOf(width);
  const end = firstRow[source + 1];
  const shift = firstValue[source] + (width - firstRow[source]) * stride;
  for (let at = from; at < to; at++) {
    scaled[(at - from + 1) * stride - 1] = 0;
    for (let k = 0; k < width; k++)
      scaled[(at - from) * stride + k] = panels[shift + at * stride + k] * pivots[first + k];
  }
  const bytes = (<usize>stride) << 3;
  for (let at = from; at < end; at += 4) {
    const count = min(4, end - at);
    const a0 = addressOf(panels, shift + at * stride);
    const a1 = count > 1 ? a0 + bytes : a0;
    const a2 = count > 2 ? a1 + bytes : a0;
    const a3 = count > 3 ? a2 + bytes : a0;
    for (let column = from; column < min(to, at + 4); column += 2) {
      const b0 = addressOf(scaled, (column - from) * stride);
      const b1 = column + 1 < to ? b0 + bytes : b0;
      let s00 = f64x2.splat(0);
      let s01 = s00;
      let s10 = s00;
      let s11 = s00;
      let s20 = s00;
      let s21 = s00;
      let s30 = s00;
      let s31 = s00;
      for (let k: usize = 0; k < bytes; k += 16) {
        const one = v128.load(b0 + k);
        const other = v128.load(b1 + k);
        s00 = addProduct(s00, a0 + k, one);
        s01 = addProduct(s01, a0 + k, other);
        s10 = addProduct(s10, a1 + k, one);
        s11 = addProduct(s11, a1 + k, other);
        s20 = addProduct(s20, a2 + k, one);
        s21 = addProduct(s21, a2 + k, other);
        s30 = addProduct(s30, a3 + k, one);
        s31 = addProduct(s31, a3 + k, other);
      }
      const left = target + rows[column];
      const step = column + 1 < to ? rows[column + 1] - rows[column] : 0;
      subtractPair(left + local[rows[at]] * targetStride, step, s00, s01);
      if (count > 1) subtractPair(left + local[rows[at + 1]] * targetStride, step, s10, s11);
      if (count > 2) subtractPair(left + local[rows[at + 2]] * targetStride, step, s20, s21);
      if (count > 3) subtractPair(left + local[rows[at + 3]] * targetStride, step, s30, s31);
    }
  }
}

/** Returns how many columns it dropped. */
function factorisePanel(node: i32, smallest: f64): i32 {
  const first = firstColumn[node];
  const width = firstColumn[node + 1] - first;
  const stride = strideOf(width);
  const height = width + firstRow[node + 1] - firstRow[node];
  const panel = firstValue[node];
  let dropped = 0;
  for (let column = 0; column < width; column++) {
    const own = panel + column * stride;
    const given = diagonal[order[first + column]];
    let pivot = given + panels[own + column];
    for (let k = 0; k < column; k++) {
      scaled[k] = panels[own + k] * pivots[first + k];
      pivot -= scaled[k] * panels[own + k];
    }
    scaled[column] = 0;
    const isKept = copysign<f64>(1, given) * pivot > smallest;
    const inverse = isKept ? 1 / pivot : 0;
    pivots[first + column] = isKept ? pivot : 0;
    inverses[first + column] = inverse;
    dropped += <i32>!isKept;
    for (let row = own + stride, end = panel + height * stride; row < end; row += stride)
      panels[row + column] =
        (panels[row + column] - (column > 0 ? inline.always(dot(row, scaled, 0, column)) : 0)) * inverse;
  }
  addWork(20 + <f64>height * <f64>width * (2 + <f64>width / 6));
  return dropped;
}

function solveForward(node: i32): void {
  const x = permuted;
  const first = firstColumn[node];
  const width = firstColumn[node + 1] - first;
  const stride = strideOf(width);
  let row = firstValue[node];
  for (let column = 0; column < width; column++, row += stride) {
    let part = x[first + column];
    for (let k = 0; k < column; k++) part -= panels[row + k] * x[first + k];
    x[first + column] = part;
  }
  for (let at = firstRow[node], end = firstRow[node + 1]; at < end; at++, row += stride)
    x[rows[at]] -= inline.always(dot(row, x, first, width));
}

function solveBackward(node: i32): void {
  const x = permuted;
  const first = firstColumn[node];
  const width = firstColumn[node + 1] - first;
  const stride = strideOf(width);
  for (let k = first; k < first + width; k++) x[k] *= inverses[k];
  let row = firstValue[node] + width * stride;
  for (let at = firstRow[node], end = firstRow[node + 1]; at < end; at++, row += stride)
    inline.always(addMultiple(addressOf(x, first), addressOf(panels, row), -x[rows[at]], width));
  for (let column = width - 1; column > 0; column--) {
    const part = x[first + column];
    for (let k = 0; k < column; k++) x[first + k] -= panels[firstValue[node] + column * stride + k] * part;
  }
}

/** Of a row of a panel and a list. An odd length reads one entry more, of which one must be zero. */
function dot(row: i32, list: Floats, from: i32, length: i32): f64 {
  let sum = f64x2.splat(0);
  for (let k = 0; k < length; k += 2)
    sum = addProduct(sum, addressOf(panels, row + k), v128.load(addressOf(list, from + k)));
  return sumOfLanes(sum);
}

/** An odd length adds one entry more, which must be zero. */
function addMultiple(to: usize, from: usize, factor: f64, length: i32): void {
  const factors = f64x2.splat(factor);
  for (let k: usize = 0; k < (<usize>length) << 3; k += 16)
    v128.store(to + k, addProduct(v128.load(to + k), from + k, factors));
}

/** The second sum goes `step` further on, unless that is 0. */
function subtractPair(at: i32, step: i32, one: v128, other: v128): void {
  panels[at] -= sumOfLanes(one);
  if (step > 0) panels[at + step] -= sumOfLanes(other);
}

/** Not fused, so that the result is the same on every machine. */
function addProduct(sum: v128, address: usize, factor: v128): v128 {
  return f64x2.add(sum, f64x2.mul(v128.load(address), factor));
}

function sumOfLanes(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

function addressOf(list: Floats, at: i32): usize {
  return changetype<usize>(list) + ((<usize>at) << 3);
}
