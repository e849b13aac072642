// Items, choices and places are all named by four times their number, which is their offset in a list of words.

/** Sizes in bytes of a list of words, and addresses, in the order in which `AssignmentKernel` lays them out. */
@unmanaged
export class Layout {
  items: usize;
  /** A multiple of 16, as is `choices`. */
  places: usize;
  choices: usize;
  rowCount: usize;
  /** How many items each is offered an exchange with in a sweep. */
  partners: usize;
  /** Whether a place holds one item at most. */
  isExclusive: usize;
  /** Whether some place is free, or all are shared, so that an item can move alone. */
  canMove: usize;
  /** If not 0, a product is a sum of so many flows between items, each times a distance between places. */
  factorCount: usize;
  /** Whether `square` holds all products, and whether its lines are full enough to be added whole. */
  hasSquare: usize;
  isDense: usize;

  /** By item: where its choices begin and end, and the one that it has. */
  firstChoice: usize;
  endChoice: usize;
  chosen: usize;
  best: usize;
  /** By item, the place of its choice. */
  position: usize;
  /** By choice. */
  placeOf: usize;
  /** By item and then by place: the choice, or `NONE`. */
  table: usize;
  /** By place: its item, or `NONE`. Only if places are exclusive. */
  holder: usize;
  /** f32, by choice: its own cost, and that with its products with the other items' choices. */
  linear: usize;
  slope: usize;
  tabuUntil: usize;

  /** f32 matrices, one for each factor. */
  flows: usize;
  distances: usize;
  /** f32, by two places: what their exchange adds beyond the slopes, for each unit of the first flow. */
  crossings: usize;
  scratch: usize;
  square: usize;
  /** The products as the lines of a sparse matrix, in order. */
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
  /** The rows' violations, each times its weight. */
  penalty: f64;
  brokenCount: f64;
  /** Proposals, and those that were taken although they cost something. */
  proposed: f64;
  climbed: f64;
  moves: f64;
  lastProgress: f64;
  /** What a weight is multiplied by while its row is broken, and while all hold. */
  growth: f64;
  decay: f64;
  lightest: f64;
  heaviest: f64;
}

export const ROW_SIZE: usize = 32;
export const NONE: usize = usize.MAX_VALUE;
