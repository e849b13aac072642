import { WeightedRow } from '../weighted-row';

/** Sizes and addresses, in the order in which `ChainKernel` lays them out. */
@unmanaged
export class Layout {
  size: usize;
  hasMatrix: usize;
  /** The most flips that are compared to repair one row. */
  maxCandidates: i32;
  /** f64: +1 where a flip raises the variable, −1 where it lowers it. `best` is a copy at the best point. */
  direction: usize;
  best: usize;
  /** f64: the gradient of the objective at the current point. */
  slope: usize;
  isInChain: usize;
  /** The variables of the last chain. */
  flips: usize;
  /** The quadratic coefficients in CSR form with sorted indices, and as a dense f64 matrix if `hasMatrix`. */
  productStart: usize;
  productIndex: usize;
  productValue: usize;
  matrix: usize;
  /** By variable, the addresses of its rows and its coefficients. */
  columnStart: usize;
  columnRow: usize;
  columnValue: usize;
  /** The entries that each `Row` points into. */
  rowIndex: usize;
  rowValue: usize;
  rows: usize;
  /** The addresses of the violated rows. */
  violated: usize;
  noise: usize;
  state: State;
}

@unmanaged
export class State {
  objective: f64;
  bestObjective: f64;
  /** The most rows that a chain's first flip may violate, and the most flips in a chain. */
  maxViolated: f64;
  maxFlips: f64;
  /** The cost and length of the last chain. */
  cost: f64;
  length: f64;
  violatedCount: i32;
}

@unmanaged
export class Row extends WeightedRow {
  start: i32;
  end: i32;
  /** Its position in the list of violated rows, counted from 1; or 0 if it is satisfied. */
  position: i32;
}

export function ints(list: usize, at: i32): i32 {
  return load<i32>(list + ((<usize>at) << 2));
}

export function doubles(list: usize, at: i32): f64 {
  return load<f64>(list + ((<usize>at) << 3));
}
