import { advance, offsetBelow } from '../noise';
import { doubles, ints, Layout, Row } from './layout';
import { flipInRows, violationChange } from './rows';

const TIE_TOLERANCE: f64 = 1e-6;

/** Builds a chain from the flip of `first`, updating the rows but not the slopes. Returns whether it ends feasible. */
export function buildChain(layout: Layout, first: i32, random: u64): bool {
  const state = layout.state;
  const maxFlips = <i32>state.maxFlips;
  let length = 0;
  let cost: f64 = 0;
  for (let variable = first; variable >= 0;) {
    cost += costOf(layout, variable, length);
    store<i32>(layout.flips + ((<usize>length) << 2), variable);
    length++;
    store<u8>(layout.isInChain + <usize>variable, 1);
    flipInRows(layout, variable);
    if (state.violatedCount === 0 || length === maxFlips) break;
    // The multiplier makes these random numbers differ from the caller's.
    random = advance(random * 31);
    variable = bestRepair(layout, changetype<Row>(ints(layout.violated, state.violatedCount - 1)), length, random);
  }
  for (let k = 0; k < length; k++) store<u8>(layout.isInChain + <usize>ints(layout.flips, k), 0);
  state.cost = cost;
  state.length = <f64>length;
  return state.violatedCount === 0;
}

export function undoChain(layout: Layout): void {
  for (let k = <i32>layout.state.length - 1; k >= 0; k--) flipInRows(layout, ints(layout.flips, k));
}

/** The flip that reduces this row's violation and leaves the least in total, with ties broken by cost; or −1. */
function bestRepair(layout: Layout, row: Row, length: i32, random: u64): i32 {
  const needed: f64 = row.activity > row.upper ? -1 : 1;
  const start = row.start;
  const end = row.end;
  const indices = layout.rowIndex;
  const values = layout.rowValue;
  const direction = layout.direction;
  let best = -1;
  let bestViolation: f64 = Infinity;
  let bestCost: f64 = NaN;
  let entry = start + <i32>(offsetBelow(random, (<usize>(end - start)) << 2) >> 2);
  for (let seen = start, left = layout.maxCandidates; seen < end && left > 0; seen++) {
    entry = entry + 1 === end ? start : entry + 1;
    const variable = ints(indices, entry);
    if (doubles(direction, variable) * doubles(values, entry) * needed <= 0) continue;
    if (load<u8>(layout.isInChain + <usize>variable)) continue;
    left--;
    const violation = violationChange(layout, variable);
    if (violation > bestViolation + TIE_TOLERANCE) continue;
    if (violation < bestViolation - TIE_TOLERANCE) bestCost = NaN;
    else {
      // Costs are looked up only when there is a tie to break.
      if (isNaN(bestCost)) bestCost = costOf(layout, best, length);
      const cost = costOf(layout, variable, length);
      if (cost >= bestCost) continue;
      bestCost = cost;
    }
    best = variable;
    bestViolation = violation;
  }
  return best;
}

/** The change of the objective by a flip after the chain's first `length`, whose directions are reversed already. */
function costOf(layout: Layout, variable: i32, length: i32): f64 {
  let rate = doubles(layout.slope, variable);
  for (let k = 0; k < length; k++) {
    const earlier = ints(layout.flips, k);
    rate -= doubles(layout.direction, earlier) * productOf(layout, earlier, variable);
  }
  return doubles(layout.direction, variable) * rate;
}

function productOf(layout: Layout, one: i32, other: i32): f64 {
  if (layout.hasMatrix) return doubles(layout.matrix, one * <i32>layout.size + other);
  const end = ints(layout.productStart, one + 1);
  let low = ints(layout.productStart, one);
  for (let high = end; low < high;) {
    const middle = (low + high) >> 1;
    if (ints(layout.productIndex, middle) < other) low = middle + 1;
    else high = middle;
  }
  return low < end && ints(layout.productIndex, low) === other ? doubles(layout.productValue, low) : 0;
}
