import { WeightedRow } from '../weighted-row';

/** Sizes and addresses, in the order in which `ChainKernel` lays them out. */
@unmanaged
export class Layout {
  size: usize;
  hasSquare: usize;
  /** Of a long row's candidates, only this many are weighed. */
  maxCandidates: i32;
  /** f64: +1 where a flip raises the variable, −1 where it lowers it. The same at the best point. */
  direction: usize;
  best: usize;
  /** f64: the objective's change for each unit that a variable rises. */
  slope: usize;
  isMember: usize;
  /** The variables of the last chain. */
  flips: usize;
  /** The products as lines in order, and where it fits as an f64 matrix too. */
  productStart: usize;
  productIndex: usize;
  productValue: usize;
  square: usize;
  /** By variable, the addresses of its rows and its coefficients. */
  columnStart: usize;
  columnRow: usize;
  columnValue: usize;
  /** The entries that each `Row` points into. */
  rowIndex: usize;
  rowValue: usize;
  rows: usize;
  /** The addresses of the rows that do not hold. */
  broken: usize;
  noise: usize;
  state: State;
}

@unmanaged
export class State {
  objective: f64;
  bestObjective: f64;
  /** The most rows that a chain's first flip may break, and the most flips of a chain. */
  maxBroken: f64;
  maxFlips: f64;
  /** Of the last chain. */
  cost: f64;
  length: f64;
  brokenCount: i32;
}

@unmanaged
export class Row extends WeightedRow {
  start: i32;
  end: i32;
  /** Where it stands among the broken, counted from 1; or 0. */
  position: i32;
}

export function ints(list: usize, at: i32): i32 {
  return load<i32>(list + ((<usize>at) << 2));
}

export function doubles(list: usize, at: i32): f64 {
  return load<f64>(list + ((<usize>at) << 3));
}
