/** The ways in which each format can be written. The first is the usual one. */
export const DIALECTS = {
  lp: ['cplex'],
  mps: ['free', 'fixed'],
  qplib: ['current', '2018'],
  sol: ['gurobi', 'scip', 'qplib'],
} as const;

export type Dialect<Format extends keyof typeof DIALECTS = keyof typeof DIALECTS> = (typeof DIALECTS)[Format][number];
