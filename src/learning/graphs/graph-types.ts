/** Variables, rows and quadratic terms, as in Figure 1 (B). */
export interface Graph {
  readonly variableCount: number;
  readonly rowCount: number;
  readonly variableFeatures: Float32Array;
  readonly rowFeatures: Float32Array;
  /** In the tripartite graph a term is a node between its two variables; in the direct one, an edge with a weight. */
  readonly terms: Links;
  /** From a variable to a row in which it has a coefficient. */
  readonly entries: Links;
  /** Adds to the network's output a logit for each variable. */
  readonly prior?: RowMap;
  readonly meanField?: MeanFieldParts;
}

export interface MeanFieldParts {
  /** Subtracts its maximum-entropy probability from a variable's probability. */
  readonly toChange: RowMap;
  /** Adds a variable's reduced cost to the weighted sum of its neighbours' changes. */
  readonly toCost: RowMap;
  /** The entries' weights in the messages from rows to variables. */
  readonly outward: Float32Array;
}

/** Row k of a matrix becomes factors[k] · row + shifts[k]. */
export interface RowMap {
  readonly factors: Float32Array;
  readonly shifts: Float32Array;
}

export interface Links {
  readonly features: Float32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** How to compute each feature's column. Models store the names, in this order. */
export type FeatureTable<Source> = Readonly<Record<string, (source: Source) => ArrayLike<number>>>;

export function shiftBy(shifts: Float32Array): RowMap {
  return { factors: new Float32Array(shifts.length).fill(1), shifts };
}

export function reversed({ features, from, to }: Links): Links {
  return { features, from: to, to: from };
}
