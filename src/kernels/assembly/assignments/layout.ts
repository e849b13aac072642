// An item, choice or place is identified by four times its index, which is its offset in bytes in an array of words.

/** Sizes and addresses, in the order in which `AssignmentKernel` lays them out. The first three sizes are in bytes. */
@unmanaged
export class Layout {
  items: usize;
  /** A multiple of 16, as is `choices`. */
  places: usize;
  choices: usize;
  rowCount: usize;
  /** The number of exchanges that a sweep proposes for each item. */
  partners: usize;
  /** Whether a place holds one item at most. */
  isExclusive: usize;
  /** Whether some place is free, or all are shared, so that an item can move alone. */
  canMove: usize;
  /** If not 0, the quadratic objective is a sum of this many flow · distance terms (the Koopmans-Beckmann form). */
  factorCount: usize;
  /** Whether `matrix` holds the quadratic coefficients, and whether it is dense enough to add its rows whole. */
  hasMatrix: usize;
  isDense: usize;

  /** By item: the range of its choices, its current choice, and its choice at the best point. */
  firstChoice: usize;
  endChoice: usize;
  chosen: usize;
  best: usize;
  /** By item, the place of its choice. */
  position: usize;
  /** By choice, its place. */
  placeOf: usize;
  /** By item and then by place: the choice, or `NONE`. */
  table: usize;
  /** By place: its item, or `NONE`. Only if places are exclusive. */
  holder: usize;
  /** f32, by choice: its linear cost, and that plus its products with the other items' current choices. */
  linear: usize;
  slope: usize;
  tabuUntil: usize;

  /** f32 matrices, one for each factor. */
  flows: usize;
  distances: usize;
  /** f32, by two places: the second-order term of exchanging their items, for each unit of the first flow. */
  interactions: usize;
  scratch: usize;
  matrix: usize;
  /** The quadratic coefficients in CSR form, with sorted indices. */
  productStart: usize;
  productChoice: usize;
  productValue: usize;

  /** Each choice's entries in the other rows: the address of a `WeightedRow`, and an f64. */
  columnStart: usize;
  columnRow: usize;
  columnValue: usize;
  rows: usize;
  noise: usize;
  state: State;
}

@unmanaged
export class State {
  objective: f64;
  bestObjective: f64;
  /** The weighted sum of the rows' violations. */
  penalty: f64;
  violatedCount: f64;
  /** The numbers of proposed moves, and of accepted uphill moves. */
  proposed: f64;
  uphill: f64;
  moves: f64;
  lastProgress: f64;
  /** The factors for a row's weight while it is violated and while all rows are satisfied, and the weight's limits. */
  growth: f64;
  decay: f64;
  minWeight: f64;
  maxWeight: f64;
}

export const ROW_SIZE: usize = 32;
export const NONE: usize = usize.MAX_VALUE;
